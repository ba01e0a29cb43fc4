package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/disk"
)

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

// Network is a graph that one or more scenarios share.
type Network struct {
	ID          string
	Family      string // the generator's name, or "file"
	Description string
	Warnings    []string
	Nodes       int
	StoredEdges int // its rows in the table edges
	Connected   bool

	make  func() (*graph.Graph, error)
	cache *graphCache
}

// Graph returns the graph, which it makes again if it has left the cache.
func (n *Network) Graph() (*graph.Graph, error) { return n.cache.get(n) }
