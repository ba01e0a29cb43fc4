package theory

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// Greedy picks the nodes to make 1-zealots, one at a time, each the one that raises the mean opinion most. The mean is
// monotone and submodular in that set (Yildiz, Ozdaglar, Acemoglu, Saberi and Scaglione, 2013), so the gain is within
// 1 - 1/e of the best possible.
//
// With G the inverse of the system's matrix and x the means, converting v gains (1 - x[v]) * sum(G[:, v]) / G[v, v].
// One solve gives every column's sum. G[v, v] costs a solve for each node, so it is computed only where a lower bound
// leaves the node in contention, and from then on kept exact by rank-one updates.
type Greedy struct {
	setting     Setting
	candidates  []int32
	known       []float64 // G[v, v], or 0 if not computed
	lastGains   []float64 // under a deadline, in place of those: what each node gained when it was last tried
	approximate bool
}

// NewGreedy prepares a choice among the candidates, which must be free.
func NewGreedy(s Setting, candidates []int32) *Greedy {
	s.Held = slices.Clone(s.Held)
	return &Greedy{setting: s, candidates: slices.Clone(candidates), known: make([]float64, len(s.Held))}
}

// Approximate reports whether a step ran out of its allowance of work before it had ruled out every other node.
func (g *Greedy) Approximate() bool { return g.approximate }

// Next converts the best remaining candidate and returns it.
func (g *Greedy) Next() (int32, error) { return g.NextContext(context.Background()) }

// NextContext is Next with a context, as a step can take long where the setting has a deadline.
func (g *Greedy) NextContext(ctx context.Context) (best int32, err error) {
	if len(g.candidates) == 0 {
		return 0, errors.New("no free node is left to convert")
	}
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case g.setting.nodesAreAlike():
		best = g.candidates[0]
	case g.setting.deadline > 0:
		best, err = g.searchWithin(ctx)
	default:
		best, err = g.search()
	}
	if err != nil {
		return 0, err
	}

	g.setting.Held[best] = 1
	g.candidates = slices.DeleteFunc(g.candidates, func(v int32) bool { return v == best })
	return best, nil
}

func (g *Greedy) search() (int32, error) {
	sys := g.setting.system(g.candidates)
	n := len(sys.rhs)
	forward := newSolver(sys.matrix)
	backward := forward
	if !sys.symmetric {
		backward = newSolver(sys.transposed())
	}
	means, err1 := forward.solve(sys.rhs, ranking)
	sums, err2 := backward.solve(slices.Repeat([]float64{1}, n), ranking)
	if err := cmp.Or(sys.err, err1, err2); err != nil {
		return 0, err
	}
	goal := 1.0
	if g.setting.levels != nil {
		goal = g.setting.levels.goal
	}
	gain := func(v int32) float64 { return (goal - means[v]) * sums[v] / cmp.Or(g.known[v], sys.returnsAtLeast(v)) }
	bounds, order := make([]float64, n), make([]int32, 0, len(g.candidates))
	for _, v := range g.candidates {
		if sys.redundant == nil || !sys.redundant[v] {
			bounds[v], order = gain(v), append(order, v)
		}
		if g.setting.levels != nil && g.known[v] == 0 { // a node beyond the goal loses, and may lose less than it seems to
			bounds[v] = max(bounds[v], 0)
		}
	}
	slices.SortFunc(order, func(u, v int32) int { return cmp.Or(cmp.Compare(bounds[v], bounds[u]), cmp.Compare(u, v)) })

	// The allowance counts solves, not seconds, so that every machine makes the same choice.
	allowance := max(8, 20_000_000/(n+len(sys.columns)))
	best, most := order[0], math.Inf(-1)
	for _, v := range order {
		if bounds[v] <= most {
			break
		}
		if g.known[v] == 0 && sys.offsets[v] < sys.offsets[v+1] {
			allowance--
			if allowance < 0 {
				g.approximate = true
				continue
			}
			column, err := forward.solve(unit(n, v), rough)
			if err != nil {
				return 0, err
			}
			g.known[v] = column[v]
		}
		if gain(v) > most {
			best, most = v, gain(v)
		}
	}
	column, err1 := forward.solve(unit(n, best), ranking)
	row, err2 := backward.solve(unit(n, best), ranking)
	if err := cmp.Or(err1, err2); err != nil {
		return 0, err
	}
	for v, known := range g.known {
		if known > 0 {
			g.known[v] = max(0, known-column[v]*row[v]/column[best])
		}
	}
	return best, nil
}

// returnsAtLeast bounds G[v, v] from below, by counting only the walks that come back in two steps.
func (m *matrix) returnsAtLeast(v int32) float64 {
	escape := m.diagonal[v]
	for i := m.offsets[v]; m.symmetric && i < m.offsets[v+1]; i++ {
		escape -= m.pulls[i] * m.pulls[i] / m.diagonal[m.columns[i]]
	}
	return 1 / max(escape, m.diagonal[v]*1e-14)
}

func unit(n int, v int32) []float64 {
	e := make([]float64, n)
	e[v] = 1
	return e
}
