package ringer

import (
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// VoterStepper simulates the voter rule without noise or partly stubborn zealots, on any graph.
type VoterStepper struct {
	Clockwork
	block Block
}

// Step implements process.Stepper.
func (v *VoterStepper) Step(s *process.State, out *process.Events, end float64) {
	b := &v.block
	drawRings(s.Network, b, v.clocks, &s.Random)
	rings, span := b.RingsBefore(v.WaitsUntil(s, end))
	findSources(s.Network, b, &s.Random)
	changes := b.copyOpinions(rings, s.Opinion)

	first := len(out.T)
	s.N1 = b.Record(changes, out, s.N1)
	v.finishBlock(s, out.T[first:], span, end)
}

// copyOpinions applies the voter rule to the first rings, and returns how many changed an opinion. It always writes, and
// advances only on a change.
func (b *Block) copyOpinions(rings int, opinion []int8) (changes int) {
	if Accelerated && rings > 0 {
		return copyAMD64(b, rings, &opinion[0])
	}
	for i := range rings {
		node, source := b.Node[i], b.source[i]
		was, is := byte(opinion[node]), byte(opinion[source])
		opinion[node] = int8(is)
		b.Keep(changes, i, source, was, is)
		changes += hot.OneIf(was != is)
	}
	return changes
}
