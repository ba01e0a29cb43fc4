package ringer

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// drawRings fills b with rings. One random word makes a ring: the high half of a product picks the node, its low half
// is uniform again and picks the neighbour, and what is left of that gives the wait. Where that would leave the wait
// fewer than 40 bits, it gets a word of its own.
func drawRings(n *network.Network, b *Block, clocks []network.Clock, source *random.Source) {
	ownWord := len(clocks)*n.Widest > 1<<24
	if Accelerated {
		drawAMD64(b, clocks, n.Sources, source, ownWord)
		return
	}
	state, product := *source, 1.0
	for i := range process.BlockSize {
		var word uint64
		state, word = state.Next()
		which, rest := bits.Mul64(word, uint64(len(clocks)))
		c := &clocks[which]
		slot, rest := bits.Mul64(rest, uint64(uint32(c.Degree)))
		product *= random.Unit(rest)
		b.Node[i], b.source[i], b.Product[i] = c.Node, c.Offset+int32(slot), product
	}
	if ownWord {
		product = 1
		for i := range process.BlockSize {
			var word uint64
			state, word = state.Next()
			product *= random.Unit(word)
			b.Product[i] = product
		}
	}
	*source = state
}

// findSources turns the slots that drawRings left in b.source into nodes.
func findSources(n *network.Network, b *Block, source *random.Source) {
	switch sources := n.Sources; {
	case n.Clocks == nil:
		for i, slot := range &b.source {
			b.source[i] = hot.SkipSelf(slot, b.Node[i])
		}
	case n.Aliases == nil:
		for i, slot := range &b.source {
			b.source[i] = sources[slot]
		}
	default:
		for i, slot := range &b.source {
			b.source[i] = n.Aliases[slot].Resolve(source.Uint64())
		}
	}
}
