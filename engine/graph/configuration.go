package graph

import (
	"slices"
	"sort"

	"github.com/zealot-sim/zealot/engine/internal/portable"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// RandomRegular returns a graph in which each of n nodes has k neighbours. k is below n, and n k is even.
func RandomRegular(n, k int, seed int64) *Graph {
	if 2*k >= n { // a dense graph has too little room for mending, and its complement has plenty
		return RandomRegular(n, n-1-k, seed).complement()
	}
	source := random.New(seed, "random_regular", 0)
	for {
		if g := withDegrees(slices.Repeat([]int32{int32(k)}, n), &source); g.EdgeCount() == n*k/2 {
			return g
		}
	}
}

func (g *Graph) complement() *Graph {
	var edges Edges
	for v := range g.n {
		for u := range v {
			if !g.Influences(u, v) {
				edges.add(u, v)
			}
		}
	}
	return New(g.n, edges, false)
}

// PowerLaw returns a graph whose degrees are drawn from least to most, with a chance in proportion to the degree to the
// power -exponent. least is at least 1, and most is above it and below n. A hub for whose edges there is no room gets fewer.
func PowerLaw(n int, exponent float64, least, most int, seed int64) *Graph {
	source := random.New(seed, "power_law", 0)
	sums, sum := make([]float64, most-least+1), 0.0
	for i := range sums {
		sum += portable.Pow(float64(least+i)/float64(least), -exponent)
		sums[i] = sum
	}
	degrees, ends := make([]int32, n), 0
	for v := 0; v < n; {
		degree := least + sort.SearchFloat64s(sums, float64(source.Float()*sum))
		if v < n-1 || (ends+degree)%2 == 0 { // the last is drawn again until each end has a partner
			degrees[v] = int32(degree)
			ends += degree
			v++
		}
	}
	return withDegrees(degrees, &source)
}

// withDegrees is the configuration model (Bollobás, 1980): it pairs the ends of the edges at random. A pair that would be a loop
// or a repeated edge swaps partners with another edge, which keeps every degree. One that finds no such edge is dropped.
func withDegrees(degrees []int32, source *random.Source) *Graph {
	var ends []int32
	for v, degree := range degrees {
		for range degree {
			ends = append(ends, int32(v))
		}
	}
	source.Choose(ends, len(ends))

	p := pairing{joined: make(map[[2]int32]bool, len(ends)/2)}
	var faulty [][2]int32
	for pair := range slices.Chunk(ends, 2) {
		if p.allows(pair[0], pair[1]) {
			p.join(pair[0], pair[1])
		} else {
			faulty = append(faulty, [2]int32(pair))
		}
	}
	for _, pair := range faulty {
		p.mend(pair[0], pair[1], source)
	}
	return New(len(degrees), p.Edges, false)
}

// pairing is a list of edges without loops or repeats.
type pairing struct {
	Edges
	joined map[[2]int32]bool
}

func unordered(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

func (p *pairing) allows(u, v int32) bool { return u != v && !p.joined[unordered(u, v)] }

func (p *pairing) join(u, v int32) {
	p.joined[unordered(u, v)] = true
	p.add(int(u), int(v))
}

// mend looks for an edge from x to y that can give way to the two edges from u to x and from v to y.
func (p *pairing) mend(u, v int32, source *random.Source) {
	const tries = 200
	for try := 0; try < tries && len(p.To) > 0; try++ {
		end := source.Below(2 * len(p.To))
		edge := end / 2
		x, y := p.From[edge], p.To[edge]
		if end%2 == 1 {
			x, y = y, x
		}
		if p.allows(u, x) && p.allows(v, y) && unordered(u, x) != unordered(v, y) {
			delete(p.joined, unordered(x, y))
			p.joined[unordered(u, x)] = true
			p.From[edge], p.To[edge] = u, x
			p.join(v, y)
			return
		}
	}
}
