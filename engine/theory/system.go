package theory

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
)

// system has a row for every node. A zealot's row only states its value, and no other row refers to it.
type system struct {
	*matrix
	rhs       []float64
	leak      []float64 // what the diagonal has beyond the row's pulls, summed by itself, as a difference would lose it
	unreached int
	redundant []bool // converting this node does no more than converting the anchor of its closed component

	anchors []int32 // one in each closed component
	walk    float64 // a bound of the longest walk, or 0; for continuous opinions only
	err     error   // why the anchors' levels are not known
}

// system builds the equations. A component that hears nobody outside itself and has no zealot would make them
// singular, so one of its nodes, from preferred where possible, is anchored to the starting mean.
func (s Setting) system(preferred []int32) system {
	if s.levels != nil {
		return s.levels.system(s.Held, preferred)
	}
	n := s.Graph.Len()
	_, arcs, _ := s.Graph.Adjacency()
	m := &matrix{
		symmetric: !s.Graph.Directed(), diagonal: make([]float64, n), offsets: make([]int32, n+1),
		columns: make([]int32, 0, len(arcs)), pulls: make([]float64, 0, len(arcs)),
	}
	sys := system{matrix: m, rhs: make([]float64, n), leak: make([]float64, n)}
	weighting := s.weighting()
	for v, held := range s.Held {
		sources, weights := s.Graph.Sources(v)
		if held != Free {
			sources = nil
		}
		for i, u := range sources {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			weight = weighting.weight(u, int32(v), weight)
			m.diagonal[v] += weight
			if pull := float64(weight * (1 - s.Noise)); s.Held[u] == Free {
				m.columns, m.pulls = append(m.columns, u), append(m.pulls, pull)
			} else {
				sys.leak[v] += pull
				if s.Held[u] == 1 {
					sys.rhs[v] += pull
				}
			}
		}
		switch {
		case len(sources) > 0:
			span := weighting.span(int32(v), m.diagonal[v])
			sys.rhs[v] += float64(span*s.Noise) / s.outcomes()
			sys.leak[v] += float64(span * s.Noise)
			if span != m.diagonal[v] {
				m.diagonal[v] = float64(m.diagonal[v]*(1-s.Noise)) + float64(span*s.Noise)
			}
		case held == Free && s.Noise > 0:
			m.diagonal[v], sys.rhs[v] = 1, 1/s.outcomes()
		case held == 1:
			m.diagonal[v], sys.rhs[v] = 1, 1
		case held != Free:
			m.diagonal[v] = 1
		}
		if len(sources) == 0 {
			sys.leak[v] = m.diagonal[v]
		}
		m.offsets[v+1] = int32(len(m.columns))
	}
	if s.Noise == 0 {
		s.anchor(&sys, preferred)
	}
	if math.IsNaN(s.Start) && s.starts != nil && sys.anchors != nil {
		sys.settleAnchors(s.Graph, s.starts, func(v int) float64 { return s.inertia(weighting, v) })
	}
	return sys
}

// inertia returns by how much a node's equation is larger than its rates.
func (s Setting) inertia(w weighting, v int) float64 {
	total := 0.0
	for u, weight := range s.Graph.Weighted(v) {
		total += w.weight(u, int32(v), weight)
	}
	if total == 0 {
		return 1
	}
	return w.span(int32(v), total) / valueAt(s.Activity, v, 1)
}

// settleAnchors ties each closed component to the consensus that it comes to. That is the mean of its nodes' starts, with the weights
// that the law conserves (DeGroot, 1974).
func (sys *system) settleAnchors(g *graph.Graph, starts []float64, inertia func(v int) float64) {
	anchorPulls := make([]float64, len(sys.leak))
	for _, v := range sys.anchors {
		anchorPulls[v] = sys.leak[v]
	}
	conserved := slices.Repeat([]float64{1}, len(sys.leak))
	if !sys.symmetric {
		conserved, sys.err = newSolver(sys.transposed()).solve(anchorPulls, exact)
	}
	if sys.err != nil {
		return
	}

	component, sizes := g.Components()
	sums, weights := make([]float64, len(sizes)), make([]float64, len(sizes))
	for v, c := range component {
		if anchorPulls[v] > 0 || sys.redundant[v] {
			weight := float64(conserved[v] * inertia(v))
			sums[c] += float64(weight * starts[v])
			weights[c] += weight
		}
	}
	for _, v := range sys.anchors {
		sys.rhs[v] = anchorPulls[v] * sums[component[v]] / weights[component[v]]
	}
}

func (s Setting) anchor(sys *system, preferred []int32) {
	component, sizes := s.Graph.Components()
	reached, open := make([]bool, len(sizes)), make([]bool, len(sizes))
	for v, held := range s.Held {
		reached[component[v]] = reached[component[v]] || held != Free
	}
	if !slices.Contains(reached, false) {
		return
	}
	// Components are numbered so that each hears only lower ones.
	order := make([]int32, len(component))
	for v := range order {
		order[v] = int32(v)
	}
	slices.SortStableFunc(order, func(u, v int32) int { return int(component[u] - component[v]) })
	for _, v := range order {
		sources, _ := s.Graph.Sources(int(v))
		for _, u := range sources {
			if c := component[v]; component[u] != c {
				open[c], reached[c] = true, reached[c] || reached[component[u]]
			}
		}
	}
	anchors := slices.Repeat([]int32{-1}, len(sizes))
	sys.redundant = make([]bool, len(component))
	for _, v := range slices.Concat(preferred, order) {
		if c := component[v]; !reached[c] && !open[c] {
			if anchors[c] < 0 {
				pull := sys.diagonal[v]
				if pull == 0 {
					pull = 1
				}
				anchors[c] = v
				sys.anchors = append(sys.anchors, v)
				sys.diagonal[v] += pull
				sys.leak[v] += pull
				sys.rhs[v] = pull * s.Start
			}
			sys.redundant[v] = anchors[c] != v
		}
	}
	for c, size := range sizes {
		if !reached[c] {
			sys.unreached += size
		}
	}
}
