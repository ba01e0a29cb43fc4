package engine

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// rewiringBlocks lets all nodes of a rewiring network ring. A ring may move an edge that a later one draws, so only the nodes and
// the waits are drawn ahead.
type rewiringBlocks struct {
	clockwork
	block
	picks   [blockSize]uint64 // for each ring, the random bits that draw its neighbour
	isNoise [blockSize]bool
	touched int32 // keeps the compiler from dropping what warmUp reads

	times            [blockSize + 3]float64 // of the block's changes of both kinds, as stamp wants them
	ofEvent, ofMoved [blockSize]uint8       // where each event and each rewiring stands among those
}

func (b *rewiringBlocks) step(s *state, t *targets, out *Events, end float64) {
	b.rate = float64(len(s.opinion))
	b.draw(s)
	rings, span := b.ringsBefore(b.waitsUntil(s, end))

	events, changes, ends := 0, 0, false
	for i := 0; !ends; i++ {
		var r ring
		i, r = b.nextToHeed(s, i, rings)
		if i == rings {
			break
		}
		var did reaction
		if b.isNoise[i] {
			did, r.neighbour = reactToNoise(s, r.node), None
		} else {
			did = react(s, t, r)
		}

		b.times[changes] = b.product[i]
		if was := s.opinion[r.node]; did.opinion != was {
			b.keep(events, i, r.neighbour, byte(was), byte(did.opinion))
			b.ofEvent[events] = uint8(changes)
			events++
			changes++
			ends = adopt(s, t, r.node, did.opinion)
		} else if did.added != None {
			b.ofMoved[changes-events] = uint8(changes)
			s.rewirings.add(s.events+int64(events), 0, r.node, r.neighbour, did.added)
			changes++
		}
	}

	b.passBlock(s, b.times[:changes], span, end)
	for i, change := range b.ofEvent[:events] {
		b.product[i] = b.times[change]
	}
	for i, change := range b.ofMoved[:changes-events] {
		s.rewirings.T[i] = b.times[change]
	}
	s.n1 = b.record(events, out, s.n1)
}

func (b *rewiringBlocks) draw(s *state) {
	state, product, nodes := s.random, 1.0, uint64(len(s.opinion))
	for i := range blockSize {
		var word, which uint64
		state, word = state.Next()
		which, b.picks[i] = bits.Mul64(word, nodes)
		state, word = state.Next()
		product *= random.Unit(word)
		b.node[i], b.product[i] = int32(which), product
	}
	if noise := cutOf(s.model.Noise); noise > 0 {
		for i := range blockSize {
			var word uint64
			state, word = state.Next()
			b.isNoise[i] = noise.admits(word)
		}
	}
	s.random = state

	const cachedNodes = 1 << 13
	if nodes > cachedNodes {
		b.warmUp(s)
	}
}

// warmUp reads what the block's rings will read, in loops that let the processor overlap the cache misses.
func (b *rewiringBlocks) warmUp(s *state) {
	edges, sum := s.edges, int32(0)
	for _, v := range &b.node {
		sum += edges.Degree(v)
	}
	for i, v := range &b.node {
		_, neighbour := edges.Draw(v, b.picks[i])
		sum += neighbour
	}
	b.touched = sum
}

// nextToHeed returns the first ring from one on that is noise, or whose neighbour disagrees. Without one, it returns rings.
func (b *rewiringBlocks) nextToHeed(s *state, from, rings int) (int, ring) {
	edges, opinion := s.edges, s.opinion
	for i := from; i < rings; i++ {
		v := b.node[uint8(i)]
		slot, neighbour := edges.Draw(v, b.picks[uint8(i)])
		if opinion[v] != opinion[neighbour] || b.isNoise[uint8(i)] {
			return i, ring{node: v, slot: slot, neighbour: neighbour}
		}
	}
	return rings, ring{}
}
