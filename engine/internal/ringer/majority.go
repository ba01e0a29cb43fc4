package ringer

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// majorityStepper simulates the majority rule in blocks, where it has no table: with weights, with more than two opinions,
// or on a complete graph.
type majorityStepper struct {
	pacedClocks
	law     *law.Law
	tallies law.Tallies
	guarded bool // some zealots are partly stubborn
	words   [process.BlockSize]uint64
}

func (m *majorityStepper) RingCost() float64 { return 10 + m.law.TallyCost() }

func (m *majorityStepper) Prepare(s *process.State) bool {
	m.tallies.Reset(s, m.law)
	m.guarded = m.law.Model.PartialZealots
	return m.wind(s, m.law, func(int32) float64 { return 1 })
}

func (m *majorityStepper) Step(s *process.State, out *process.Events, end float64) {
	model, b := m.law.Model, &m.block
	rings, span := m.draw(s, m.law.Network, end)
	s.Random.Fill(m.words[:])

	noise, changes := draw.CutOf(model.Noise), 0
	for i, node := range b.Node[:rings] {
		was := s.Opinion[node]
		anyOpinion, rest := bits.Mul64(m.words[i], uint64(model.Opinions))
		is := int8(anyOpinion)
		if !noise.Admits(rest) {
			is = law.FollowMajority(m.tallies.HeardBy(s, node), was, model.RandomTies, &s.Random)
		}
		if is == was || (m.guarded && s.IgnoresRing(node)) {
			continue
		}
		s.Change(node, is)
		m.tallies.Move(node, was, is)
		b.Keep(changes, i, process.None, byte(was), byte(is))
		changes++
	}
	m.finish(s, out, changes, span, end)
}
