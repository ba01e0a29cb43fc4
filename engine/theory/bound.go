package theory

import "math"

// mostError is how far a mean that is called exact may be from the true one.
const mostError = 1e-8

// iterate solves the system with the iterative solver, and reports whether it could show that no mean is off by more
// than mostError.
//
// A small residual is no small error: each step of the walk from a node to a zealot adds the residual there to the
// node's error, and heavy edges can trap the walk for 1e14 steps. So the error is bounded by the largest residual times
// the longest mean walk.
func (sys system) iterate() (means []float64, certain bool) {
	const refinements, shortWalk = 2, 1e5
	s := newSolver(sys.matrix)
	means, err := s.solve(sys.rhs, exact)
	if err != nil {
		return nil, false
	}
	walk := sys.walk
	if walk == 0 || walk > shortWalk {
		walk = sys.longestWalk(s)
	}

	// Rounding the means to doubles leaves a residual of its own, so each correction's is taken before it is added.
	residual := sys.residual(sys.rhs, means)
	for i := 0; !(s.scaledNorm(residual)*walk <= mostError); i++ {
		if i == refinements || math.IsInf(walk, 1) {
			return nil, false
		}
		correction, err := s.solve(residual, ranking)
		if err != nil {
			return nil, false
		}
		residual = sys.residual(residual, correction)
		addScaled(means, 1, correction)
	}
	return means, true
}

// longestWalk returns an upper bound of the mean number of steps from any node to a zealot, or infinity. The walks solve
// A h = diagonal, and as the inverse of A has no negative entry, any h with A h >= c diagonal bounds them by h / c.
func (sys system) longestWalk(s *solver) float64 {
	const tries = 4
	steps := make([]float64, len(sys.diagonal))
	shortfall := sys.diagonal
	for range tries {
		more, err := s.solve(shortfall, rough)
		if err != nil {
			break
		}
		addScaled(steps, 1, more)
		shortfall = sys.residual(sys.diagonal, steps)
		if worst := s.scaledNorm(shortfall); worst <= 0.5 {
			return largest(steps) / (1 - worst)
		}
	}
	return math.Inf(1)
}

// residual returns b - A x. It works on the differences between neighbours, so its rounding is that of changing each
// weight in its last digits, which moves no mean by more. The diagonal minus the pulls could lose every digit.
func (sys system) residual(b, x []float64) []float64 {
	r := make([]float64, len(b))
	for v := range r {
		sum := b[v] - float64(sys.leak[v]*x[v])
		for i := sys.offsets[v]; i < sys.offsets[v+1]; i++ {
			sum += float64(sys.pulls[i] * (x[sys.columns[i]] - x[v]))
		}
		r[v] = sum
	}
	return r
}
