package ringer

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// pacedClocks is a clockwork whose clocks may ring at different rates.
type pacedClocks struct {
	Clockwork
	block Block

	rates     []float64    // of each clock
	positions []int32      // 0, 1, 2 and so on
	aliases   []draw.Alias // for drawing a clock's position; empty while all rates are equal
	builder   draw.AliasBuilder
}

// wind gives a clock to each node that can change, with its activity times rateOf. It reports whether there is any.
func (p *pacedClocks) wind(s *process.State, l *law.Law, rateOf func(v int32) float64) bool {
	p.clocks, p.rates, p.aliases = p.clocks[:0], p.rates[:0], p.aliases[:0]
	p.Rate = 0
	for v, stubbornness := range s.Stubbornness {
		rate := rateOf(int32(v))
		if l.Activity != nil {
			rate = float64(rate * l.Activity[v])
		}
		if stubbornness == 1 || rate == 0 {
			continue
		}
		c := l.Network.Clock(v)
		if c.Degree == 0 {
			c.Offset, c.Degree = 0, 1 // a slot that exists, and leaves the wait its random bits
		}
		p.clocks = append(p.clocks, c)
		p.rates = append(p.rates, rate)
		p.Rate += rate
	}

	if slices.ContainsFunc(p.rates, func(rate float64) bool { return rate != p.rates[0] }) {
		for len(p.positions) < len(p.clocks) {
			p.positions = append(p.positions, int32(len(p.positions)))
		}
		p.aliases = hot.Resized(p.aliases, len(p.clocks))
		p.builder.Fill(p.aliases, p.positions, p.rates)
	}
	return len(p.clocks) > 0
}

// draw fills the block as drawRings does. It returns how many of the rings come before the time end, and their
// span.
func (p *pacedClocks) draw(s *process.State, n *network.Network, end float64) (rings int, span float64) {
	if len(p.aliases) == 0 {
		drawRings(n, &p.block, p.clocks, &s.Random)
	} else {
		p.drawUnequal(&s.Random)
	}
	return p.block.RingsBefore(p.WaitsUntil(s, end))
}

func (p *pacedClocks) drawUnequal(source *random.Source) {
	b, state := &p.block, *source
	var word uint64
	for i := range b.Node {
		state, word = state.Next()
		cell, rest := bits.Mul64(word, uint64(len(p.aliases)))
		b.Node[i] = p.aliases[cell].Resolve(rest)
	}
	product := 1.0
	for i, position := range &b.Node {
		c := &p.clocks[position]
		state, word = state.Next()
		slot, _ := bits.Mul64(word, uint64(uint32(c.Degree)))
		state, word = state.Next()
		product *= random.Unit(word)
		b.Node[i], b.source[i], b.Product[i] = c.Node, c.Offset+int32(slot), product
	}
	*source = state
}

// finish appends the block's changes to out, and moves the run on.
func (p *pacedClocks) finish(s *process.State, out *process.Events, changes int, span, end float64) {
	first := len(out.T)
	s.N1 = p.block.Record(changes, out, s.N1)
	p.PassBlock(s, out.T[first:], span, end)
}
