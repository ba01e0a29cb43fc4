package graph

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestRandomPairsHaveTheirProbability(t *testing.T) {
	for _, c := range []struct {
		name string
		draw func(seed int64) *Graph
		want func(u, v int) float64
	}{
		{"undirected", func(seed int64) *Graph { return ErdosRenyi(5, 0.3, false, seed) }, func(int, int) float64 { return 0.3 }},
		{"directed", func(seed int64) *Graph { return ErdosRenyi(5, 0.7, true, seed) }, func(int, int) float64 { return 0.7 }},
		{"blocks", func(seed int64) *Graph { return StochasticBlock([]int{2, 3}, 0.8, 0.1, seed) },
			func(u, v int) float64 { return map[bool]float64{true: 0.8, false: 0.1}[(u < 2) == (v < 2)] }},
	} {
		samples := map[[2]int][]float64{}
		for seed := range int64(3000) {
			g := c.draw(seed)
			for pair := range 25 {
				if u, v := pair/5, pair%5; u != v {
					samples[[2]int{u, v}] = append(samples[[2]int{u, v}], map[bool]float64{true: 1}[g.Influences(u, v)])
				}
			}
		}
		for pair, joined := range samples {
			testkit.MeanIs(t, c.name, joined, c.want(pair[0], pair[1]))
		}
	}
}

func TestGeneratorsKeepTheirEdgeCounts(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		n, seed := rapid.IntRange(3, 40).Draw(t, "n"), rapid.Int64().Draw(t, "seed")
		k, m := 2*rapid.IntRange(1, (n-1)/2).Draw(t, "half k"), rapid.IntRange(1, n-1).Draw(t, "m")
		ba := BarabasiAlbert(n, m, seed)
		got := []int{
			WattsStrogatz(n, k, rapid.Float64Range(0, 1).Draw(t, "rewire"), seed).EdgeCount(), ba.EdgeCount(), ErdosRenyi(n, 1, false, seed).EdgeCount(),
			ErdosRenyi(n, 0, true, seed).EdgeCount(), Lattice(n, 4, true).EdgeCount(), Lattice(n, 4, false).EdgeCount(),
		}
		if want := []int{n * k / 2, (n - m) * m, n * (n - 1) / 2, 0, 8 * n, 7*n - 4}; !slices.Equal(got, want) || ba.LargestComponent().Len() != n {
			t.Fatalf("edges %v, want %v", got, want)
		}
	})
}

func TestPreferentialAttachmentAndRewiring(t *testing.T) {
	var leaves, moved []float64
	for seed := range int64(40) {
		tree, ring, count, gone := BarabasiAlbert(20_000, 1, seed), WattsStrogatz(20_000, 2, 0.2, seed), 0.0, 0.0
		for v := range 20_000 {
			count += map[bool]float64{true: 1}[tree.Degree(v) == 1]
			gone += map[bool]float64{false: 1}[ring.Influences(v, (v+1)%20_000)]
		}
		leaves, moved = append(leaves, count/20_000), append(moved, gone/20_000)
	}
	testkit.MeanIs(t, "the share of leaves", leaves, 2./3) // uniform attachment would give 1/2
	testkit.MeanIs(t, "the share rewired", moved, 0.2)
}

func TestComponentsAreTheMutuallyReachableNodes(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		const n = 12
		g := ErdosRenyi(n, rapid.Float64Range(0, 0.3).Draw(t, "p"), rapid.Bool().Draw(t, "directed"), rapid.Int64().Draw(t, "seed"))
		var reach [n][n]bool
		for step := range n * n * n {
			via, u, v := step/(n*n), step/n%n, step%n
			reach[u][v] = reach[u][v] || u == v || ((reach[u][via] || g.Influences(u, via) || u == via) && (reach[via][v] || g.Influences(via, v)))
		}
		component, sizes := g.Components()
		for pair := range n * n {
			u, v := pair/n, pair%n
			if (component[u] == component[v]) != (reach[u][v] && reach[v][u]) || (reach[u][v] && component[u] > component[v]) {
				t.Fatalf("nodes %d and %d are in components %d and %d", u, v, component[u], component[v])
			}
		}
		if largest := g.LargestComponent(); largest.Len() != slices.Max(sizes) || !largest.Connected() {
			t.Fatalf("the largest component has %d nodes, want %d", largest.Len(), slices.Max(sizes))
		}
	})
}

// The ranks are NetworkX's, for the graph with its edges turned round.
func TestPageRank(t *testing.T) {
	g := New(5, Edges{From: []int32{0, 0, 1, 2, 3}, To: []int32{1, 2, 2, 3, 1}, Weights: []float64{1, 3, 1, 2, 0.5}}, true)
	for v, want := range []float64{0.347122948, 0.157459920, 0.236319389, 0.151855694, 0.107242050} {
		testkit.Near(t, "a rank", g.PageRank()[v], want, 2e-9)
	}
	grid := Lattice(9, 9, false)
	if order := grid.ByScore(nil, grid.PageRank()); !slices.Equal(order[:4], []int32{10, 16, 64, 70}) {
		t.Errorf("the four nodes that are alike come as %v", order[:4])
	}
}
