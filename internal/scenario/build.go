package scenario

import (
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// Built is a scenario's model, with what it comes to after its last intervention.
type Built struct {
	Model    engine.Model
	Nodes    int
	Zealots  [engine.MaxOpinions]int // by opinion
	Plans    []theory.Plan           // one for each intervention; of one with a count, only Z1 and Radicalised are set
	Warnings []string
}

type builder struct {
	Built
	nodes    nodeFinder
	room     room
	choosers *Choosers
}

// Build makes the model of a spec on a graph. The caller sets its Version and Until. Models that are built with the same
// choosers share their optimal choices.
func Build(spec *Spec, g *graph.Graph, choosers *Choosers) (*Built, error) {
	b := builder{nodes: nodeFinder{g}, room: room{graph: g}, choosers: choosers}
	b.Model = engine.Model{Graph: g, Opinions: spec.Opinions, Noise: spec.Noise, Rule: spec.Rule, Q: spec.Q}
	b.Nodes = g.Len()

	for _, group := range spec.Zealots {
		if err := b.addGroup(group); err != nil {
			return nil, err
		}
	}
	if err := b.setInitial(spec.Initial); err != nil {
		return nil, err
	}
	for _, in := range spec.Interventions {
		if err := b.addIntervention(in); err != nil {
			return nil, err
		}
	}
	return &b.Built, nil
}

func (b *builder) warn(line Line, message string, args ...any) {
	b.Warnings = append(b.Warnings, line.errorf(message, args...).Error())
}

func (b *builder) allZealots() (sum int) {
	for _, count := range b.Zealots {
		sum += count
	}
	return sum
}

func (b *builder) addGroup(spec Group) (err error) {
	group := engine.Group{Opinion: spec.Opinion, Stubbornness: spec.Stubbornness, Count: spec.Count}
	if spec.Share > 0 {
		group.Count = int(float64(spec.Share*float64(b.Nodes)) + 0.5 + 1e-9)
		if group.Count == 0 {
			b.warn(spec.Line, "the share %g of %d nodes rounds to no zealot; raise it, or give a count", spec.Share, b.Nodes)
		}
	}
	if spec.Nodes != nil {
		group.Place.InOrder = true
		group.Place.Among, err = b.nodes.named(spec.Nodes)
		group.Count = len(spec.Nodes)
		b.warnOfAmbiguity(spec.Nodes, group.Place.Among)
	} else {
		group.Place, err = b.placement(spec.Placement, group.Opinion)
	}
	if err != nil {
		return err
	}
	b.Model.Zealots = append(b.Model.Zealots, group)
	if group.Stubbornness > 0 {
		b.Zealots[group.Opinion] += group.Count
	}

	if err := b.checkGroupsFit(spec.Line); err != nil {
		return err
	}
	if spec.Nodes != nil {
		if err := b.room.checkFree(group.Place.Among, spec.Nodes); err != nil {
			return err
		}
	}
	return b.room.take(group.Place, group.Count, spec.Line)
}

func (b *builder) checkGroupsFit(line Line) error {
	total := 0
	for _, group := range b.Model.Zealots {
		total += group.Count
	}
	if total <= b.Nodes {
		return nil
	}
	var counts []string
	for _, group := range b.Model.Zealots {
		counts = append(counts, strconv.Itoa(group.Count))
	}
	return line.errorf("%s zealots do not fit in a graph of %d nodes; lower a count or raise graph.n", strings.Join(counts, " + "), b.Nodes)
}

func (b *builder) placement(spec Placement, opinion int) (p engine.Placement, err error) {
	if spec.Where != nil {
		p.Among, err = b.nodes.where(spec.Where)
		if err != nil {
			return p, err
		}
	}
	switch spec.Place {
	case Optimal:
		position := len(b.Model.Zealots) + len(b.Model.Interventions)
		c := b.choosers.at(position, opinion, b.Model)
		p.Choose, p.Err = c.choose, c.failure
	case HighestDegree, LowestDegree:
		p.Among = b.Model.Graph.ByDegree(p.Among, spec.Place == HighestDegree)
		p.InOrder = true
	}
	return p, nil
}

func (b *builder) setInitial(spec Initial) (err error) {
	switch {
	case spec.Opinion != nil:
		b.Model.Initial.Opinions = []int8{int8(*spec.Opinion)}
	case spec.Attribute != nil:
		b.Model.Initial.Opinions, err = b.nodes.opinions(*spec.Attribute, spec.Meanings, b.room.isTaken)
	case spec.N1 != nil:
		err = b.setN1(*spec.N1, spec.Line)
	}
	return err
}

func (b *builder) setN1(n1 int, line Line) error {
	ones, others := 0, 0
	for _, group := range b.Model.Zealots {
		if group.Opinion == 1 {
			ones += group.Count
		} else {
			others += group.Count
		}
	}
	if n1 < ones || n1 > b.Nodes-others {
		return line.errorf("n1 counts the %d zealots of opinion 1, and %d of the %d nodes are other zealots; make it from %d to %d",
			ones, others, b.Nodes, ones, b.Nodes-others)
	}
	b.Model.Initial = engine.Initial{Opinions: []int8{0}, Ones: n1 - ones}
	return nil
}
