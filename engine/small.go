package engine

import (
	"math/bits"

	"github.com/zealot-sim/zealot/internal/random"
)

// smallest is the number of nodes that fit in a byte.
const smallest = 256

// small is the plain model on an unweighted graph whose nodes fit in a byte. Such a graph has no cache misses to
// overlap, so one fused loop, whose indices need no bounds checks, does the work of block's stages. It draws the very
// same events.
type small struct {
	clocks  [smallest]smallClock
	sources [smallest * smallest]uint8
	offsets [smallest]uint16

	// The changes of the last block.
	product                         [blockSize]float64
	node, source, previous, opinion [blockSize]uint8
}

type smallClock struct {
	offset       uint16
	node, degree uint8
}

// newSmall returns nil for a network that is not small.
func newSmall(n *network) *small {
	if n.graph.Len() > smallest || n.aliases != nil {
		return nil
	}
	s, next := new(small), 0
	for v := range n.graph.Len() {
		c := n.clock(v)
		s.offsets[v] = uint16(next)
		for slot := range c.degree {
			if s.sources[next] = uint8(skipSelf(slot, c.node)); n.offsets != nil {
				s.sources[next] = uint8(n.sources[c.offset+slot])
			}
			next++
		}
	}
	return s
}

func (s *small) wind(clocks []clock) {
	for i, c := range clocks {
		s.clocks[i] = smallClock{s.offsets[c.node], uint8(c.node), uint8(c.degree)}
	}
}

// ring draws and applies a whole block, and returns its changes and its last product. It always writes, and advances
// only on a change.
func (s *small) ring(clocks uint64, opinion *[smallest]int8, source *random.Source) (changes int, product float64) {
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

// advance is block.advance.
func (s *small) advance(sim *Simulator, out *Events, limit float64) (n1 int32, span float64) {
	opinion := (*[smallest]int8)(sim.opinion[:smallest])
	changes, product := s.ring(uint64(len(sim.clocks)), opinion, &sim.random)
	for span = random.NegativeLog(product); span >= limit && changes > 0 && random.NegativeLog(s.product[changes-1]) >= limit; changes-- {
		opinion[s.node[changes-1]] = int8(s.previous[changes-1]) // it came too late
	}
	first := len(out.T)
	if changes == 0 {
		return sim.n1, span
	}
	out.grow(first+changes, 8)
	if copy(out.T[first:], s.product[:changes]); accelerated {
		nodesAVX2(s, changes, out, first)
	} else {
		for i, node := range s.node[:changes] {
			out.Node[first+i], out.Source[first+i] = int32(node), int32(s.source[i])
		}
	}
	return out.setOpinions(first, &s.previous, &s.opinion, sim.n1), span
}
