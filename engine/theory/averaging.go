package theory

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
)

// maxCompleteNodes bounds the complete graphs whose edges the theory of continuous opinions lists.
const maxCompleteNodes = 2000

// ContinuousObstacle says why the mean opinions of a model solve no linear system that can be written down, or returns "".
func ContinuousObstacle(m continuous.Model) string {
	if g := m.Cast.Graph; isLinear(m) && g.IsComplete() && g.Len() > maxCompleteNodes {
		return fmt.Sprintf("the complete graph has more than %d nodes", maxCompleteNodes)
	}
	switch {
	case isLinear(m):
		return ""
	case m.Rule == continuous.Deffuant:
		return "under a bound of confidence nothing is linear"
	}
	return fmt.Sprintf("the rule %s is not linear", m.Rule)
}

func isLinear(m continuous.Model) bool {
	isUnbounded := m.Epsilon == nil || slices.Min(m.Epsilon) >= m.High-m.Low
	return m.Rule == continuous.FriedkinJohnsen || m.Rule == continuous.DeGroot || (m.Rule == continuous.Deffuant && isUnbounded)
}

// averaging is the law by which the mean x of each free node moves, under the linear rules for continuous opinions:
//
//	dx/dt = speed * sum over its sources of weight * (their x - x) + hold * (target - x)
//
// The second term is its anchor and its noise, which pull as an edge to a fixed node would. Opinions are levels from 0 to 1 here.
type averaging struct {
	graph               *graph.Graph // lists its edges
	speed, hold, target []float64

	model continuous.Model // from which it is made, with these levels
	first []float64
}

// newAveraging takes a linear model, and the level to which each node is anchored.
func newAveraging(m continuous.Model, first []float64) *averaging {
	g := withListedEdges(m.Cast.Graph)
	a := &averaging{graph: g, speed: make([]float64, g.Len()), hold: make([]float64, g.Len()), target: make([]float64, g.Len())}
	a.model, a.first = m, slices.Clone(first)
	if m.Mutual {
		a.graph = meetingRates(g, m.Cast.Activity)
	}

	for v := range g.Len() {
		activity, total := valueAt(m.Cast.Activity, v, 1), totalWeight(g, v)
		noise, heeding := float64(activity*m.Noise), float64(activity*(1-m.Noise))
		anchoring := 0.0
		switch {
		case m.Mutual:
			a.speed[v] = m.Mu * (1 - m.Noise)
		case total == 0:
		case m.Rule == continuous.Deffuant:
			a.speed[v] = heeding * m.Mu / total
		case m.Rule == continuous.FriedkinJohnsen && m.Anchor == nil:
			anchoring = heeding / (1 + total)
			a.speed[v] = anchoring
		default:
			anchor := valueAt(m.Anchor, v, 0)
			anchoring = float64(heeding * anchor)
			a.speed[v] = heeding * (1 - anchor) / total
		}

		a.hold[v] = noise + anchoring
		if a.hold[v] > 0 {
			a.target[v] = (noise/2 + float64(anchoring*first[v])) / a.hold[v]
		}
	}
	return a
}

// valueAt reads values that are given for each node, once for all, or not at all.
func valueAt(values []float64, v int, fallback float64) float64 {
	if values == nil {
		return fallback
	}
	return values[min(v, len(values)-1)]
}

func totalWeight(g *graph.Graph, v int) float64 {
	sources, weights := g.Sources(v)
	if weights == nil {
		return float64(len(sources))
	}
	return sum(weights)
}

// withListedEdges returns a graph with the same edges that stores them, as a complete one does not.
func withListedEdges(g *graph.Graph) *graph.Graph {
	if !g.IsComplete() {
		return g
	}
	var edges graph.Edges
	for v := range int32(g.Len()) {
		for u := range v {
			edges.From, edges.To = append(edges.From, u), append(edges.To, v)
		}
	}
	return graph.New(g.Len(), edges, false)
}

// meetingRates returns the graph whose weights say how often two nodes meet, whichever of them rings.
func meetingRates(g *graph.Graph, activity []float64) *graph.Graph {
	edges := graph.Edges{Weights: []float64{}}
	for v := range g.Len() {
		total := totalWeight(g, v)
		for u, weight := range g.Weighted(v) {
			if rate := valueAt(activity, v, 1) * weight / total; rate > 0 {
				edges.From, edges.To = append(edges.From, u), append(edges.To, int32(v))
				edges.Weights = append(edges.Weights, rate)
			}
		}
	}
	return graph.New(g.Len(), edges, false)
}

// follows reports whether other nodes move a node at all.
func (a *averaging) follows(v int) bool {
	sources, _ := a.graph.Sources(v)
	return a.speed[v] > 0 && len(sources) > 0
}

// flow returns the same law in the form that moves the means through time.
func (a *averaging) flow() *flow {
	n := a.graph.Len()
	f := &flow{copying: make([]float64, n), noise: a.hold, drift: a.target, reversible: !a.graph.Directed(), inSteps: a.model.Synchronous}
	f.offsets, f.sources, _ = a.graph.Adjacency()
	for v := range n {
		for _, weight := range a.graph.Weighted(v) {
			f.rates = append(f.rates, a.speed[v]*weight)
			f.copying[v] += a.speed[v] * weight
		}
	}
	return f
}
