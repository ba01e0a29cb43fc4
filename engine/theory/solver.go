package theory

import (
	"fmt"
	"math"
)

// Tolerances bound the residual of each equation, divided by its diagonal, relative to the size of the solution.
const (
	exact   = 1e-13
	ranking = 1e-8
)

// solver solves systems of one matrix. It starts with the diagonal as preconditioner, which is best on well-mixed
// graphs, and changes to multigrid where that proves slow, as on lattices, rings and trees.
type solver struct {
	*matrix
	grid *level
}

func newSolver(m *matrix) *solver { return &solver{matrix: m} }

func (s *solver) solve(b []float64, tolerance float64) ([]float64, error) {
	const restarts, quickSteps, slowSteps = 40, 12, 200
	x, r := make([]float64, len(b)), make([]float64, len(b))
	copy(r, b)
	residual := s.scaledNorm(r)
	for round := 0; residual > tolerance*max(largest(x), 1e-300); round++ {
		if round == restarts || math.IsNaN(residual) {
			return nil, fmt.Errorf("the equations did not converge (residual %.1e): the weights differ too widely; simulate instead", residual)
		}
		steps := slowSteps
		if s.grid == nil && round == 0 {
			steps = quickSteps
		}
		goal := tolerance / 2 * max(largest(x), s.scaledNorm(b))
		if s.symmetric {
			s.conjugateGradients(x, r, goal, steps)
		} else {
			s.stabilisedBiconjugateGradients(x, r, goal, steps)
		}
		// The recurrences drift, so the test is made on the true residual.
		s.multiply(r, x)
		for v := range r {
			r[v] = b[v] - r[v]
		}
		before := residual
		residual = s.scaledNorm(r)
		if !(residual < before*1e6) { // a breakdown: start again
			clear(x)
			copy(r, b)
			residual = s.scaledNorm(r)
		}
		if s.grid == nil && (round > 1 || residual > before/40) {
			s.grid = newLevel(s.matrix)
		}
	}
	return x, nil
}

func (s *solver) scaledNorm(r []float64) (norm float64) {
	for v, d := range s.diagonal {
		if size := math.Abs(r[v]); !(size <= norm*d) {
			norm = max(norm, size/d)
		}
	}
	return norm
}

func largest(x []float64) (most float64) {
	for _, value := range x {
		most = max(most, math.Abs(value))
	}
	return most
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

// conjugateGradients improves x, whose residual is r. It is the flexible form (Notay, 2000), since the multigrid cycle
// is not a fixed linear map.
func (s *solver) conjugateGradients(x, r []float64, goal float64, steps int) {
	z, p, q := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	curvature := 1.0
	for range steps {
		s.precondition(z, r)
		addScaled(z, -dot(z, q)/curvature, p)
		p, z = z, p
		s.multiply(q, p)
		if curvature = dot(p, q); curvature <= 0 {
			return
		}
		step := dot(p, r) / curvature
		addScaled(x, step, p)
		if addScaled(r, -step, q); s.scaledNorm(r) <= goal {
			return
		}
	}
}

// stabilisedBiconjugateGradients is BiCGSTAB (van der Vorst, 1992). It returns at a breakdown, for a restart.
func (s *solver) stabilisedBiconjugateGradients(x, r []float64, goal float64, steps int) {
	n := len(x)
	shadow, p, q, z, t := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	// The residual itself, the usual shadow, breaks down at once on a sparse right side.
	for v, floor := 0, largest(r); v < n; v++ {
		shadow[v] = r[v] + float64(floor*float64(uint32(v+1)*2654435761>>8)*0x1p-28)
	}
	rho, alpha, omega := 1.0, 1.0, 1.0
	for range steps {
		next := dot(shadow, r)
		beta := next / rho * alpha / omega
		for v := range p {
			p[v] = r[v] + float64(beta*(p[v]-float64(omega*q[v])))
		}
		s.precondition(z, p)
		s.multiply(q, z)
		if rho, alpha = next, next/dot(shadow, q); !usable(alpha) {
			return
		}
		addScaled(x, alpha, z)
		if addScaled(r, -alpha, q); s.scaledNorm(r) <= goal {
			return
		}
		s.precondition(z, r)
		s.multiply(t, z)
		if omega = dot(t, r) / dot(t, t); !usable(omega) {
			return
		}
		addScaled(x, omega, z)
		if addScaled(r, -omega, t); s.scaledNorm(r) <= goal {
			return
		}
	}
}

func usable(step float64) bool { return step != 0 && !math.IsNaN(step) && !math.IsInf(step, 0) }
