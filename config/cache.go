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
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if g := c.graphs[n]; g != nil {
		return g, nil
	}
	g, err := n.make()
	if err == nil {
		c.put(n, g)
	}
	return g, err
}

// put needs the mutex, once the experiment has been loaded.
func (c *graphCache) put(n *Network, g *graph.Graph) {
	const mostSize = 40_000_000
	if c.graphs == nil {
		c.graphs = map[*Network]*graph.Graph{}
	}
	c.graphs[n] = g
	c.order = append(c.order, n)
	c.size += n.Nodes + n.StoredEdges
	for c.size > mostSize && len(c.order) > 1 {
		oldest := c.order[0]
		c.order = c.order[1:]
		c.size -= oldest.Nodes + oldest.StoredEdges
		delete(c.graphs, oldest)
	}
}
