package engine

import "math/bits"

// majorityStepper simulates the majority rule in blocks, where it has no table: with weights, with more than two opinions,
// or on a complete graph.
type majorityStepper struct {
	pacedClocks
	law     *law
	tallies tallies
	guarded bool // some zealots are partly stubborn
	words   [blockSize]uint64
}

func (m *majorityStepper) ringCost() float64 { return 10 + m.law.tallyCost() }

func (m *majorityStepper) prepare(s *state) bool {
	m.tallies.reset(s, m.law)
	m.guarded = m.law.model.hasPartialZealots()
	return m.wind(s, m.law, func(int32) float64 { return 1 })
}

func (m *majorityStepper) step(s *state, out *Events, end float64) {
	model, b := m.law.model, &m.block
	rings, span := m.draw(s, m.law.network, end)
	s.random.Fill(m.words[:])

	noise, changes := cutOf(model.Noise), 0
	for i, node := range b.node[:rings] {
		was := s.opinion[node]
		anyOpinion, rest := bits.Mul64(m.words[i], uint64(model.Opinions))
		is := int8(anyOpinion)
		if !noise.admits(rest) {
			is = followMajority(m.tallies.heardBy(s, node), was, model.RandomTies, &s.random)
		}
		if is == was || (m.guarded && s.ignoresRing(node)) {
			continue
		}
		s.change(node, is)
		m.tallies.move(node, was, is)
		b.keep(changes, i, None, byte(was), byte(is))
		changes++
	}
	m.finish(s, out, changes, span, end)
}
