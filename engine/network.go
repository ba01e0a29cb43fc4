package engine

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// network is a graph made ready for drawing a neighbour in constant time.
type network struct {
	graph   *graph.Graph // as it was before any node was added, unless it is complete
	clocks  []clock      // where each node's sources lie; nil for a complete graph
	sources []int32
	weights []float64 // nil without weights
	aliases []alias   // nil while all weights are equal
	arcs    int       // the sources of all nodes together
	widest  int       // the most sources that a node has

	room []int32 // once nodes are added: how many sources fit in each node's place
}

func newNetwork(g *graph.Graph) *network {
	offsets, sources, weights := g.Adjacency()
	n := &network{graph: g, sources: sources, weights: weights, arcs: len(sources)}
	if g.IsComplete() {
		n.widest = g.Len() - 1
		return n
	}
	n.clocks = make([]clock, g.Len())
	for v := range n.clocks {
		n.clocks[v] = clock{node: int32(v), offset: offsets[v], degree: offsets[v+1] - offsets[v]}
		n.widest = max(n.widest, int(n.clocks[v].degree))
	}
	// Equal weights are no weights, so a file that spells them out gives the events of one that does not.
	if slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }) {
		n.buildAliases()
	}
	return n
}

func (n *network) clock(v int) clock {
	if n.clocks == nil {
		return clock{int32(v), 0, int32(n.graph.Len() - 1)}
	}
	return n.clocks[v]
}

// sourcesOf returns whom a node hears, and their weights or nil. A complete graph lists none.
func (n *network) sourcesOf(v int32) ([]int32, []float64) {
	if n.clocks == nil {
		return nil, nil
	}
	start, end := n.clocks[v].offset, n.clocks[v].offset+n.clocks[v].degree
	if n.weights == nil {
		return n.sources[start:end], nil
	}
	return n.sources[start:end], n.weights[start:end]
}

// weightAt reads a list of weights that is nil if all are 1.
func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// unitWeight returns the weight of every edge, in a network that has no aliases.
func (n *network) unitWeight() float64 {
	if len(n.weights) == 0 {
		return 1
	}
	return n.weights[0]
}

// totalWeight returns the weight of all of a node's sources.
func (n *network) totalWeight(v int32) (total float64) {
	if n.aliases == nil {
		return float64(float64(n.clock(int(v)).degree) * n.unitWeight())
	}
	_, weights := n.sourcesOf(v)
	for _, weight := range weights {
		total += weight
	}
	return total
}

// drawRings fills b with rings. One random word makes a ring: the high half of a product picks the node, its low half
// is uniform again and picks the neighbour, and what is left of that gives the wait. Where that would leave the wait
// fewer than 40 bits, it gets a word of its own.
func (n *network) drawRings(b *block, clocks []clock, source *random.Source) {
	ownWord := len(clocks)*n.widest > 1<<24
	if accelerated {
		drawAMD64(b, clocks, n.sources, source, ownWord)
		return
	}
	state, product := *source, 1.0
	for i := range blockSize {
		var word uint64
		state, word = state.Next()
		which, rest := bits.Mul64(word, uint64(len(clocks)))
		c := &clocks[which]
		slot, rest := bits.Mul64(rest, uint64(uint32(c.degree)))
		product *= random.Unit(rest)
		b.node[i], b.source[i], b.product[i] = c.node, c.offset+int32(slot), product
	}
	if ownWord {
		product = 1
		for i := range blockSize {
			var word uint64
			state, word = state.Next()
			product *= random.Unit(word)
			b.product[i] = product
		}
	}
	*source = state
}

// findSources turns the slots that drawRings left in b.source into nodes.
func (n *network) findSources(b *block, source *random.Source) {
	switch sources := n.sources; {
	case n.clocks == nil:
		for i, slot := range &b.source {
			b.source[i] = skipSelf(slot, b.node[i])
		}
	case n.aliases == nil:
		for i, slot := range &b.source {
			b.source[i] = sources[slot]
		}
	default:
		for i, slot := range &b.source {
			b.source[i] = n.aliases[slot].resolve(source.Uint64())
		}
	}
}

// skipSelf maps 0..n-2 to the nodes other than node.
func skipSelf(slot, node int32) int32 { return slot + 1 + (slot-node)>>31 }

// neighbour draws one of the sources of a node that has some.
func (n *network) neighbour(c clock, source *random.Source) int32 {
	slot := c.offset + int32(source.Below(int(c.degree)))
	switch {
	case n.clocks == nil:
		return skipSelf(slot, c.node)
	case n.aliases == nil:
		return n.sources[slot]
	}
	return n.aliases[slot].resolve(source.Uint64())
}
