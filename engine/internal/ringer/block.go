package ringer

import (
	"sort"

	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Block holds a batch of rings. Each stage is its own short loop without unpredictable branches, so that on a large
// graph the processor overlaps the cache misses of many rings. Applying the rings moves those that change an opinion to
// the front.
//
// The time of ring i is -log(product[i]) mean waits after the block's start, where product is the running product of
// uniform numbers. So only the rings that change an opinion pay for a logarithm.
type Block struct {
	Product           [process.BlockSize]float64
	Node, source      [process.BlockSize]int32
	previous, opinion [process.BlockSize]byte
}

// RingsBefore returns how many rings come within limit mean waits, and the span of the whole block.
func (b *Block) RingsBefore(limit float64) (rings int, span float64) {
	span = random.NegativeLog(b.Product[process.BlockSize-1])
	if span < limit {
		return process.BlockSize, span
	}
	return sort.Search(process.BlockSize, func(i int) bool { return random.NegativeLog(b.Product[i]) >= limit }), span
}

// Keep moves a ring to its place among the changes, which is never after its own.
func (b *Block) Keep(change, ring int, source int32, was, is byte) {
	k := uint8(change)
	b.Product[k], b.Node[k], b.source[k], b.previous[k], b.opinion[k] = b.Product[ring], b.Node[ring], source, was, is
}

// Record appends the block's changes to out, with products in place of times, and returns N1 after them.
func (b *Block) Record(changes int, out *process.Events, n1 int32) int32 {
	first := len(out.T)
	out.Grow(first+changes, 8)
	copy(out.T[first:], b.Product[:changes])
	copy(out.Node[first:], b.Node[:changes])
	copy(out.Source[first:], b.source[:changes])
	return setOpinions(out, first, &b.previous, &b.opinion, n1)
}

// setOpinions fills Previous, Opinion and N1 from row first on, and returns N1 after the last. The columns need room for
// eight rows more.
func setOpinions(e *process.Events, first int, previous, opinion *[process.BlockSize]byte, n1 int32) int32 {
	ones := e.N1[first:]
	if Accelerated && len(ones) > 0 {
		opinionsAVX2((*asmEvents)(e), first, len(ones), previous, opinion, n1)
		return ones[len(ones)-1]
	}
	for i := range ones {
		n1 += process.IsOne[opinion[i]] - process.IsOne[previous[i]]
		e.Previous[first+i], e.Opinion[first+i], ones[i] = int32(previous[i]), int32(opinion[i]), n1
	}
	return n1
}
