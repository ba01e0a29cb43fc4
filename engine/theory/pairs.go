package theory

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

var errPairsUnsolved = errors.New("the equations of the pairs of nodes do not converge soon enough, " +
	"as the graph is too dense or mixes too slowly")

// pairs is the linear system of the covariances c of the free nodes at equilibrium, which are held as a square matrix. Two nodes
// i and j that change at the rates r satisfy
//
//	(r[i] + r[j]) c[i][j] = sum over k of rate(i copies k) c[k][j] + rate(j copies k) c[i][k]
//
// and c[i][i] is the node's own variance. Zealots and noise add nothing to a covariance.
type pairs struct {
	free    []int32
	number  []int32 // of each node among the free ones, or -1
	leaving []float64
	sources [][]int32
	rates   [][]float64
	pulled  []float64 // memory for multiply
	arcs    int
}

func newPairs(s Setting) *pairs {
	f := s.flow()
	p := &pairs{free: s.FreeNodes(), number: make([]int32, len(s.Held))}
	for v := range p.number {
		p.number[v] = -1
	}
	for i, v := range p.free {
		p.number[v] = int32(i)
	}
	for _, v := range p.free {
		var sources []int32
		var rates []float64
		for i := f.offsets[v]; i < f.offsets[v+1]; i++ {
			if k := p.number[f.sources[i]]; k >= 0 {
				sources, rates = append(sources, k), append(rates, f.rates[i])
			}
		}
		p.leaving = append(p.leaving, f.copying[v]+f.noise[v])
		p.sources, p.rates = append(p.sources, sources), append(p.rates, rates)
		p.arcs += len(sources)
	}
	p.pulled = make([]float64, len(p.free)*len(p.free))
	return p
}

// at returns the covariance of two nodes of the graph.
func (p *pairs) at(c []float64, u, v int32) float64 {
	if p.number[u] < 0 || p.number[v] < 0 {
		return 0
	}
	return c[int(p.number[u])*len(p.free)+int(p.number[v])]
}

// multiply applies the system, with each equation divided by its r[i] + r[j], to a symmetric matrix.
func (p *pairs) multiply(dst, c []float64) {
	const tile = 64
	n := len(p.free)
	inChunks(n, tile, func(from, to int) {
		for i := from; i < to; i++ {
			row := p.pulled[i*n:][:n]
			clear(row)
			for a, k := range p.sources[i] {
				floats.AddScaled(row, p.rates[i][a], c[int(k)*n:][:n])
			}
		}
	})
	inChunks(n, tile, func(from, to int) {
		for left := 0; left < n; left += tile {
			for i := from; i < to; i++ {
				for j := left; j < min(left+tile, n); j++ {
					dst[i*n+j] = c[i*n+j] - (p.pulled[i*n+j]+p.pulled[j*n+i])/(p.leaving[i]+p.leaving[j])
				}
			}
		}
		for i := from; i < to; i++ {
			dst[i*n+i] = c[i*n+i]
		}
	})
}

// solve takes each node's variance. It is BiCGSTAB (van der Vorst, 1992), begun again from the true residual until that is small.
func (p *pairs) solve(ctx context.Context, variances []float64) ([]float64, error) {
	const tolerance, mostWork, mostRestarts = 1e-13, 5e11, 20
	n := len(p.free)
	vector := func() []float64 { return make([]float64, n*n) }
	c, r, shadow, direction, image, second := vector(), vector(), vector(), vector(), vector(), vector()
	stepsLeft := int(mostWork / float64(2*n*(p.arcs+20*n)+1e5))
	for i, v := range p.free {
		c[i*n+i] = variances[v]
	}
	for range mostRestarts {
		p.multiply(r, c)
		floats.Scale(-1, r)
		for i, v := range p.free {
			r[i*n+i] += variances[v]
		}
		if largest(r) <= tolerance && !floats.HasNaN(r) {
			return c, nil
		}

		copy(shadow, r)
		copy(direction, r)
		for overlap := floats.Dot(shadow, r); largest(r) > tolerance/4; stepsLeft-- {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if stepsLeft <= 0 {
				return nil, errPairsUnsolved
			}
			p.multiply(image, direction)
			length := overlap / floats.Dot(shadow, image)
			if math.IsNaN(length) || math.IsInf(length, 0) {
				break
			}
			floats.AddScaled(c, length, direction)
			floats.AddScaled(r, -length, image)

			p.multiply(second, r)
			relaxation := floats.Dot(second, r) / floats.Dot(second, second)
			if math.IsNaN(relaxation) || relaxation == 0 {
				break
			}
			floats.AddScaled(c, relaxation, r)
			floats.AddScaled(r, -relaxation, second)

			before := overlap
			overlap = floats.Dot(shadow, r)
			floats.AddScaled(direction, -relaxation, image)
			floats.AddScaledTo(direction, r, overlap/before*length/relaxation, direction)
		}
	}
	return nil, errPairsUnsolved
}
