package scenario

import (
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

func (b *builder) addIntervention(spec Intervention) error {
	plan, err := b.plan(spec)
	if err != nil {
		return err
	}
	in := engine.Intervention{At: spec.At, Add: spec.Add, Count: plan.Z1, Radicalised: plan.Radicalised}
	in.Place, err = b.placement(spec.Placement, 1)
	if err != nil {
		return err
	}

	free := b.Nodes - b.allZealots()
	converted := in.Count
	if in.Add {
		converted = 0
		b.Nodes += in.Count
	}
	if converted+in.Radicalised > free || b.Nodes > graph.MaxNodes {
		return spec.Line.errorf("%d new zealots and %d radicalised nodes do not fit: the group has %d free nodes at time %g, "+
			"and may grow to %d; lower the count, or give a target or a max", in.Count, in.Radicalised, free, in.At, graph.MaxNodes)
	}
	if edges := b.expectedEdges(); in.Add && edges > graph.MaxEdges {
		return spec.Line.errorf("adding %d nodes would give the graph about %.0f edges, as each is heard by all who hear its twin, "+
			"and the limit is %d; add fewer, or convert members", in.Count, edges, graph.MaxEdges)
	}
	if err := b.room.take(in.Place, converted, spec.Line); err != nil {
		return err
	}
	if err := b.room.take(engine.Placement{}, in.Radicalised, spec.Line); err != nil {
		return err
	}

	b.Zealots[1] += in.Count
	b.Zealots[0] += in.Radicalised
	b.Model.Interventions = append(b.Model.Interventions, in)
	b.Plans = append(b.Plans, plan)
	return nil
}

// expectedEdges counts those of the graph and of the nodes that are added so far. A complete graph stores none.
func (b *builder) expectedEdges() float64 {
	g := b.Model.Graph
	if g.IsComplete() {
		return 0
	}
	_, sources, _ := g.Adjacency()
	audience := float64(len(sources))/float64(g.Len()) + 1
	return float64(g.EdgeCount()) + float64(b.Nodes-g.Len())*audience
}

// plan returns how many zealots an intervention makes, and how many nodes they radicalise.
func (b *builder) plan(spec Intervention) (theory.Plan, error) {
	if spec.Target == 0 {
		count := spec.Count
		if spec.Max != nil {
			count = min(count, *spec.Max)
		}
		return theory.Plan{Z1: count, Radicalised: theory.Radicalised(spec.Backfire, count)}, nil
	}

	opposed := b.allZealots() - b.Zealots[1]
	if opposed == 0 {
		return theory.Plan{}, spec.Line.errorf("a target needs zealots of opinion 0 to balance, " +
			"as without them one new zealot wins everyone; add some, or give a count")
	}
	goal := theory.Goal{N: b.Nodes, Z0: opposed, Z1: b.Zealots[1], Target: spec.Target, Backfire: spec.Backfire, Add: spec.Add, Max: spec.Max}
	return theory.Control(goal), nil
}
