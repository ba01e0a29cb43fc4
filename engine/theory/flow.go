package theory

import (
	"context"
	"errors"
	"math"
	"slices"
)

// flow is the linear law by which each free node's chance x of holding 1 moves:
//
//	dx/dt = sum over its sources of rate * (their x - x) + noise * (1 / opinions - x)
type flow struct {
	offsets, sources []int32   // nil on a complete graph
	rates            []float64 // at which a node copies each source
	copying, noise   []float64 // each node's rates of copying anyone, and of noise
	drift            []float64 // the chance that noise gives each node 1
	reversible       bool
	inSteps          bool // all nodes ring at once, at whole times
}

func (s Setting) flow() *flow {
	if s.levels != nil {
		return s.levels.law.flow()
	}
	g, n := s.Graph, s.Graph.Len()
	f := &flow{copying: make([]float64, n), noise: make([]float64, n), reversible: !g.Directed()}
	f.drift = slices.Repeat([]float64{1 / s.outcomes()}, n)
	f.offsets, f.sources, _ = g.Adjacency()
	f.rates = make([]float64, 0, len(f.sources))
	w := s.weighting()
	for v := range n {
		activity := 1.0
		if s.Activity != nil {
			activity = s.Activity[v]
		}
		f.noise[v] = activity * s.Noise
		if g.IsComplete() {
			f.copying[v] = activity * (1 - s.Noise)
			continue
		}
		first, sum := len(f.rates), 0.0
		for u, weight := range g.Weighted(v) {
			f.rates = append(f.rates, w.weight(u, int32(v), weight))
			sum += f.rates[len(f.rates)-1]
		}
		for i := first; i < len(f.rates); i++ {
			f.rates[i] *= activity * (1 - s.Noise) / w.span(int32(v), sum)
			f.copying[v] += f.rates[i]
		}
	}
	return f
}

// ring sets dst to what x becomes at one ring of a clock that is at least as fast as any node's.
func (f *flow) ring(dst, x []float64, held []int8, clock float64) {
	all := 0.0
	if f.offsets == nil {
		all = sum(x)
	}
	inChunks(len(x), 1<<15, func(from, to int) {
		for v := from; v < to; v++ {
			dst[v] = x[v]
			if held[v] != Free {
				continue
			}
			change := f.noise[v]*(f.drift[v]-x[v]) - f.copying[v]*x[v]
			if f.offsets == nil {
				change += f.copying[v] * (all - x[v]) / float64(len(x)-1)
			} else {
				rates := f.rates[f.offsets[v]:f.offsets[v+1]]
				for i, u := range f.sources[f.offsets[v]:f.offsets[v+1]] {
					change += rates[i] * x[u]
				}
			}
			dst[v] += change / clock
		}
	})
}

var errTooLong = errors.New("the exact mean would take too long to find for so late a time")

// advance moves the means on by a time, in stretches that double, and stops early once they stand still.
func (f *flow) advance(ctx context.Context, x []float64, held []int8, time float64) error {
	const firstRings, mostWork = 4096, 1e11
	if f.inSteps {
		return f.step(ctx, x, held, time)
	}
	clock := 0.0
	for v, opinion := range held {
		if opinion == Free {
			clock = max(clock, f.copying[v]+f.noise[v])
		}
	}

	work := 0.0
	for rings, left := float64(firstRings), clock*time; left > 0; rings *= 2 {
		rings = min(rings, left)
		weights := poissonWeights(rings)
		if f.reversible {
			weights = chebyshevWeights(rings)
		}
		work += float64(len(weights)) * float64(len(x)+len(f.sources)+100)
		if work > mostWork {
			return errTooLong
		}
		moved, err := f.sumSeries(ctx, x, held, clock, weights)
		left -= rings
		if err != nil || moved < 1e-14 || moved*left/rings < 1e-12 { // the means never speed up
			return err
		}
	}
	return nil
}

// sumSeries replaces x by the weighted sum of what 0, 1, 2 and more rings make of it, which is uniformisation. A reversible flow
// has real eigenvalues, and so takes Chebyshev's polynomials in the ring, of which far fewer are needed. It returns the
// largest change.
func (f *flow) sumSeries(ctx context.Context, x []float64, held []int8, clock float64, weights []float64) (moved float64, _ error) {
	sum, before, term, next := make([]float64, len(x)), make([]float64, len(x)), slices.Clone(x), make([]float64, len(x))
	for k, weight := range weights {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		addScaled(sum, weight, term)
		f.ring(next, term, held, clock)
		for v := 0; f.reversible && k > 0 && v < len(x); v++ {
			next[v] = 2*next[v] - before[v]
		}
		before, term, next = term, next, before
	}
	for v, mean := range sum {
		if held[v] == Free {
			moved = max(moved, math.Abs(mean-x[v]))
			x[v] = mean
		}
	}
	return moved, nil
}

// poissonWeights returns the chances of 0, 1, 2 and more rings, up to where the rest is negligible.
func poissonWeights(mean float64) []float64 {
	weights, mode := make([]float64, int(mean+9*math.Sqrt(mean))+20), int(mean)
	weights[mode] = 1
	for k := mode + 1; k < len(weights); k++ {
		weights[k] = weights[k-1] * mean / float64(k)
	}
	for k := mode; k > 0; k-- {
		weights[k-1] = weights[k] * float64(k) / mean
	}
	return normalised(weights)
}

// chebyshevWeights expands exp(mean * (ring - 1)). They are scaled Bessel functions, whose ratios follow from the last down.
func chebyshevWeights(mean float64) []float64 {
	weights := make([]float64, int(9*math.Sqrt(mean))+12)
	for k, ratio := len(weights)-1, 0.0; k > 0; k-- {
		ratio = 1 / (2*float64(k)/mean + ratio)
		weights[k] = ratio
	}
	weights[0] = 2
	for k := 1; k < len(weights); k++ {
		weights[k] *= weights[k-1]
	}
	weights[0] = 1
	return normalised(weights)
}
