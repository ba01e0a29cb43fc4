package theory

import (
	"slices"

	"github.com/zealot-sim/zealot/engine"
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
	Update   engine.Update
	Activity []float64 // nil for 1; it changes how soon the means settle and how they scatter, and not where
	Start    float64   // the chance that a free node starts at opinion 1; it matters only to unreached nodes

	inverted bool // 1 stands for all opinions but one
}

// outcomes is one over the chance that noise gives 1.
func (s Setting) outcomes() float64 {
	if s.inverted {
		return float64(s.Opinions) / float64(s.Opinions-1)
	}
	return float64(s.Opinions)
}

// Inverted returns the setting in which 1 stands for every opinion but 1, and 0 for that. Raising its share lowers this one's.
func (s Setting) Inverted() Setting {
	s.Held = slices.Clone(s.Held)
	for v, opinion := range s.Held {
		if opinion == 1 {
			s.Held[v] = 0
		} else if opinion != Free {
			s.Held[v] = 1
		}
	}
	s.Start = 1 - s.Start
	s.inverted = !s.inverted
	return s
}

// Equilibrium is the long-run state of a Setting.
type Equilibrium struct {
	Means     []float64 // each node's chance of holding opinion 1
	Unreached int       // free nodes that no zealot can reach, so that the start decides their opinions

	stiff bool // the iterative solver could not vouch for its result, so Greedy's rankings are in doubt too
}

// N1 returns the mean number of nodes that hold opinion 1.
func (e Equilibrium) N1() float64 { return sum(e.Means) }

// Solve returns the equilibrium: each free node's mean is the weighted mean of those it copies, mixed with the noise.
// Each mean is within 1e-8 of the true one. Where that cannot be shown, Solve fails.
func (s Setting) Solve() (Equilibrium, error) {
	if s.Graph.IsComplete() {
		return s.solveComplete(), nil
	}
	sys := s.system(nil)
	means, certain := sys.iterate()
	if !certain {
		var err error
		means, err = sys.eliminate()
		if err != nil {
			return Equilibrium{}, err
		}
	}
	for v := range means {
		means[v] = min(max(means[v], 0), 1)
	}
	return Equilibrium{Means: means, Unreached: sys.unreached, stiff: !certain}, nil
}

// CompleteMean returns the mean of N1 at equilibrium on a complete graph that has zealots or noise.
func CompleteMean(n, zealots, z1, opinions int, noise float64) float64 {
	return float64(z1) + float64(float64(n-zealots)*completeFreeMean(n, zealots, z1, float64(opinions), noise))
}

func completeFreeMean(n, zealots, z1 int, opinions, noise float64) float64 {
	drawn := float64(noise * float64(n-1))
	return (drawn/opinions + float64((1-noise)*float64(z1))) / (drawn + float64((1-noise)*float64(zealots)))
}

func (s Setting) solveComplete() Equilibrium {
	n, free, z1 := len(s.Held), s.FreeNodes(), 0
	e := Equilibrium{Means: make([]float64, n)}
	for v, held := range s.Held {
		if held == 1 {
			e.Means[v], z1 = 1, z1+1
		}
	}
	mean := completeFreeMean(n, n-len(free), z1, s.outcomes(), s.Noise)
	if len(free) == n && s.Noise == 0 {
		mean, e.Unreached = s.Start, n
	}
	for _, v := range free {
		e.Means[v] = mean
	}
	return e
}
