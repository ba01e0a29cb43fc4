package theory

import (
	"context"
	"math"
)

// Equilibrium is the long-run state of a Setting.
type Equilibrium struct {
	Means     []float64 // each node's chance of holding opinion 1
	Unreached int       // free nodes that no zealot can reach, so that the start decides their opinions

	stiff bool // the iterative solver could not vouch for its result, so Greedy's rankings are in doubt too
}

// N1 returns the mean number of nodes that hold opinion 1.
func (e Equilibrium) N1() float64 { return sum(e.Means) }

// Solve returns the equilibrium: each free node's mean is the weighted mean of those it copies, mixed with the noise.
// Each mean is within 1e-8 of the true one. Where that cannot be shown, Solve fails. For a setting with a deadline, it returns
// the means at that time.
func (s Setting) Solve() (Equilibrium, error) {
	switch {
	case s.deadline > 0:
		return s.solveWithin(context.Background())
	case s.nodesAreAlike():
		return s.solveComplete(), nil
	}
	return s.system(nil).solve()
}

func (sys system) solve() (Equilibrium, error) {
	if sys.err != nil {
		return Equilibrium{}, errUnsolved
	}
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
		mean, e.Unreached = s.completeConsensus(), n
	}
	for _, v := range free {
		e.Means[v] = mean
	}
	return e
}

// completeConsensus returns the chance that a complete graph without zealots agrees on 1. A slow node counts for more.
func (s Setting) completeConsensus() float64 {
	if !math.IsNaN(s.Start) {
		return s.Start
	}
	var ones, all float64
	for v, start := range s.starts {
		ones += start / valueAt(s.Activity, v, 1)
		all += 1 / valueAt(s.Activity, v, 1)
	}
	return ones / all
}
