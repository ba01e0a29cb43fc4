package config

import (
	"fmt"

	"github.com/zealot-sim/zealot/engine/graph"
)

// recipe is a checked way to generate a graph.
type recipe struct {
	describe     string // with every parameter, so it also identifies the recipe
	nodes, edges float64
	remedy       string // for a random graph: how to make it likelier to be connected
	draw         func(seed int64) *graph.Graph
}

var generators = map[string]struct {
	keys []string
	read func(v *value) recipe
}{
	"complete": {[]string{"n"}, func(v *value) recipe {
		n := nodeCount(v)
		return recipe{fmt.Sprintf("n=%d", n), float64(n), 0, "", func(int64) *graph.Graph { return graph.Complete(n) }}
	}},
	"erdos_renyi": {[]string{"n", "p", "directed"}, func(v *value) recipe {
		n, p, directed := nodeCount(v), v.need("p", "0.1").float(0, 0, 1), v.get("directed").bool(false)
		edges := p * float64(n) * float64(n-1)
		if !directed {
			edges /= 2
		}
		return recipe{fmt.Sprintf("n=%d p=%g directed=%t", n, p, directed), float64(n), edges, "raise p",
			func(seed int64) *graph.Graph { return graph.ErdosRenyi(n, p, directed, seed) }}
	}},
	"watts_strogatz": {[]string{"n", "k", "rewire"}, func(v *value) recipe {
		n := v.need("n", "100").int(0, 3, graph.MaxNodes)
		k, rewire := v.need("k", "4").int(0, 2, min(n-1, 10_000)), v.need("rewire", "0.1").float(0, 0, 1)
		if k%2 == 1 {
			v.get("k").expected("even, as a node joins k/2 neighbours on each side")
		}
		return recipe{fmt.Sprintf("n=%d k=%d rewire=%g", n, k, rewire), float64(n), float64(n * k / 2), "raise k",
			func(seed int64) *graph.Graph { return graph.WattsStrogatz(n, k, rewire, seed) }}
	}},
	"barabasi_albert": {[]string{"n", "m"}, func(v *value) recipe {
		n := nodeCount(v)
		m := v.need("m", "3").int(0, 1, n-1)
		return recipe{fmt.Sprintf("n=%d m=%d", n, m), float64(n), float64((n - m) * m), "raise m",
			func(seed int64) *graph.Graph { return graph.BarabasiAlbert(n, m, seed) }}
	}},
	"lattice": {[]string{"rows", "columns", "periodic"}, func(v *value) recipe {
		rows, columns := v.need("rows", "10").int(0, 1, graph.MaxNodes), v.need("columns", "10").int(0, 1, graph.MaxNodes)
		periodic, n := v.get("periodic").bool(false), float64(rows*columns)
		return recipe{fmt.Sprintf("rows=%d columns=%d periodic=%t", rows, columns, periodic), n, 2 * n, "",
			func(int64) *graph.Graph { return graph.Lattice(rows, columns, periodic) }}
	}},
	"stochastic_block": {[]string{"sizes", "p_in", "p_out"}, func(v *value) recipe {
		pIn, pOut := v.need("p_in", "0.2").float(0, 0, 1), v.need("p_out", "0.01").float(0, 0, 1)
		var sizes []int
		var n, edges float64
		for _, item := range v.need("sizes", "[50, 50]").list() {
			sizes = append(sizes, item.int(0, 1, graph.MaxNodes))
			size := float64(sizes[len(sizes)-1])
			n, edges = n+size, edges+float64(pIn*size*(size-1)/2)+float64(pOut*size*n)
		}
		return recipe{fmt.Sprintf("sizes=%v p_in=%g p_out=%g", sizes, pIn, pOut), n, edges, "raise p_in or p_out",
			func(seed int64) *graph.Graph { return graph.StochasticBlock(sizes, pIn, pOut, seed) }}
	}},
}

func nodeCount(v *value) int { return v.need("n", "100").int(0, 2, graph.MaxNodes) }
