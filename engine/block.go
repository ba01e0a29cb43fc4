package engine

import (
	"sort"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// block holds a batch of rings. Each stage is its own short loop without unpredictable branches, so that on a large
// graph the processor overlaps the cache misses of many rings. Applying the rings moves those that change an opinion to
// the front.
//
// The time of ring i is -log(product[i]) mean waits after the block's start, where product is the running product of
// uniform numbers. So only the rings that change an opinion pay for a logarithm.
type block struct {
	product           [blockSize]float64
	node, source      [blockSize]int32
	previous, opinion [blockSize]byte
}

// ringsBefore returns how many rings come within limit mean waits, and the span of the whole block.
func (b *block) ringsBefore(limit float64) (rings int, span float64) {
	span = random.NegativeLog(b.product[blockSize-1])
	if span < limit {
		return blockSize, span
	}
	return sort.Search(blockSize, func(i int) bool { return random.NegativeLog(b.product[i]) >= limit }), span
}

// keep moves a ring to its place among the changes, which is never after its own.
func (b *block) keep(change, ring int, source int32, was, is byte) {
	k := uint8(change)
	b.product[k], b.node[k], b.source[k], b.previous[k], b.opinion[k] = b.product[ring], b.node[ring], source, was, is
}

// record appends the block's changes to out, with products in place of times, and returns N1 after them.
func (b *block) record(changes int, out *Events, n1 int32) int32 {
	first := len(out.T)
	out.grow(first+changes, 8)
	copy(out.T[first:], b.product[:changes])
	copy(out.Node[first:], b.node[:changes])
	copy(out.Source[first:], b.source[:changes])
	return out.setOpinions(first, &b.previous, &b.opinion, n1)
}

// oneIf lets a loop advance without a branch, where the outcome is random and would be mispredicted.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
