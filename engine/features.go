package engine

import (
	"cmp"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/internal/base/capability"
)

// Features lists what the model uses beyond the paper's, and what kind of graph it has, by short names such as "noise" and
// "rule=majority". The model needs a Graph only for the names of its kind.
func (m Model) Features() []string {
	rule := cmp.Or(m.Rule, "voter")
	_, isInEngine1 := law.Rules[rule].(law.RingRule)
	features := capability.Set{}.
		Add(capability.OtherRule+"="+rule, rule != "voter").
		Add(capability.LaterRule+"="+rule, !isInEngine1).
		Add(capability.RandomTies, m.RandomTies).
		Add(capability.Update+"="+string(m.Update), m.Update != NodeUpdate).
		Add(capability.Activity, m.Activity != nil).
		Add(capability.InactiveNodes, slices.Contains(m.Activity, 0)).
		Add(capability.Noise, m.Noise != 0).
		Add(capability.Rewiring, m.Rewiring != nil).
		Add(capability.MovingEdges, m.Rewiring != nil && m.Rewiring.P > 0).
		Add(capability.UntilConsensus, m.StopAtConsensus).
		Add(capability.Paired, m.Paired).
		Add(capability.Contacts, m.Contacts != nil).
		Add(capability.Instants, m.hasInstants())
	if m.Rate != nil && m.Rate.formula.LaterNames != nil {
		features = append(features, capability.LaterFormula+"="+m.Rate.formula.LaterNames[0])
	}
	return slices.Concat(features, m.featuresOfZealots(), featuresOfGraph(m.Graph))
}

func (m Model) featuresOfZealots() capability.Set {
	var campaign, partial, partialForGood, outsiders, chosen bool
	isPartial := func(stubbornness float64) bool { return stubbornness > 0 && stubbornness < 1 }
	for _, group := range m.Zealots {
		partial = partial || isPartial(group.Stubbornness)
		partialForGood = partialForGood || (isPartial(group.Stubbornness) && group.Count > 0)
		chosen = chosen || group.Place.Choose != nil
	}
	for _, turn := range m.Schedule() {
		campaign = campaign || (turn.Cause != Backfire && (turn.Opinion != 1 || turn.Stubbornness != 1))
		partial = partial || isPartial(turn.Stubbornness)
		partialForGood = partialForGood || (isPartial(turn.Stubbornness) && turn.Count > 0 && !turn.Temporary)
		outsiders = outsiders || turn.Cause == Add
		chosen = chosen || turn.Place.Choose != nil
	}

	return capability.Set{}.
		Add(capability.Campaign, campaign).
		Add(capability.Partial, partial).
		Add(capability.PartialForGood, partialForGood).
		Add(capability.Outsiders, outsiders).
		Add(capability.OwnChoice, chosen)
}

func featuresOfGraph(g *graph.Graph) capability.Set {
	if g == nil {
		return nil
	}
	_, _, weights := g.Adjacency()
	return capability.Set{}.
		Add(capability.Complete, g.IsComplete()).
		Add(capability.Directed, g.Directed()).
		Add(capability.Weighted, slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }))
}

// LeastVersion returns the first version of the engine that can simulate m, and what in m the one before it lacks.
func (m Model) LeastVersion() (version int, feature string) {
	return capability.Set(m.Features()).LeastEngine()
}

// CheckRewiring returns what keeps m's network from being rewired, with its remedy, or nil.
func (m Model) CheckRewiring() error {
	return append(capability.Set(m.Features()), capability.Rewiring).Check()
}
