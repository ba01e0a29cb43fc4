package scenario

import (
	"cmp"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// campaign is a set of nodes that become free again.
type campaign struct {
	claim
	until          float64
	opinion, count int // of its zealots
}

// endCampaigns ends those that last no longer than to time t.
func (b *builder) endCampaigns(t float64) {
	b.campaigns = slices.DeleteFunc(b.campaigns, func(c campaign) bool {
		if c.until <= t {
			b.room.release(c.claim)
			b.Zealots[c.opinion] -= c.count
		}
		return c.until <= t
	})
}

func (spec Intervention) opinion() int { return *cmp.Or(spec.Opinion, new(1)) }

func (b *builder) addIntervention(spec Intervention) error {
	b.endCampaigns(spec.At)
	plan, err := b.plan(spec)
	if err != nil {
		return err
	}
	in := engine.Intervention{At: spec.At, Until: spec.Until, Add: spec.Add, Opinion: spec.Opinion, Stubbornness: spec.Stubbornness}
	if spec.Nodes != nil {
		in.Place, err = b.freeNamedNodes(spec)
	} else {
		in.Place, err = b.placement(spec.Placement, spec.opinion(), b.Model.Graph)
	}
	if err == nil && spec.Target > 0 && b.circumstances.Engine > 1 { // engine 1 takes the formula's count on any graph
		plan, err = b.aimAt(spec, in.Place, plan)
	}
	if err != nil {
		return err
	}
	in.Count, in.Radicalised = plan.Z1, plan.Radicalised
	if err := b.checkFits(in, spec.Line); err != nil {
		return err
	}

	for _, turn := range (engine.Model{Interventions: []engine.Intervention{in}}).Schedule() {
		if err := b.takeTurn(turn, spec); err != nil {
			return err
		}
	}
	b.Model.Interventions = append(b.Model.Interventions, in)
	b.Plans = append(b.Plans, plan)
	return nil
}

// freeNamedNodes checks that the nodes which an intervention names are free at its time, in every run.
func (b *builder) freeNamedNodes(spec Intervention) (engine.Placement, error) {
	place, err := b.namedPlacement(spec.Nodes)
	for i, v := range place.Among {
		name := b.Model.Graph.Name(int(v))
		if b.room.isTaken(int(v)) {
			return place, spec.Nodes[i].Line.errorf("node %q is a zealot already at time %g; remove it here, or where it is made one", name, spec.At)
		}
	}
	if err == nil && b.room.sureToBeFree(place.Among) < len(place.Among) {
		err = spec.Line.errorf("in some runs these nodes may be zealots already at time %g, as earlier ones are drawn or chosen; "+
			"name those too, keep them apart with `where`, or give a count here", spec.At)
	}
	return place, err
}

func (b *builder) checkFits(in engine.Intervention, line Line) error {
	free := b.Nodes - b.allZealots()
	converted, nodes := in.Count, b.Nodes
	if in.Add {
		converted = 0
		nodes += in.Count
	}
	if converted+in.Radicalised > free || nodes > graph.MaxNodes {
		return line.errorf("%d new zealots and %d radicalised nodes do not fit: the group has %d free nodes at time %g, "+
			"and may grow to %d; lower the count, or give a target or a max", in.Count, in.Radicalised, free, in.At, graph.MaxNodes)
	}
	if edges := b.expectedEdges(nodes); in.Add && edges > graph.MaxEdges {
		return line.errorf("adding %d nodes would give the graph about %.0f edges, as each is heard by all who hear its twin, "+
			"and the limit is %d; add fewer, or convert members", in.Count, edges, graph.MaxEdges)
	}
	return nil
}

// takeTurn notes the nodes and zealots that a turn makes. Its release is left to endCampaigns.
func (b *builder) takeTurn(turn engine.Turn, spec Intervention) (err error) {
	taken := noClaim
	switch turn.Cause {
	case engine.Release:
		return nil
	case engine.Add:
		b.Nodes += turn.Count
		if (turn.Temporary || turn.Stubbornness < 1) && !b.Model.Graph.IsComplete() {
			b.warn(spec.Line, "added nodes hear nobody on this graph, so their neighbours cannot change them even when they are free; "+
				"convert members if the campaign should fade")
		}
	default:
		taken, err = b.room.take(turn.Place, turn.Count, spec.Line)
	}

	if turn.Stubbornness == 0 {
		b.room.release(taken)
		return err
	}
	b.Zealots[turn.Opinion] += turn.Count
	if turn.Temporary {
		b.campaigns = append(b.campaigns, campaign{claim: taken, until: spec.Until, opinion: turn.Opinion, count: turn.Count})
	}
	return err
}

// expectedEdges counts those of the graph once it has grown to so many nodes. A complete graph stores none.
func (b *builder) expectedEdges(nodes int) float64 {
	g := b.Model.Graph
	if g.IsComplete() {
		return 0
	}
	_, sources, _ := g.Adjacency()
	audience := float64(len(sources))/float64(g.Len()) + 1
	return float64(g.EdgeCount()) + float64(nodes-g.Len())*audience
}

// plan returns how many zealots an intervention makes, and how many nodes they radicalise.
func (b *builder) plan(spec Intervention) (theory.Plan, error) {
	if spec.Target == 0 {
		count := max(spec.Count, len(spec.Nodes))
		if spec.Max != nil {
			count = min(count, *spec.Max)
		}
		return theory.Plan{Z1: count, Radicalised: theory.Radicalised(spec.Backfire, count)}, nil
	}

	allied := b.Zealots[spec.opinion()]
	opposed := b.allZealots() - allied
	if opposed == 0 {
		return theory.Plan{}, spec.Line.errorf("a target needs zealots of opinion %d to balance, "+
			"as without them one new zealot wins everyone; add some, or give a count", 1-min(spec.opinion(), 1))
	}
	goal := theory.Goal{N: b.Nodes, Z0: opposed, Z1: allied, Target: spec.Target, Backfire: spec.Backfire, Add: spec.Add, Max: spec.Max}
	return theory.Control(goal), nil
}
