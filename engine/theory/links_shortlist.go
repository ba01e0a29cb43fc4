package theory

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// shortlistedResponse returns that of the ends which promise most, on a graph that is too large to invert.
func shortlistedResponse(ctx context.Context, s Setting, ends []int32) (*response, error) {
	const work, fewest, most = 4_000_000, 6, 64 // for each side of a link
	const leak = 0.01                           // large enough for the solver to converge on closed parts
	sys := s.linkSystem(leak)
	forward := newSolver(sys.matrix)
	backward := forward
	if !sys.symmetric {
		backward = newSolver(sys.transposed())
	}
	means, err := forward.solve(sys.rhs, ranking)
	if err != nil {
		return nil, err
	}
	leanings, err := backward.solve(centre(slices.Clone(means)), rough)
	if err != nil {
		return nil, err
	}

	guess := linkGuess{sys: sys, directed: s.Graph.Directed(), means: means, leanings: leanings}
	nodes := guess.shortlist(ends, min(max(work/(len(means)+len(sys.columns)), fewest), most))
	columns := mat.NewDense(len(nodes), len(means), nil)
	for a, v := range nodes {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		column, err := forward.solve(unit(len(means), v), rough)
		if err != nil {
			return nil, err
		}
		columns.SetRow(a, column)
	}
	return newResponse(sys, guess.directed, nodes, means, columns), nil
}

// linkGuess rates a link without its columns: to the first order, and as if its ends lay far apart.
type linkGuess struct {
	sys             *linkSystem
	directed        bool
	means, leanings []float64
}

func (g linkGuess) effect(source, target int32) float64 {
	var effect, resistance float64
	hear := func(v, u int32) {
		own := g.sys.growth[v]
		effect += g.leanings[v] * (own.rhs - own.diagonal*g.means[v] + own.pull*g.means[u])
		resistance += own.diagonal / g.sys.diagonal[v]
	}
	hear(target, source)
	if !g.directed {
		hear(source, target)
	}
	return effect / (1 + resistance)
}

// shortlist finds the best sources for a target, and the best targets for the first of those, by turns. It begins once from either end
// of the means.
func (g linkGuess) shortlist(ends []int32, each int) (nodes []int32) {
	const turns = 3
	byMean := func(u, v int32) int { return cmp.Compare(g.means[u], g.means[v]) }
	for _, source := range []int32{slices.MinFunc(ends, byMean), slices.MaxFunc(ends, byMean)} {
		var sources, targets []int32
		for range turns {
			targets = lowest(ends, each, func(v int32) float64 { return g.effect(source, v) })
			sources = lowest(ends, each, func(u int32) float64 { return g.effect(u, targets[0]) })
			source = sources[0]
		}
		nodes = slices.Concat(nodes, sources, targets)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// lowest returns so many nodes with the lowest scores, in that order.
func lowest(nodes []int32, count int, score func(v int32) float64) (best []int32) {
	var scores []float64
	for _, v := range nodes {
		if own := score(v); len(best) < count || own < scores[count-1] {
			place, _ := slices.BinarySearch(scores, own)
			best, scores = slices.Insert(best, place, v), slices.Insert(scores, place, own)
			best, scores = best[:min(len(best), count)], scores[:min(len(scores), count)]
		}
	}
	return best
}
