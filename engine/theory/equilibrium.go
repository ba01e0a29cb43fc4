package theory

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
)

// Free marks a node that is no zealot in Setting.Held.
const Free = -1

// Setting is a voter model whose zealots are fixed and never change.
type Setting struct {
	Graph    *graph.Graph
	Held     []int8 // each zealot's opinion, and Free for the other nodes
	Opinions int
	Noise    float64
	Start    float64 // the chance that a free node starts at opinion 1; it matters only to unreached nodes
}

// Equilibrium is the long-run state of a Setting.
type Equilibrium struct {
	Means     []float64 // each node's chance of holding opinion 1
	Unreached int       // free nodes that no zealot can reach, so that the start decides their opinions
}

// N1 returns the mean number of nodes that hold opinion 1.
func (e Equilibrium) N1() (sum float64) {
	for _, x := range e.Means {
		sum += x
	}
	return sum
}

// Solve returns the equilibrium: each free node's mean is the weighted mean of those it copies, mixed with the noise.
func (s Setting) Solve() (Equilibrium, error) {
	if s.Graph.IsComplete() {
		return s.solveComplete(), nil
	}
	sys := s.system(nil)
	means, err := newSolver(sys.matrix).solve(sys.rhs, exact)
	for v := range means {
		means[v] = min(max(means[v], 0), 1)
	}
	return Equilibrium{means, sys.unreached}, err
}

// CompleteMean returns the mean of N1 at equilibrium on a complete graph that has zealots or noise.
func CompleteMean(n, zealots, z1, opinions int, noise float64) float64 {
	return float64(z1) + float64(float64(n-zealots)*completeFreeMean(n, zealots, z1, opinions, noise))
}

func completeFreeMean(n, zealots, z1, opinions int, noise float64) float64 {
	drawn := float64(noise * float64(n-1))
	return (drawn/float64(opinions) + float64((1-noise)*float64(z1))) / (drawn + float64((1-noise)*float64(zealots)))
}

func (s Setting) solveComplete() Equilibrium {
	n, free, z1 := len(s.Held), s.FreeNodes(), 0
	e := Equilibrium{Means: make([]float64, n)}
	for v, held := range s.Held {
		if held == 1 {
			e.Means[v], z1 = 1, z1+1
		}
	}
	mean := completeFreeMean(n, n-len(free), z1, s.Opinions, s.Noise)
	if len(free) == n && s.Noise == 0 {
		mean, e.Unreached = s.Start, n
	}
	for _, v := range free {
		e.Means[v] = mean
	}
	return e
}

// system has a row for every node. A zealot's row only states its value, and no other row refers to it.
type system struct {
	*matrix
	rhs       []float64
	unreached int
	redundant []bool // converting this node does no more than converting the anchor of its closed component
}

// system builds the equations. A component that hears nobody outside itself and has no zealot would make them
// singular, so one of its nodes, from preferred where possible, is anchored to the starting mean.
func (s Setting) system(preferred []int32) system {
	n := s.Graph.Len()
	_, arcs, _ := s.Graph.Adjacency()
	m := &matrix{
		symmetric: !s.Graph.Directed(), diagonal: make([]float64, n), offsets: make([]int32, n+1),
		columns: make([]int32, 0, len(arcs)), pulls: make([]float64, 0, len(arcs)),
	}
	sys := system{matrix: m, rhs: make([]float64, n)}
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
			m.diagonal[v] += weight
			if pull := float64(weight * (1 - s.Noise)); s.Held[u] == Free {
				m.columns, m.pulls = append(m.columns, u), append(m.pulls, pull)
			} else if s.Held[u] == 1 {
				sys.rhs[v] += pull
			}
		}
		switch {
		case len(sources) > 0:
			sys.rhs[v] += float64(m.diagonal[v]*s.Noise) / float64(s.Opinions)
		case held == Free && s.Noise > 0:
			m.diagonal[v], sys.rhs[v] = 1, 1/float64(s.Opinions)
		case held == 1:
			m.diagonal[v], sys.rhs[v] = 1, 1
		case held != Free:
			m.diagonal[v] = 1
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
				anchors[c], sys.diagonal[v], sys.rhs[v] = v, sys.diagonal[v]+pull, pull*s.Start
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
