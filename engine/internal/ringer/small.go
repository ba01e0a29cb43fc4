package ringer

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// MaxSmallNodes is the number of nodes that fit in a byte.
const MaxSmallNodes = 256

// SmallStepper does the work of VoterStepper on an unweighted graph whose nodes fit in a byte, and draws the very same
// events. Such a graph has no cache misses to overlap, so one fused loop, whose indices need no bounds checks, is faster.
type SmallStepper struct {
	Clockwork
	small small
}

// small is the memory of the fused loop.
type small struct {
	clocks  [MaxSmallNodes]smallClock
	sources [MaxSmallNodes * MaxSmallNodes]uint8
	offsets [MaxSmallNodes]uint16

	// The changes of the last block.
	product                         [process.BlockSize]float64
	node, source, previous, opinion [process.BlockSize]uint8
}

type smallClock struct {
	offset       uint16
	node, degree uint8
}

func isSmall(n *network.Network) bool {
	return n.Graph.Len() <= MaxSmallNodes && n.Aliases == nil && n.Room == nil
}

func newSmallStepper(n *network.Network) *SmallStepper {
	stepper := new(SmallStepper)
	next := 0
	for v := range n.Graph.Len() {
		c := n.Clock(v)
		stepper.small.offsets[v] = uint16(next)
		for slot := range c.Degree {
			source := hot.SkipSelf(slot, c.Node)
			if !n.Graph.IsComplete() {
				source = n.Sources[c.Offset+slot]
			}
			stepper.small.sources[next] = uint8(source)
			next++
		}
	}
	return stepper
}

// Prepare implements process.Stepper.
func (v *SmallStepper) Prepare(s *process.State) bool {
	canChange := v.Clockwork.Prepare(s)
	for i, c := range v.clocks {
		v.small.clocks[i] = smallClock{offset: v.small.offsets[c.Node], node: uint8(c.Node), degree: uint8(c.Degree)}
	}
	return canChange
}

// Step implements process.Stepper.
func (v *SmallStepper) Step(s *process.State, out *process.Events, end float64) {
	b := &v.small
	opinion := (*[MaxSmallNodes]int8)(s.Opinion[:MaxSmallNodes])
	changes, product := b.ring(uint64(len(v.clocks)), opinion, &s.Random)

	// The fused loop applies the whole block, so the changes that came after end are taken back.
	span, limit := random.NegativeLog(product), v.WaitsUntil(s, end)
	for span >= limit && changes > 0 && random.NegativeLog(b.product[changes-1]) >= limit {
		changes--
		opinion[b.node[changes]] = int8(b.previous[changes])
	}

	first := len(out.T)
	if changes > 0 {
		s.N1 = b.record(changes, out, s.N1)
	}
	v.finishBlock(s, out.T[first:], span, end)
}

// record appends the block's changes to out, with products in place of times, and returns N1 after them.
func (s *small) record(changes int, out *process.Events, n1 int32) int32 {
	first := len(out.T)
	out.Grow(first+changes, 8)
	copy(out.T[first:], s.product[:changes])
	if Accelerated {
		nodesAVX2(s, changes, (*asmEvents)(out), first)
	} else {
		for i, node := range s.node[:changes] {
			out.Node[first+i] = int32(node)
			out.Source[first+i] = int32(s.source[i])
		}
	}
	return setOpinions(out, first, &s.previous, &s.opinion, n1)
}

// ring draws and applies a whole block, and returns its changes and its last product. It always writes, and advances
// only on a change.
func (s *small) ring(clocks uint64, opinion *[MaxSmallNodes]int8, source *random.Source) (changes int, product float64) {
	if Accelerated {
		return ringAMD64(s, clocks, opinion, source)
	}
	state, product := *source, 1.0
	for range process.BlockSize {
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
		changes += hot.OneIf(was != is)
	}
	*source = state
	return changes, product
}
