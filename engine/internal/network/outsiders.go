package network

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// Present returns the graph as it now stands.
func (n *Network) Present() *graph.Graph {
	if n.Room == nil {
		return n.Graph
	}
	return DirectedGraph(len(n.Clocks), func(v int) ([]int32, []float64) { return n.SourcesOf(int32(v)) })
}

// DirectedGraph makes a graph from each node's sources and their weights.
func DirectedGraph(nodes int, sourcesOf func(v int) ([]int32, []float64)) *graph.Graph {
	var edges graph.Edges
	for v := range nodes {
		sources, weights := sourcesOf(v)
		edges.From = append(edges.From, sources...)
		edges.To = append(edges.To, slices.Repeat([]int32{int32(v)}, len(sources))...)
		edges.Weights = append(edges.Weights, weights...)
	}
	return graph.New(nodes, edges, true)
}

// Growable returns a copy of a network to which nodes can be added.
func (n *Network) Growable() *Network {
	copied := *n
	copied.Clocks = slices.Clone(n.Clocks)
	copied.Sources = slices.Clone(n.Sources)
	copied.Weights = slices.Clone(n.Weights)
	copied.Aliases = slices.Clone(n.Aliases)
	copied.Room = make([]int32, len(n.Clocks))
	for v, c := range n.Clocks {
		copied.Room[v] = c.Degree
	}
	return &copied
}

// Add links a new node into the network for each of some twins. Its cost follows their audiences, not the size of the graph.
func (n *Network) Add(twins []int32, audiences *graph.Graph) error {
	_, original, _ := n.Graph.Adjacency()
	edges := n.Graph.EdgeCount() + n.Arcs - len(original)
	for _, twin := range twins {
		edges += n.Graph.Degree(int(twin)) + 1
	}
	if edges > graph.MaxEdges {
		return fmt.Errorf("the added nodes would give the graph %d edges, and the limit is %d; add fewer", edges, graph.MaxEdges)
	}

	const mostSlots = math.MaxInt32 - 3*graph.MaxEdges/2 // one more node may move every source once
	changed := map[int32]bool{}
	hear := func(v, source int32, weight float64) {
		n.hear(v, source, weight)
		if n.Weights != nil {
			changed[v] = true
		}
	}
	for _, twin := range twins {
		node := int32(len(n.Clocks))
		n.Clocks = append(n.Clocks, Clock{Node: node})
		n.Room = append(n.Room, 0)
		listeners, weights := audiences.Sources(int(twin))
		for i, v := range listeners {
			hear(v, node, WeightAt(weights, i))
		}
		hear(twin, node, n.Graph.MeanWeight(int(twin)))
		if len(n.Sources) > mostSlots {
			return errors.New("the added nodes' edges do not fit in memory; add fewer")
		}
	}
	n.updateAliases(changed)
	return nil
}

// hear gives node v one more source. If its place is full, its sources move to the end, with room for a quarter more.
func (n *Network) hear(v, source int32, weight float64) {
	c := &n.Clocks[v]
	if c.Degree == n.Room[v] {
		n.Room[v] += c.Degree/4 + 4
		offset := len(n.Sources)
		n.Sources = relocated(n.Sources, *c, n.Room[v])
		if n.Weights != nil {
			n.Weights = relocated(n.Weights, *c, n.Room[v])
		}
		c.Offset = int32(offset)
	}
	n.Sources[c.Offset+c.Degree] = source
	if n.Weights != nil {
		n.Weights[c.Offset+c.Degree] = weight
	}
	c.Degree++
	n.Arcs++
	n.Widest = max(n.Widest, int(c.Degree))
}

func relocated[T any](all []T, c Clock, room int32) []T {
	all = append(all, all[c.Offset:c.Offset+c.Degree]...)
	return append(all, make([]T, room-c.Degree)...)
}

// updateAliases takes the nodes whose sources have changed, in any order.
func (n *Network) updateAliases(changed map[int32]bool) {
	if n.Aliases != nil {
		n.Aliases = hot.Resized(n.Aliases, len(n.Sources))
		var b draw.AliasBuilder
		for v := range changed {
			n.buildAliasesOf(n.Clocks[v], &b)
		}
		return
	}
	for v := range changed {
		_, weights := n.SourcesOf(v)
		if slices.ContainsFunc(weights, func(w float64) bool { return w != n.Weights[0] }) {
			n.buildAliases()
			return
		}
	}
}
