package config

import (
	"sync"

	"github.com/zealot-sim/zealot/engine/graph"
)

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
