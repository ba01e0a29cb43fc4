package theory

import (
	"fmt"
	"math"
	"slices"
)

// Tolerances bound the residual of each equation, divided by its diagonal, relative to the size of the solution.
const (
	exact   = 1e-13
	ranking = 1e-8
	rough   = 1e-5 // for one entry of the inverse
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
		s.improve(x, r, b, tolerance/2*max(largest(x), s.scaledNorm(b)), steps)
		before := residual
		residual = s.scaledNorm(r)
		if s.grid == nil && (round > 1 || residual > before/40) {
			s.grid = newLevel(s.matrix)
		}
	}
	if s.grid != nil && tolerance == exact { // where mixing is slow, a small residual can hide a larger error
		polished := slices.Clone(x)
		if s.improve(polished, r, b, residual/1000, 2*quickSteps); s.scaledNorm(r) <= tolerance*largest(x) {
			x = polished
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

// improve takes Krylov steps from x, whose residual is r: flexible conjugate gradients (Notay, 2000) or, without
// symmetry, generalised conjugate residuals. Both bear a preconditioner that is no fixed linear map, as the K-cycle is
// not. The recurrence drifts, so it leaves the true residual in r.
func (s *solver) improve(x, r, b []float64, goal float64, steps int) {
	kept := 8
	if s.symmetric {
		kept = 1
	}
	var past []direction
	var d direction
	for step := 0; step < steps && s.scaledNorm(r) > goal; step++ {
		if d.p == nil {
			d = newDirection(len(x))
		}
		s.precondition(d.p, r)
		if !s.descend(&d, past, x, r) {
			break
		}
		if past, d = append(past, d), (direction{}); len(past) > kept {
			d, past = past[0], past[1:]
		}
	}
	s.multiply(r, x)
	for v := range r {
		r[v] = b[v] - r[v]
	}
}

// direction is a direction of search p, with its image q under the matrix.
type direction struct {
	p, q []float64
	size float64
}

func newDirection(n int) direction { return direction{p: make([]float64, n), q: make([]float64, n)} }

// descend makes d orthogonal to the past directions, and moves x along it as far as is best: for the error's energy if
// the matrix is symmetric, and else for the residual's length. It reports false if d has nothing new.
func (m *matrix) descend(d *direction, past []direction, x, r []float64) bool {
	test := func(d direction) []float64 {
		if m.symmetric {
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
