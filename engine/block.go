package engine

import (
	"encoding/binary"
	"math/bits"
	"sort"

	"github.com/zealot-sim/zealot/internal/random"
)

// block holds a batch of rings. Each stage is its own short loop without unpredictable branches, so that on a large
// graph the processor overlaps the cache misses of many rings.
//
// The time of ring i is -log(product[i]) mean waits after the block's start, where product is the running product of
// uniform numbers. So only the rings that change an opinion pay for a logarithm.
type block struct {
	rest              [blockSize]uint64 // the random bits that the node and its neighbour have left
	product           [blockSize]float64
	node, source      [blockSize]int32
	previous, opinion [blockSize]byte
	changed           [blockSize / 64]uint64 // a bit for each ring
	unanimous         int                    // under applyRule, the first change that made all agree, or None
}

// advance draws a block and applies the rings within limit mean waits. It appends their changes to out, with products
// in place of times, and returns N1 after them and the span of the whole block.
func (b *block) advance(s *Simulator, out *Events, limit float64) (n1 int32, span float64) {
	s.network.drawRings(b, s.clocks, &s.random)
	rings, span := b.ringsBefore(limit)
	if s.plain {
		s.network.findSources(b, &s.random)
		b.copyOpinions(rings, s.opinion)
	} else {
		s.applyRule(rings)
	}
	return b.record(out, s.n1), span
}

// ringsBefore returns how many rings come within limit mean waits, and the span of the whole block.
func (b *block) ringsBefore(limit float64) (rings int, span float64) {
	if span = random.NegativeLog(b.product[blockSize-1]); span < limit {
		return blockSize, span
	}
	return sort.Search(blockSize, func(i int) bool { return random.NegativeLog(b.product[i]) >= limit }), span
}

// copyOpinions applies the voter rule to the first rings.
func (b *block) copyOpinions(rings int, opinion []int8) {
	for i, node := range b.node[:rings] {
		next := opinion[b.source[i]]
		b.previous[i], b.opinion[i] = byte(opinion[node]), byte(next)
		opinion[node] = next
	}
	copy(b.previous[rings:], b.opinion[rings:])
	for w := range b.changed {
		var mask uint64
		for i := 0; i < 64; i += 8 {
			// Opinions are below 128, so adding 127 sets the top bit of each byte that differs. The product gathers those.
			differ := binary.LittleEndian.Uint64(b.previous[w*64+i:]) ^ binary.LittleEndian.Uint64(b.opinion[w*64+i:])
			mask = mask>>8 | (differ+0x7f7f7f7f7f7f7f7f)&0x8080808080808080*0x0002040810204081&(255<<56)
		}
		b.changed[w] = mask
	}
}

// record appends the block's changes to out, with products in place of times, and returns N1 after them.
func (b *block) record(out *Events, n1 int32) int32 {
	var rings [blockSize]uint8
	changes := 0
	for w, mask := range &b.changed {
		for ; mask != 0; mask &= mask - 1 {
			rings[uint8(changes)] = uint8(w*64 + bits.TrailingZeros64(mask))
			changes++
		}
	}
	first := len(out.T)
	out.resize(first + changes)
	times, nodes, sources := out.T[first:][:changes], out.Node[first:][:changes], out.Source[first:][:changes]
	for i, ring := range rings[:changes] {
		times[i], nodes[i], sources[i] = b.product[ring], b.node[ring], b.source[ring]
	}
	previous, opinions, ones := out.Previous[first:][:changes], out.Opinion[first:][:changes], out.N1[first:][:changes]
	for i, ring := range rings[:changes] {
		was, is := b.previous[ring], b.opinion[ring]
		n1 += isOne[is] - isOne[was]
		previous[i], opinions[i], ones[i] = int32(was), int32(is), n1
	}
	return n1
}

var isOne = [256]int32{1: 1}
