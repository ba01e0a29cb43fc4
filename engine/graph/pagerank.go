package graph

import (
	"cmp"
	"math"
	"slices"
)

// PageRank returns each node's PageRank (Brin and Page, 1998), in a slice that the caller must not change. The walker goes
// from a node to one that it copies, by their weights, so a high rank means being heard by nodes of high rank. It jumps
// to any node with the chance 0.15, and from a node without sources.
//
// The ranks are the same on every CPU, and placements rely on that. They are rounded to 30 bits, so that nodes which differ
// by rounding errors alone are tied.
func (g *Graph) PageRank() []float64 {
	if g.complete {
		return slices.Repeat([]float64{1 / float64(g.n)}, g.n)
	}
	return g.pageRank()
}

func (g *Graph) findPageRank() []float64 {
	const damping, tolerance, mostRounds = 0.85, 1e-12, 200
	totals := make([]float64, g.n)
	for v := range totals {
		for _, weight := range g.Weighted(v) {
			totals[v] += weight
		}
	}

	rank, next := slices.Repeat([]float64{1 / float64(g.n)}, g.n), make([]float64, g.n)
	for range mostRounds {
		jumping := 1 - damping
		clear(next)
		for v, total := range totals {
			walking := float64(damping * rank[v])
			if total == 0 {
				jumping += walking
			}
			for u, weight := range g.Weighted(v) {
				next[u] += float64(walking / total * weight)
			}
		}
		change := 0.0
		for v := range next {
			next[v] += jumping / float64(g.n)
			change += math.Abs(next[v] - rank[v])
		}
		rank, next = next, rank
		if change < tolerance {
			break
		}
	}

	for v := range rank {
		fraction, exponent := math.Frexp(rank[v])
		rank[v] = math.Ldexp(math.Round(fraction*0x1p30), exponent-30)
	}
	return rank
}

// ByScore orders the nodes, or all of g's if nodes is nil, from the highest score down. Ties go to the lower number.
func (g *Graph) ByScore(nodes []int32, scores []float64) []int32 {
	ordered := slices.Clone(g.allIfNil(nodes))
	slices.SortFunc(ordered, func(u, v int32) int { return cmp.Or(cmp.Compare(scores[v], scores[u]), cmp.Compare(u, v)) })
	return ordered
}
