package theory

import (
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

// linkSystem is the equations of a setting, with what a new source would add to each. A node's equation is scaled so that a source
// pulls with its weight.
//
// It has no anchors, as a link could make those wrong. A node that nothing fixed reaches leaks a little towards its own start instead,
// which gives the same means in the limit.
type linkSystem struct {
	*matrix
	rhs    []float64
	growth []growth
}

// growth is what a node's equation gains with a source of weight 1: on the diagonal, as that source's pull, and on the right.
type growth struct{ diagonal, pull, rhs float64 }

// changesTwoEquations reports whether a link changes only those of its ends, and only by their growth.
func (s Setting) changesTwoEquations() bool {
	if s.levels != nil {
		return !s.levels.law.model.Mutual
	}
	return s.Update == engine.NodeUpdate
}

// linkSystem takes the rate of the leak.
func (s Setting) linkSystem(leak float64) *linkSystem {
	n, now, grown := len(s.Held), s.flow(), s.flowWithOneMoreSource()
	sys := &linkSystem{
		matrix: &matrix{symmetric: !s.Graph.Directed() && s.changesTwoEquations(), diagonal: make([]float64, n), offsets: make([]int32, n+1)},
		rhs:    make([]float64, n), growth: make([]growth, n),
	}
	for v, isReached := range s.reached(now) {
		ownLeak, total := leak*chanceOf(!isReached), totalWeight(s.Graph, v)
		if total == 0 && now.copying[v] > 0 { // it has no source, and is moved in the mutual meetings of those who hear it
			total = 1
		}
		before, after := s.equationOf(now, v, total, ownLeak), s.equationOf(grown, v, total+1, ownLeak)
		sys.diagonal[v], sys.rhs[v] = before.diagonal, before.rhs
		sys.growth[v] = growth{diagonal: after.diagonal - before.diagonal, pull: chanceOf(after.scale > 0), rhs: after.rhs - before.rhs}

		for i := now.offsets[v]; i < now.offsets[v+1] && before.scale > 0; i++ {
			if u, pull := now.sources[i], now.rates[i]*before.scale; s.Held[u] == Free {
				sys.columns, sys.pulls = append(sys.columns, u), append(sys.pulls, pull)
			} else {
				sys.rhs[v] += pull * s.startOf(int(u))
			}
		}
		sys.offsets[v+1] = int32(len(sys.columns))
		if s.Held[v] == Free && before.scale == 0 && total > 0 { // others follow it, and it does not follow them
			sys.symmetric = false
		}
	}
	return sys
}

// ownTerms is a node's equation without its sources' terms. The scale turns its rates into weights, and is 0 if it follows nobody.
type ownTerms struct{ diagonal, rhs, scale float64 }

func (s Setting) equationOf(f *flow, v int, total, leak float64) ownTerms {
	switch {
	case s.Held[v] == Free && f.copying[v] > 0:
		scale := total / f.copying[v]
		return ownTerms{diagonal: total + scale*(f.noise[v]+leak), rhs: scale * (f.noise[v]*f.drift[v] + leak*s.startOf(v)), scale: scale}
	case s.Held[v] == Free && f.noise[v] > 0:
		return ownTerms{diagonal: 1, rhs: f.drift[v]}
	}
	return ownTerms{diagonal: 1, rhs: s.startOf(v)}
}

// flowWithOneMoreSource returns each node's rates if its sources weighed 1 more. All of them hear one further node there.
func (s Setting) flowWithOneMoreSource() *flow {
	n := len(s.Held)
	nodes := make([]int32, n+1) // the further one takes after node 0
	edges := graph.Edges{From: slices.Repeat([]int32{int32(n)}, n), To: nodes[:n]}
	for v := range n {
		nodes[v] = int32(v)
		edges.Weights = append(edges.Weights, totalWeight(s.Graph, v)+1)
	}
	s.Update = engine.NodeUpdate
	return s.flowAmong(nodes, graph.New(n+1, edges, true))
}

// reached returns for each node whether a zealot, an anchor or noise moves it, however indirectly.
func (s Setting) reached(f *flow) []bool {
	isReached, listeners := make([]bool, len(s.Held)), s.Graph.Reversed()
	var queue []int32
	for v, held := range s.Held {
		if held != Free || f.noise[v] > 0 {
			isReached[v] = true
			queue = append(queue, int32(v))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for v := range listeners.Weighted(int(queue[0])) {
			if !isReached[v] && f.copying[v] > 0 {
				isReached[v] = true
				queue = append(queue, v)
			}
		}
	}
	return isReached
}
