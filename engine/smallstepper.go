package engine

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// mostSmallNodes is the number of nodes that fit in a byte.
const mostSmallNodes = 256

// smallStepper does the work of voterStepper on an unweighted graph whose nodes fit in a byte, and draws the very same
// events. Such a graph has no cache misses to overlap, so one fused loop, whose indices need no bounds checks, is faster.
type smallStepper struct {
	clockwork
	small small
}

// small is the memory of the fused loop.
type small struct {
	clocks  [mostSmallNodes]smallClock
	sources [mostSmallNodes * mostSmallNodes]uint8
	offsets [mostSmallNodes]uint16

	// The changes of the last block.
	product                         [blockSize]float64
	node, source, previous, opinion [blockSize]uint8
}

type smallClock struct {
	offset       uint16
	node, degree uint8
}

func isSmall(n *network) bool {
	return n.graph.Len() <= mostSmallNodes && n.aliases == nil && n.room == nil
}

func newSmallStepper(n *network) *smallStepper {
	stepper := new(smallStepper)
	next := 0
	for v := range n.graph.Len() {
		c := n.clock(v)
		stepper.small.offsets[v] = uint16(next)
		for slot := range c.degree {
			source := skipSelf(slot, c.node)
			if !n.graph.IsComplete() {
				source = n.sources[c.offset+slot]
			}
			stepper.small.sources[next] = uint8(source)
			next++
		}
	}
	return stepper
}

func (v *smallStepper) prepare(s *state) bool {
	canChange := v.clockwork.prepare(s)
	for i, c := range v.clocks {
		v.small.clocks[i] = smallClock{offset: v.small.offsets[c.node], node: uint8(c.node), degree: uint8(c.degree)}
	}
	return canChange
}

func (v *smallStepper) step(s *state, out *Events, end float64) {
	b := &v.small
	opinion := (*[mostSmallNodes]int8)(s.opinion[:mostSmallNodes])
	changes, product := b.ring(uint64(len(v.clocks)), opinion, &s.random)

	// The fused loop applies the whole block, so the changes that came after end are taken back.
	span, limit := random.NegativeLog(product), v.waitsUntil(s, end)
	for span >= limit && changes > 0 && random.NegativeLog(b.product[changes-1]) >= limit {
		changes--
		opinion[b.node[changes]] = int8(b.previous[changes])
	}

	first := len(out.T)
	if changes > 0 {
		s.n1 = b.record(changes, out, s.n1)
	}
	v.finishBlock(s, out.T[first:], span, end)
}

// record appends the block's changes to out, with products in place of times, and returns N1 after them.
func (s *small) record(changes int, out *Events, n1 int32) int32 {
	first := len(out.T)
	out.grow(first+changes, 8)
	copy(out.T[first:], s.product[:changes])
	if accelerated {
		nodesAVX2(s, changes, out, first)
	} else {
		for i, node := range s.node[:changes] {
			out.Node[first+i] = int32(node)
			out.Source[first+i] = int32(s.source[i])
		}
	}
	return out.setOpinions(first, &s.previous, &s.opinion, n1)
}

// ring draws and applies a whole block, and returns its changes and its last product. It always writes, and advances
// only on a change.
func (s *small) ring(clocks uint64, opinion *[mostSmallNodes]int8, source *random.Source) (changes int, product float64) {
	if accelerated {
		return ringAMD64(s, clocks, opinion, source)
	}
	state, product := *source, 1.0
	for range blockSize {
		var word uint64
		state, word = state.Next()
		which, rest := bits.Mul64(word, clocks)
		c := &s.clocks[uint8(which)]
		slot, rest := bits.Mul64(rest, uint64(c.degree))
		product *= random.Unit(rest)
		k, node, from := uint8(changes), c.node, s.sources[c.offset+uint16(slot)]
		s.product[k], s.node[k], s.source[k] = product, node, from
		was, is := uint8(opinion[node]), uint8(opinion[from])
		opinion[node], s.previous[k], s.opinion[k] = int8(is), was, is
		changes += oneIf(was != is)
	}
	*source = state
	return changes, product
}
