package theory

import (
	"fmt"
	"math"
	"slices"
)

// tolerance bounds the preconditioned residual, relative to the size of the solution. Under the diagonal that can
// hide a far larger error. Under multigrid it is an estimate of the error itself.
type tolerance struct{ diagonal, multigrid float64 }

var (
	exact   = tolerance{1e-13, 2e-10}
	ranking = tolerance{1e-8, 1e-6}
	rough   = tolerance{1e-5, 3e-4} // for one entry of the inverse
)

// solver solves systems of one matrix. It starts with the diagonal as preconditioner, which is best on well-mixed
// graphs, and changes to multigrid where that proves slow, as on lattices, rings and trees.
type solver struct {
	*matrix
	grid *level
}

func newSolver(m *matrix) *solver { return &solver{matrix: m} }

func (s *solver) solve(b []float64, t tolerance) ([]float64, error) {
	const restarts, quickSteps, slowSteps = 12, 10, 100
	x, r := make([]float64, len(b)), slices.Clone(b)
	residual := s.scaledNorm(r)
	for round := range restarts {
		steps, goal, before := slowSteps, t.multigrid, residual
		if s.grid == nil {
			goal = t.diagonal
			if round == 0 {
				steps = quickSteps
			}
		}
		converged := s.improve(x, r, b, goal, steps)
		residual = s.scaledNorm(r)
		if residual == 0 || (converged && residual <= 4*goal*largest(x)) {
			return x, nil
		}
		if s.grid == nil && (round > 0 || residual > before/25) {
			s.grid = newLevel(s.matrix)
		}
	}
	return nil, fmt.Errorf("the equations did not converge (residual %.1e): the weights differ too widely; simulate instead", residual)
}

func (s *solver) scaledNorm(r []float64) (norm float64) {
	for v, d := range s.diagonal {
		if size := math.Abs(r[v]); !(size <= norm*d) { // also for NaN, which max then keeps
			norm = max(norm, size/d)
		}
	}
	return norm
}

func (s *solver) precondition(z, r []float64) {
	if s.grid != nil {
		s.grid.cycle(z, r)
		return
	}
	for v, d := range s.diagonal {
		z[v] = r[v] / d
	}
}

// improve takes Krylov steps from x, whose residual is r: flexible conjugate gradients (Notay, 2000) or, without
// symmetry, generalised conjugate residuals. Both bear a preconditioner that is no fixed linear map, as the K-cycle is
// not. The recurrence drifts, so it leaves the true residual in r.
func (s *solver) improve(x, r, b []float64, goal float64, steps int) (converged bool) {
	kept := 8
	if s.symmetric {
		kept = 1
	}
	var past []direction
	var d direction
	for range steps {
		if d.p == nil {
			d = newDirection(len(x))
		}
		s.precondition(d.p, r)
		converged = largest(d.p) <= goal*largest(x)
		if converged || !s.descend(&d, past, x, r, s.symmetric) {
			break
		}
		past, d = append(past, d), (direction{})
		if len(past) > kept {
			d, past = past[0], past[1:]
		}
	}
	s.multiply(r, x)
	for v := range r {
		r[v] = b[v] - r[v]
	}
	return converged
}

// direction is a direction of search p, with its image q under the matrix.
type direction struct {
	p, q []float64
	size float64
}

func newDirection(n int) direction { return direction{p: make([]float64, n), q: make([]float64, n)} }

// descend makes d orthogonal to the past directions, and moves x along it as far as is best: for the error's energy,
// or else for the residual's length. It reports false if d has nothing new.
func (m *matrix) descend(d *direction, past []direction, x, r []float64, energy bool) bool {
	test := func(d direction) []float64 {
		if energy {
			return d.p
		}
		return d.q
	}
	m.multiply(d.q, d.p)
	for _, old := range past {
		overlap := dot(test(old), d.q) / old.size
		addScaled(d.p, -overlap, old.p)
		addScaled(d.q, -overlap, old.q)
	}
	d.size = dot(test(*d), d.q)
	length := dot(test(*d), r) / d.size
	if !(d.size > 0) || math.IsInf(length, 0) {
		return false
	}
	addScaled(x, length, d.p)
	addScaled(r, -length, d.q)
	return true
}
