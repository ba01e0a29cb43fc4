package ringer

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// movingStepper simulates a Rate that moves between events, in blocks. Every node rings at the law's ceiling for each other
// opinion, and a ring takes it there if its height lies below the rate at that very time.
type movingStepper struct {
	pacedClocks
	law     *law.Law
	tallies law.Tallies

	ceiling, expires float64
	words            [process.BlockSize]uint64
	waits            [process.BlockSize]float64 // from the block's start to each ring, in mean waits
}

func (m *movingStepper) RingCost() float64 { return 35 + m.law.TallyCost() }

func (m *movingStepper) Prepare(s *process.State) bool {
	m.tallies.Reset(s, m.law)
	return m.windForEpoch(s)
}

func (m *movingStepper) windForEpoch(s *process.State) bool {
	m.law.Inspect(s)
	m.ceiling, m.expires = m.law.Ceiling(s.Now)
	rate := float64(m.ceiling * float64(m.law.Model.Opinions-1))
	return m.wind(s, m.law, func(int32) float64 { return rate })
}

func (m *movingStepper) Step(s *process.State, out *process.Events, end float64) {
	if s.Now >= m.expires {
		m.windForEpoch(s)
	}
	end = min(end, m.expires)
	l, b := m.law, &m.block
	rings, span := m.draw(s, l.Network, end)
	s.Random.Fill(m.words[:])
	m.waits = b.Product
	random.NegativeLogs(m.waits[:])

	changes, meanWait := 0, 1/m.Rate
	for i, node := range b.Node[:rings] {
		was := s.Opinion[node]
		other, rest := bits.Mul64(m.words[i], uint64(l.Model.Opinions-1))
		is := int8(hot.SkipSelf(int32(other), int32(was)))
		t := min(s.Now+float64(max(m.waits[i], 0)*meanWait), end)

		at := m.tallies.Listen(s, node)
		at.SetTime(s, t)
		height := float64(random.Unit(rest) * m.ceiling)
		if height > l.Towards(int(is), at) || (l.Model.PartialZealots && s.IgnoresRing(node)) {
			continue
		}
		s.Change(node, is)
		s.Since[node] = t
		m.tallies.Move(node, was, is)
		b.Keep(changes, i, process.None, byte(was), byte(is))
		changes++
	}
	m.finish(s, out, changes, span, end)
}
