package rewire

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/engine/internal/ringer"
)

// rewiringBlocks lets all nodes of a rewiring network ring. A ring may move an edge that a later one draws, so only the nodes and
// the waits are drawn ahead.
type rewiringBlocks struct {
	ringer.Clockwork
	ringer.Block
	picks   [process.BlockSize]uint64 // for each ring, the random bits that draw its neighbour
	isNoise [process.BlockSize]bool
	touched int32 // keeps the compiler from dropping what warmUp reads

	times            [process.BlockSize + 3]float64 // of the block's changes of both kinds, as stamp wants them
	ofEvent, ofMoved [process.BlockSize]uint8       // where each event and each rewiring stands among those
}

func (b *rewiringBlocks) step(s *process.State, t *targets, out *process.Events, end float64) {
	b.Rate = float64(len(s.Opinion))
	b.draw(s)
	rings, span := b.RingsBefore(b.WaitsUntil(s, end))

	events, changes, ends := 0, 0, false
	for i := 0; !ends; i++ {
		var r ring
		i, r = b.nextToHeed(s, i, rings)
		if i == rings {
			break
		}
		var did reaction
		if b.isNoise[i] {
			did, r.neighbour = reactToNoise(s, r.node), process.None
		} else {
			did = react(s, t, r)
		}

		b.times[changes] = b.Product[i]
		if was := s.Opinion[r.node]; did.opinion != was {
			b.Keep(events, i, r.neighbour, byte(was), byte(did.opinion))
			b.ofEvent[events] = uint8(changes)
			events++
			changes++
			ends = adopt(s, t, r.node, did.opinion)
		} else if did.added != process.None {
			b.ofMoved[changes-events] = uint8(changes)
			s.Rewirings.Add(s.EventCount+int64(events), 0, r.node, r.neighbour, did.added)
			changes++
		}
	}

	b.PassBlock(s, b.times[:changes], span, end)
	for i, change := range b.ofEvent[:events] {
		b.Product[i] = b.times[change]
	}
	for i, change := range b.ofMoved[:changes-events] {
		s.Rewirings.T[i] = b.times[change]
	}
	s.N1 = b.Record(events, out, s.N1)
}

func (b *rewiringBlocks) draw(s *process.State) {
	state, product, nodes := s.Random, 1.0, uint64(len(s.Opinion))
	for i := range process.BlockSize {
		var word, which uint64
		state, word = state.Next()
		which, b.picks[i] = bits.Mul64(word, nodes)
		state, word = state.Next()
		product *= random.Unit(word)
		b.Node[i], b.Product[i] = int32(which), product
	}
	if noise := draw.CutOf(s.Model.Noise); noise > 0 {
		for i := range process.BlockSize {
			var word uint64
			state, word = state.Next()
			b.isNoise[i] = noise.Admits(word)
		}
	}
	s.Random = state

	const cachedNodes = 1 << 13
	if nodes > cachedNodes {
		b.warmUp(s)
	}
}

// warmUp reads what the block's rings will read, in loops that let the processor overlap the cache misses.
func (b *rewiringBlocks) warmUp(s *process.State) {
	edges, sum := s.Edges, int32(0)
	for _, v := range &b.Node {
		sum += edges.Degree(v)
	}
	for i, v := range &b.Node {
		_, neighbour := edges.Draw(v, b.picks[i])
		sum += neighbour
	}
	b.touched = sum
}

// nextToHeed returns the first ring from one on that is noise, or whose neighbour disagrees. Without one, it returns rings.
func (b *rewiringBlocks) nextToHeed(s *process.State, from, rings int) (int, ring) {
	edges, opinion := s.Edges, s.Opinion
	for i := from; i < rings; i++ {
		v := b.Node[uint8(i)]
		slot, neighbour := edges.Draw(v, b.picks[uint8(i)])
		if opinion[v] != opinion[neighbour] || b.isNoise[uint8(i)] {
			return i, ring{node: v, slot: slot, neighbour: neighbour}
		}
	}
	return rings, ring{}
}
