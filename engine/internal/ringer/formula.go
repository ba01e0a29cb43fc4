package ringer

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// formulaStepper simulates a Rate that has a known bound and no table, in blocks. Every node rings at that bound for each
// other opinion, and a ring takes it there with the chance that makes up for that.
type formulaStepper struct {
	pacedClocks
	law     *law.Law
	tallies law.Tallies
	guarded bool    // some zealots are partly stubborn
	ceiling float64 // of a node's rate towards one opinion, at an activity of 1
	words   [process.BlockSize]uint64
}

func (f *formulaStepper) RingCost() float64 { return 25 + f.law.TallyCost() }

func (f *formulaStepper) Prepare(s *process.State) bool {
	l := f.law
	f.tallies.Reset(s, l)
	f.guarded = l.Model.PartialZealots
	f.ceiling = float64((1-l.Model.Noise)*l.Bound()) + l.Noise
	rate := float64(f.ceiling * float64(l.Model.Opinions-1))
	return f.wind(s, l, func(int32) float64 { return rate })
}

func (f *formulaStepper) Step(s *process.State, out *process.Events, end float64) {
	l, b := f.law, &f.block
	rings, span := f.draw(s, l.Network, end)
	s.Random.Fill(f.words[:])

	changes := 0
	for i, node := range b.Node[:rings] {
		was := s.Opinion[node]
		other, rest := bits.Mul64(f.words[i], uint64(l.Model.Opinions-1))
		is := int8(hot.SkipSelf(int32(other), int32(was)))
		rate := l.Towards(int(is), f.tallies.Listen(s, node))
		if !draw.CutOf(rate/f.ceiling).Admits(rest) || (f.guarded && s.IgnoresRing(node)) {
			continue
		}
		s.Change(node, is)
		f.tallies.Move(node, was, is)
		b.Keep(changes, i, process.None, byte(was), byte(is))
		changes++
	}
	f.finish(s, out, changes, span, end)
}
