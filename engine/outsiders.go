package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
)

// addOutsiders adds nodes. Whoever hears an added node's twin hears that node with the same weight, and the
// twin hears it with the mean of its own weights.
func (s *Simulator) addOutsiders(turn Turn, out *Events) error {
	first := len(s.conversions)
	for range turn.Count {
		node := int32(len(s.opinion))
		twin := int32(s.random.Below(s.model.Graph.Len()))
		s.opinion = append(s.opinion, None)
		s.held = append(s.held, None)
		s.stubbornness = append(s.stubbornness, 0)
		s.twins = append(s.twins, twin)
		s.setNode(out, turn.conversion(node, twin))
	}

	switch {
	case s.model.Graph.IsComplete():
		s.network = newNetwork(graph.Complete(len(s.opinion)))
		s.stepper = s.stepperFor(s.network)
		return nil
	case s.network == s.origin:
		s.network = s.origin.growable()
		s.stepper = s.stepperFor(s.network)
	}
	if s.audiences == nil {
		s.audiences = s.model.Graph.Reversed()
	}
	return s.network.add(s.conversions[first:], s.audiences)
}

// present returns the graph as it now stands.
func (n *network) present() *graph.Graph {
	if n.room == nil {
		return n.graph
	}
	return directedGraph(len(n.clocks), func(v int) ([]int32, []float64) { return n.sourcesOf(int32(v)) })
}

func directedGraph(nodes int, sourcesOf func(v int) ([]int32, []float64)) *graph.Graph {
	var edges graph.Edges
	for v := range nodes {
		sources, weights := sourcesOf(v)
		edges.From = append(edges.From, sources...)
		edges.To = append(edges.To, slices.Repeat([]int32{int32(v)}, len(sources))...)
		edges.Weights = append(edges.Weights, weights...)
	}
	return graph.New(nodes, edges, true)
}

// growable returns a copy of a network to which nodes can be added.
func (n *network) growable() *network {
	copied := *n
	copied.clocks = slices.Clone(n.clocks)
	copied.sources = slices.Clone(n.sources)
	copied.weights = slices.Clone(n.weights)
	copied.aliases = slices.Clone(n.aliases)
	copied.room = make([]int32, len(n.clocks))
	for v, c := range n.clocks {
		copied.room[v] = c.degree
	}
	return &copied
}

// add links new nodes into the network. Its cost follows their audiences, not the size of the graph.
func (n *network) add(nodes []Conversion, audiences *graph.Graph) error {
	_, original, _ := n.graph.Adjacency()
	edges := n.graph.EdgeCount() + n.arcs - len(original)
	for _, c := range nodes {
		edges += n.graph.Degree(int(c.Twin)) + 1
	}
	if edges > graph.MaxEdges {
		return fmt.Errorf("the added nodes would give the graph %d edges, and the limit is %d; add fewer", edges, graph.MaxEdges)
	}

	const mostSlots = math.MaxInt32 - 3*graph.MaxEdges/2 // one more node may move every source once
	changed := map[int32]bool{}
	hear := func(v, source int32, weight float64) {
		n.hear(v, source, weight)
		if n.weights != nil {
			changed[v] = true
		}
	}
	for _, c := range nodes {
		n.clocks = append(n.clocks, clock{node: c.Node})
		n.room = append(n.room, 0)
		listeners, weights := audiences.Sources(int(c.Twin))
		for i, v := range listeners {
			hear(v, c.Node, weightAt(weights, i))
		}
		hear(c.Twin, c.Node, n.graph.MeanWeight(int(c.Twin)))
		if len(n.sources) > mostSlots {
			return errors.New("the added nodes' edges do not fit in memory; add fewer")
		}
	}
	n.updateAliases(changed)
	return nil
}

// hear gives node v one more source. If its place is full, its sources move to the end, with room for a quarter more.
func (n *network) hear(v, source int32, weight float64) {
	c := &n.clocks[v]
	if c.degree == n.room[v] {
		n.room[v] += c.degree/4 + 4
		offset := len(n.sources)
		n.sources = relocated(n.sources, *c, n.room[v])
		if n.weights != nil {
			n.weights = relocated(n.weights, *c, n.room[v])
		}
		c.offset = int32(offset)
	}
	n.sources[c.offset+c.degree] = source
	if n.weights != nil {
		n.weights[c.offset+c.degree] = weight
	}
	c.degree++
	n.arcs++
	n.widest = max(n.widest, int(c.degree))
}

func relocated[T any](all []T, c clock, room int32) []T {
	all = append(all, all[c.offset:c.offset+c.degree]...)
	return append(all, make([]T, room-c.degree)...)
}

// updateAliases takes the nodes whose sources have changed, in any order.
func (n *network) updateAliases(changed map[int32]bool) {
	if n.aliases != nil {
		n.aliases = resized(n.aliases, len(n.sources))
		var b aliasBuilder
		for v := range changed {
			b.build(n, n.clocks[v])
		}
		return
	}
	for v := range changed {
		_, weights := n.sourcesOf(v)
		if slices.ContainsFunc(weights, func(w float64) bool { return w != n.weights[0] }) {
			n.buildAliases()
			return
		}
	}
}
