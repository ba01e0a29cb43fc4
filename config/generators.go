package config

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/graph"
)

// recipe is a checked way to generate a graph.
type recipe struct {
	parameters   string // all of them; it is part of the graph's id, and so never changes
	nodes, edges float64
	random       bool
	columns      int    // of a lattice
	toConnect    string // how to make a random graph likelier to be connected
	draw         func(seed int64) *graph.Graph
}

type generator struct {
	keys []string
	read func(*value) recipe
}

var generators = map[string]generator{
	"complete":         {[]string{"n"}, readComplete},
	"erdos_renyi":      {[]string{"n", "p", "mean_degree", "directed"}, readErdosRenyi},
	"watts_strogatz":   {[]string{"n", "k", "rewire"}, readWattsStrogatz},
	"barabasi_albert":  {[]string{"n", "m"}, readBarabasiAlbert},
	"random_regular":   {[]string{"n", "k"}, readRandomRegular},
	"power_law":        {[]string{"n", "exponent", "min_degree", "max_degree"}, readPowerLaw},
	"lattice":          {[]string{"rows", "columns", "periodic"}, readLattice},
	"stochastic_block": {[]string{"sizes", "p_in", "p_out"}, readStochasticBlock},
}

func nodeCount(v *value) int { return v.need("n", "100").int(0, 2, graph.MaxNodes) }

func readComplete(v *value) recipe {
	n := nodeCount(v)
	return recipe{
		parameters: fmt.Sprintf("n=%d", n),
		nodes:      float64(n),
		draw:       func(int64) *graph.Graph { return graph.Complete(n) },
	}
}

func readErdosRenyi(v *value) recipe {
	n := nodeCount(v)
	p, toConnect := v.get("p").float(0, 0, 1), "raise p"
	if v.oneOf("p", "mean_degree") == "mean_degree" {
		p, toConnect = v.get("mean_degree").float(0, 0, float64(n-1))/float64(n-1), "raise mean_degree"
	}
	directed := v.get("directed").bool(false)
	edges := p * float64(n) * float64(n-1)
	if !directed {
		edges /= 2
	}
	return recipe{
		parameters: fmt.Sprintf("n=%d p=%g directed=%t", n, p, directed),
		nodes:      float64(n),
		edges:      edges,
		random:     true,
		toConnect:  toConnect,
		draw:       func(seed int64) *graph.Graph { return graph.ErdosRenyi(n, p, directed, seed) },
	}
}

func readWattsStrogatz(v *value) recipe {
	n := v.need("n", "100").int(0, 3, graph.MaxNodes)
	k := v.need("k", "4").int(0, 2, min(n-1, 10_000))
	rewire := v.need("rewire", "0.1").float(0, 0, 1)
	if k%2 == 1 {
		v.get("k").expected("even, as a node joins k/2 neighbours on each side")
	}
	return recipe{
		parameters: fmt.Sprintf("n=%d k=%d rewire=%g", n, k, rewire),
		nodes:      float64(n),
		edges:      float64(n * k / 2),
		random:     true,
		toConnect:  "raise k",
		draw:       func(seed int64) *graph.Graph { return graph.WattsStrogatz(n, k, rewire, seed) },
	}
}

func readBarabasiAlbert(v *value) recipe {
	n := nodeCount(v)
	m := v.need("m", "3").int(0, 1, n-1)
	return recipe{
		parameters: fmt.Sprintf("n=%d m=%d", n, m),
		nodes:      float64(n),
		edges:      float64((n - m) * m),
		random:     true,
		toConnect:  "raise m",
		draw:       func(seed int64) *graph.Graph { return graph.BarabasiAlbert(n, m, seed) },
	}
}

func readRandomRegular(v *value) recipe {
	n := nodeCount(v)
	k := v.need("k", "4").int(0, 1, n-1)
	if n*k%2 == 1 {
		v.get("k").fail("%d nodes of degree %d leave one end of an edge over; make n or k even", n, k)
	}
	return recipe{
		parameters: fmt.Sprintf("n=%d k=%d", n, k),
		nodes:      float64(n),
		edges:      float64(n * k / 2),
		random:     true,
		toConnect:  "raise k to 3 or more",
		draw:       func(seed int64) *graph.Graph { return graph.RandomRegular(n, k, seed) },
	}
}

func readPowerLaw(v *value) recipe {
	n := v.need("n", "100").int(0, 3, graph.MaxNodes)
	exponent := v.need("exponent", "2.5").float(0, 1.5, 10)
	least := v.need("min_degree", "2").int(0, 1, n-2)
	most := v.get("max_degree").int(n-1, least+1, n-1)

	meanDegree := 2 * math.Sqrt(float64(least*most)) // roughly, and rather too much
	if exponent >= 2 {
		meanDegree = float64(least) * min(20, (exponent-1)/(exponent-2))
	}
	return recipe{
		parameters: fmt.Sprintf("n=%d exponent=%g min_degree=%d max_degree=%d", n, exponent, least, most),
		nodes:      float64(n),
		edges:      float64(float64(n) * min(meanDegree, float64(most)) / 2),
		random:     true,
		toConnect:  "raise min_degree",
		draw:       func(seed int64) *graph.Graph { return graph.PowerLaw(n, exponent, least, most, seed) },
	}
}

func readLattice(v *value) recipe {
	rows := v.need("rows", "10").int(0, 1, graph.MaxNodes)
	columns := v.need("columns", "10").int(0, 1, graph.MaxNodes)
	periodic := v.get("periodic").bool(false)
	return recipe{
		parameters: fmt.Sprintf("rows=%d columns=%d periodic=%t", rows, columns, periodic),
		nodes:      float64(rows * columns),
		edges:      float64(2 * rows * columns),
		columns:    columns,
		draw:       func(int64) *graph.Graph { return graph.Lattice(rows, columns, periodic) },
	}
}

func readStochasticBlock(v *value) recipe {
	pIn := v.need("p_in", "0.2").float(0, 0, 1)
	pOut := v.need("p_out", "0.01").float(0, 0, 1)
	var sizes []int
	var nodes, edges float64
	for _, item := range v.need("sizes", "[50, 50]").list() {
		sizes = append(sizes, item.int(0, 1, graph.MaxNodes))
		size := float64(sizes[len(sizes)-1])
		edges = edges + float64(pIn*size*(size-1)/2) + float64(pOut*size*nodes)
		nodes += size
	}
	return recipe{
		parameters: fmt.Sprintf("sizes=%v p_in=%g p_out=%g", sizes, pIn, pOut),
		nodes:      nodes,
		edges:      edges,
		random:     true,
		toConnect:  "raise p_in or p_out",
		draw:       func(seed int64) *graph.Graph { return graph.StochasticBlock(sizes, pIn, pOut, seed) },
	}
}

// drawConnected draws until the graph is connected, fewer times the larger it is. It returns nil if none is.
func (r recipe) drawConnected(seed int64) (g *graph.Graph, draws int) {
	const stride = 0x1e3779b97f4a7c15 // keeps the draws of nearby seeds apart
	draws = int(min(max(2e7/(r.nodes+r.edges), 3), 1000))
	if r.edges < r.nodes/2 && r.nodes > 1000 { // far too few edges
		return nil, draws
	}
	for i := range int64(draws) {
		if g := r.draw(seed + i*stride); g.Connected() {
			return g, draws
		}
	}
	return nil, draws
}
