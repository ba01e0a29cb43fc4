package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/disk"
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

func shortDigest(s string) string { return disk.Sum([]byte(s))[:8] }

func (l *loader) network(v *value, seed int64) *Network {
	if v.tag != "!!map" {
		v.expected("a mapping, such as {model: complete, n: 100} or {file: edges.csv}")
	}
	if v.get("file") != nil {
		return l.fileNetwork(v)
	}
	families := slices.Sorted(maps.Keys(generators))
	if v.get("model") == nil {
		v.only("model", "file", "n", "p", "k", "m", "rewire", "rows", "columns", "sizes", "p_in", "p_out").oneOf("model", "file")
	}
	family := v.get("model").word("", families...)
	r := generators[family].read(v.only(slices.Concat([]string{"model"}, generators[family].keys, []string{"connected", "component"})...))
	if r.nodes < 2 || r.nodes > graph.MaxNodes || r.edges > graph.MaxEdges {
		v.fail("this graph has %.0f nodes and about %.0f edges; keep it within the limits of 2 to %d nodes and %d edges",
			r.nodes, r.edges, graph.MaxNodes, graph.MaxEdges)
	}
	largest := v.get("component").word("all", "all", "largest") == "largest"
	connected := v.get("connected").bool(!largest) && r.remedy != ""
	if r.remedy == "" {
		seed = 0
	}
	key := fmt.Sprintf("%s %s seed=%d connected=%t largest=%t", family, r.describe, seed, connected, largest)
	return l.share(key, family, family+" "+r.describe, func(*Network) (g *graph.Graph, err error) {
		defer catch(&err)
		attempts := int(min(max(2e7/(r.nodes+r.edges), 3), 1000))
		for attempt := range int64(attempts) {
			if connected && r.edges < r.nodes/2 && r.nodes > 1000 {
				break // far too few edges
			}
			// The stride keeps the attempts of nearby seeds apart.
			if g = r.draw(seed + attempt*0x1e3779b97f4a7c15); largest {
				return g.LargestComponent(), nil
			} else if !connected || family == "barabasi_albert" || g.Connected() {
				return g, nil
			}
		}
		v.fail("%s with %s gives no connected graph in up to %d draws; %s, or set `connected: false`", family, r.describe, attempts, r.remedy)
		return nil, nil
	})
}

// share returns the network with the given key, and makes it if it is new.
func (l *loader) share(key, family, title string, build func(*Network) (*graph.Graph, error)) *Network {
	if known := l.networks[key]; known != nil {
		return known
	}
	n := &Network{ID: family + "-" + disk.Sum([]byte(key))[:12], Family: family, Description: title, cache: &l.cache}
	n.make = func() (*graph.Graph, error) { return build(n) }
	g, err := n.Graph()
	if err != nil {
		panic(fault{err})
	}
	n.make = func() (*graph.Graph, error) { return build(new(Network)) }
	_, sources, _ := g.Adjacency()
	n.Nodes, n.StoredEdges, n.Connected = g.Len(), len(sources), family == "barabasi_albert" || g.Connected()
	n.Description = strings.TrimSuffix(n.Description, " directed=false") + fmt.Sprintf(": %s nodes, %s edges", humanize.Comma(int64(g.Len())), humanize.Comma(int64(g.EdgeCount())))
	l.networks[key], l.Networks = n, append(l.Networks, n)
	return n
}

// graphCache keeps the graphs made last, up to a total size, so that a sweep of large graphs fits in memory.
type graphCache struct {
	mutex  sync.Mutex
	graphs map[*Network]*graph.Graph
	order  []*Network
	size   int
}

func (c *graphCache) get(n *Network) (*graph.Graph, error) {
	const mostSize = 40_000_000
	size := func(g *graph.Graph) int { _, sources, _ := g.Adjacency(); return g.Len() + len(sources) }
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if g := c.graphs[n]; g != nil {
		return g, nil
	}
	g, err := n.make()
	if err != nil {
		return nil, err
	}
	if c.graphs == nil {
		c.graphs = map[*Network]*graph.Graph{}
	}
	c.graphs[n], c.order, c.size = g, append(c.order, n), c.size+size(g)
	for ; c.size > mostSize && len(c.order) > 1; c.order = c.order[1:] {
		c.size -= size(c.graphs[c.order[0]])
		delete(c.graphs, c.order[0])
	}
	return g, nil
}
