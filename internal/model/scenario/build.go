package scenario

import (
	"math"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// Built is a scenario's model, with what it comes to after its last intervention.
type Built struct {
	Model      engine.Model
	Continuous *continuous.Model // where opinions are numbers; Model is then its Cast
	Nodes      int
	Zealots    [engine.MaxOpinions]int // by opinion
	Plans      []theory.Plan           // one for each intervention; of one with a count, only Z1 and Radicalised are set
	Warnings   []string
}

type builder struct {
	Built
	nodes         nodeFinder
	room          room
	choosers      *Choosers
	circumstances Circumstances
	campaigns     []campaign // those that are under way
}

// Circumstances is what a model depends on beyond its spec and its graph.
type Circumstances struct {
	Engine       int
	Redrawn      bool // other runs have other graphs
	MayFallApart bool // and some of those may not be connected

	Contacts *contact.List // the graph's, if the spec plays it
}

// Build makes the model of a spec on a graph. The caller gives it its End. Models that are built with the same
// choosers share their optimal choices.
func Build(spec *Spec, g *graph.Graph, c Circumstances, choosers *Choosers) (*Built, error) {
	b := builder{nodes: nodeFinder{g}, room: room{graph: g}, circumstances: c, choosers: choosers}
	b.Model = engine.Model{Version: c.Engine, Graph: g, Opinions: spec.Opinions, Noise: spec.Noise, Rule: spec.Rule, Q: spec.Q}
	b.Nodes = g.Len()
	if err := b.setDynamics(spec); err != nil {
		return nil, err
	}

	if err := b.checkCombination(spec); err != nil {
		return nil, err
	}

	if spec.Continuous != nil {
		if err := b.setContinuous(spec); err != nil {
			return nil, err
		}
	}

	for _, group := range spec.Zealots {
		if err := b.addGroup(group); err != nil {
			return nil, err
		}
	}
	if err := b.setInitial(spec); err != nil {
		return nil, err
	}
	for _, in := range spec.Interventions {
		if err := b.addIntervention(in); err != nil {
			return nil, err
		}
		b.warnOfOldRanks(in)
	}
	b.endCampaigns(math.Inf(1))
	return &b.Built, nil
}

// End says when the runs end at the latest, and whether they end sooner at their consensus, or once they have settled.
func (b *Built) End(until float64, sooner bool) {
	b.Model.Until = until
	if b.Continuous == nil {
		b.Model.StopAtConsensus = sooner
		return
	}
	b.Continuous.Cast = b.Model
	b.Continuous.StopWhenSettled = sooner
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
		group.Count = b.countOf(spec.Share)
		if group.Count == 0 {
			b.warn(spec.Line, "the share %g of %d nodes rounds to no zealot; raise it, or give a count", spec.Share, b.Nodes)
		}
	}
	if spec.Nodes != nil {
		group.Place, err = b.namedPlacement(spec.Nodes)
		group.Count = len(spec.Nodes)
	} else {
		// Extra edges move no zealot, so that a plan of links reaches what it has said.
		group.Place, err = b.placement(spec.Placement, group.Opinion, b.Model.Graph.Original())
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
	for i, name := range spec.Nodes {
		if v := int(group.Place.Among[i]); b.room.isTaken(v) {
			return name.Line.errorf("node %q is in two groups of zealots; remove it from one", b.Model.Graph.Name(v))
		}
	}
	taken, err := b.room.take(group.Place, group.Count, spec.Line)
	if group.Stubbornness == 0 { // its nodes are free once the run has begun
		b.campaigns = append(b.campaigns, campaign{claim: taken})
	}
	return err
}

// countOf rounds a share of the nodes to the nearest number.
func (b *builder) countOf(share float64) int {
	return int(float64(share*float64(b.Nodes)) + 0.5 + 1e-9)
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

func (b *builder) setInitial(whole *Spec) (err error) {
	switch spec := whole.Initial; {
	case whole.Continuous != nil:
		b.Continuous.Initial, err = b.firstOpinions(whole.Continuous)
	case spec.Opinion != nil:
		b.Model.Initial.Opinions = []int8{int8(*spec.Opinion)}
	case spec.Attribute != nil:
		b.Model.Initial.Opinions, err = b.nodes.opinions(*spec.Attribute, spec.Meanings, b.room.isTaken)
	case spec.N1 != nil:
		err = b.setN1(*spec.N1, spec.Line)
	case spec.Share != nil:
		err = b.setN1(b.countOf(*spec.Share), spec.Line)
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
		return line.errorf("n1 counts the %d zealots of opinion 1, and %d of the %d nodes are other zealots; make it from %d to %d, "+
			"which is a share from %.4g to %.4g", ones, others, b.Nodes, ones, b.Nodes-others,
			float64(ones)/float64(b.Nodes), float64(b.Nodes-others)/float64(b.Nodes))
	}
	b.Model.Initial = engine.Initial{Opinions: []int8{0}, Ones: n1 - ones}
	return nil
}
