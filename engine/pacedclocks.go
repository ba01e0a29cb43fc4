package engine

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// pacedClocks is a clockwork whose clocks may ring at different rates.
type pacedClocks struct {
	clockwork
	block block

	rates     []float64 // of each clock
	positions []int32   // 0, 1, 2 and so on
	aliases   []alias   // for drawing a clock's position; empty while all rates are equal
	builder   aliasBuilder
}

// wind gives a clock to each node that can change, with its activity times rateOf. It reports whether there is any.
func (p *pacedClocks) wind(s *state, l *law, rateOf func(v int32) float64) bool {
	p.clocks, p.rates, p.aliases = p.clocks[:0], p.rates[:0], p.aliases[:0]
	p.rate = 0
	for v, stubbornness := range s.stubbornness {
		rate := rateOf(int32(v))
		if l.activity != nil {
			rate = float64(rate * l.activity[v])
		}
		if stubbornness == 1 || rate == 0 {
			continue
		}
		c := l.network.clock(v)
		if c.degree == 0 {
			c.offset, c.degree = 0, 1 // a slot that exists, and leaves the wait its random bits
		}
		p.clocks = append(p.clocks, c)
		p.rates = append(p.rates, rate)
		p.rate += rate
	}

	if slices.ContainsFunc(p.rates, func(rate float64) bool { return rate != p.rates[0] }) {
		for len(p.positions) < len(p.clocks) {
			p.positions = append(p.positions, int32(len(p.positions)))
		}
		p.aliases = resized(p.aliases, len(p.clocks))
		p.builder.fill(p.aliases, p.positions, p.rates)
	}
	return len(p.clocks) > 0
}

// draw fills the block as network.drawRings does. It returns how many of the rings come before the time end, and their
// span.
func (p *pacedClocks) draw(s *state, n *network, end float64) (rings int, span float64) {
	if len(p.aliases) == 0 {
		n.drawRings(&p.block, p.clocks, &s.random)
	} else {
		p.drawUnequal(&s.random)
	}
	return p.block.ringsBefore(p.waitsUntil(s, end))
}

func (p *pacedClocks) drawUnequal(source *random.Source) {
	b, state := &p.block, *source
	var word uint64
	for i := range b.node {
		state, word = state.Next()
		cell, rest := bits.Mul64(word, uint64(len(p.aliases)))
		b.node[i] = p.aliases[cell].resolve(rest)
	}
	product := 1.0
	for i, position := range &b.node {
		c := &p.clocks[position]
		state, word = state.Next()
		slot, _ := bits.Mul64(word, uint64(uint32(c.degree)))
		state, word = state.Next()
		product *= random.Unit(word)
		b.node[i], b.source[i], b.product[i] = c.node, c.offset+int32(slot), product
	}
	*source = state
}

// finish appends the block's changes to out, and moves the run on.
func (p *pacedClocks) finish(s *state, out *Events, changes int, span, end float64) {
	first := len(out.T)
	s.n1 = p.block.record(changes, out, s.n1)
	p.passBlock(s, out.T[first:], span, end)
}

// cut is a chance in a form that a random word can be held against.
type cut uint64

func cutOf(chance float64) cut { return cut(min(chance, 1) * 0x1p63) }

func (c cut) admits(word uint64) bool { return word>>1 < uint64(c) }

// ignoresRing draws whether a node that may be partly stubborn stays as it is.
func (s *state) ignoresRing(v int32) bool {
	return s.opinion[v] == s.held[v] && s.random.Float() < s.stubbornness[v]
}
