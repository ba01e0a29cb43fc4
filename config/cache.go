package config

import (
	"sync"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
)

// made is a network in memory.
type made struct {
	graph    *graph.Graph
	contacts *contact.List // nil unless its times count
}

// graphCache keeps the graphs made last, up to a total size, so that a sweep of large graphs fits in memory.
type graphCache struct {
	mutex  sync.Mutex
	graphs map[*Network]made
	order  []*Network
	size   int
}

func (c *graphCache) get(n *Network) (made, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if g, isThere := c.graphs[n]; isThere {
		return g, nil
	}
	g, err := n.make()
	if err == nil {
		c.put(n, g)
	}
	return g, err
}

// put needs the mutex, once the experiment has been loaded.
func (c *graphCache) put(n *Network, g made) {
	const mostSize = 40_000_000
	if c.graphs == nil {
		c.graphs = map[*Network]made{}
	}
	c.graphs[n] = g
	c.order = append(c.order, n)
	c.size += n.size()
	for c.size > mostSize && len(c.order) > 1 {
		oldest := c.order[0]
		c.order = c.order[1:]
		c.size -= oldest.size()
		delete(c.graphs, oldest)
	}
}
