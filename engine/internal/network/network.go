// Package network makes a graph ready for drawing a node's sources, and lets outsiders join it.
package network

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Clock is a node whose rings can change something, with the place of its sources in the adjacency arrays.
type Clock struct{ Node, Offset, Degree int32 }

// Network is a graph made ready for drawing a neighbour in constant time.
type Network struct {
	Graph   *graph.Graph // as it was before any node was added, unless it is complete
	Clocks  []Clock      // where each node's sources lie; nil for a complete graph
	Sources []int32
	Weights []float64    // nil without weights
	Aliases []draw.Alias // nil while all weights are equal
	Arcs    int          // the sources of all nodes together
	Widest  int          // the most sources that a node has

	Room []int32 // once nodes are added: how many sources fit in each node's place
}

// New lays a graph out for drawing sources.
func New(g *graph.Graph) *Network {
	n := Unweighted(g)
	_, _, n.Weights = g.Adjacency()
	// Equal weights are no weights, so a file that spells them out gives the events of one that does not.
	if slices.ContainsFunc(n.Weights, func(w float64) bool { return w != n.Weights[0] }) {
		n.buildAliases()
	}
	return n
}

// For is New for the graph of a model. If that has contacts, its weights count for nothing.
func For(g *graph.Graph, hasContacts bool) *Network {
	if hasContacts {
		return Unweighted(g)
	}
	return New(g)
}

// Unweighted is New with the weight 1 for every edge.
func Unweighted(g *graph.Graph) *Network {
	offsets, sources, _ := g.Adjacency()
	n := &Network{Graph: g, Sources: sources, Arcs: len(sources)}
	if g.IsComplete() {
		n.Widest = g.Len() - 1
		return n
	}
	n.Clocks = make([]Clock, g.Len())
	for v := range n.Clocks {
		n.Clocks[v] = Clock{Node: int32(v), Offset: offsets[v], Degree: offsets[v+1] - offsets[v]}
		n.Widest = max(n.Widest, int(n.Clocks[v].Degree))
	}
	return n
}

// Clock returns where a node's sources are.
func (n *Network) Clock(v int) Clock {
	if n.Clocks == nil {
		return Clock{int32(v), 0, int32(n.Graph.Len() - 1)}
	}
	return n.Clocks[v]
}

// SourcesOf returns whom a node hears, and their weights or nil. A complete graph lists none.
func (n *Network) SourcesOf(v int32) ([]int32, []float64) {
	if n.Clocks == nil {
		return nil, nil
	}
	start, end := n.Clocks[v].Offset, n.Clocks[v].Offset+n.Clocks[v].Degree
	if n.Weights == nil {
		return n.Sources[start:end], nil
	}
	return n.Sources[start:end], n.Weights[start:end]
}

// WeightAt reads a list of weights that is nil if all are 1.
func WeightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// UnitWeight returns the weight of every edge, in a network that has no aliases.
func (n *Network) UnitWeight() float64 {
	if len(n.Weights) == 0 {
		return 1
	}
	return n.Weights[0]
}

// TotalWeight returns the weight of all of a node's sources.
func (n *Network) TotalWeight(v int32) (total float64) {
	if n.Aliases == nil {
		return float64(float64(n.Clock(int(v)).Degree) * n.UnitWeight())
	}
	_, weights := n.SourcesOf(v)
	for _, weight := range weights {
		total += weight
	}
	return total
}

// Neighbour draws one of the sources of a node that has some.
func (n *Network) Neighbour(c Clock, source *random.Source) int32 {
	slot := c.Offset + int32(source.Below(int(c.Degree)))
	switch {
	case n.Clocks == nil:
		return hot.SkipSelf(slot, c.Node)
	case n.Aliases == nil:
		return n.Sources[slot]
	}
	return n.Aliases[slot].Resolve(source.Uint64())
}

func (n *Network) buildAliases() {
	n.Aliases = make([]draw.Alias, len(n.Sources))
	var b draw.AliasBuilder
	for _, c := range n.Clocks {
		n.buildAliasesOf(c, &b)
	}
}

// buildAliasesOf makes the table of one node's sources.
func (n *Network) buildAliasesOf(c Clock, b *draw.AliasBuilder) {
	sources, weights := n.SourcesOf(c.Node)
	b.Fill(n.Aliases[c.Offset:c.Offset+c.Degree], sources, weights)
}

// Persuasion returns each node's sources, with the chance that a ring of each goes to that node.
func (n *Network) Persuasion() func(v int) ([]int32, []float64) {
	leaving := make([]float64, len(n.Clocks))
	for _, c := range n.Clocks {
		sources, weights := n.SourcesOf(c.Node)
		for i, u := range sources {
			leaving[u] += WeightAt(weights, i)
		}
	}

	var chances []float64
	return func(v int) ([]int32, []float64) {
		sources, weights := n.SourcesOf(int32(v))
		chances = chances[:0]
		for i, u := range sources {
			chances = append(chances, WeightAt(weights, i)/leaving[u])
		}
		return sources, chances
	}
}
