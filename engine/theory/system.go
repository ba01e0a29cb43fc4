package theory

import "slices"

// system has a row for every node. A zealot's row only states its value, and no other row refers to it.
type system struct {
	*matrix
	rhs       []float64
	leak      []float64 // what the diagonal has beyond the row's pulls, summed by itself, as a difference would lose it
	unreached int
	redundant []bool // converting this node does no more than converting the anchor of its closed component

	// These are set for continuous opinions only.
	anchors []int32 // one in each closed component
	walk    float64 // a bound of the longest walk, or 0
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
	return sys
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
