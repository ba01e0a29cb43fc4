package engine

import "math/bits"

// formulaStepper simulates a Rate that has a known bound and no table, in blocks. Every node rings at that bound for each
// other opinion, and a ring takes it there with the chance that makes up for that.
type formulaStepper struct {
	pacedClocks
	law     *law
	tallies tallies
	guarded bool    // some zealots are partly stubborn
	ceiling float64 // of a node's rate towards one opinion, at an activity of 1
	words   [blockSize]uint64
}

func (f *formulaStepper) ringCost() float64 { return 25 + f.law.tallyCost() }

func (f *formulaStepper) prepare(s *state) bool {
	l := f.law
	f.tallies.reset(s, l)
	f.guarded = l.model.hasPartialZealots()
	f.ceiling = float64((1-l.model.Noise)*l.bound()) + l.noise
	rate := float64(f.ceiling * float64(l.model.Opinions-1))
	return f.wind(s, l, func(int32) float64 { return rate })
}

func (f *formulaStepper) step(s *state, out *Events, end float64) {
	l, b := f.law, &f.block
	rings, span := f.draw(s, l.network, end)
	s.random.Fill(f.words[:])

	changes := 0
	for i, node := range b.node[:rings] {
		was := s.opinion[node]
		other, rest := bits.Mul64(f.words[i], uint64(l.model.Opinions-1))
		is := int8(skipSelf(int32(other), int32(was)))
		rate := float64(l.pull(node)*l.model.Rate.towards(int(is), f.tallies.listen(s, node))) + l.noise
		if !cutOf(rate/f.ceiling).admits(rest) || (f.guarded && s.ignoresRing(node)) {
			continue
		}
		s.change(node, is)
		f.tallies.move(node, was, is)
		b.keep(changes, i, None, byte(was), byte(is))
		changes++
	}
	f.finish(s, out, changes, span, end)
}
