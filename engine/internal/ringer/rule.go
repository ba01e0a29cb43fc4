package ringer

import "github.com/zealot-sim/zealot/engine/internal/process"

// RuleStepper simulates any model of engine 1, by asking the rule at every ring.
type RuleStepper struct {
	Clockwork
	block Block
}

// Step implements process.Stepper.
func (r *RuleStepper) Step(s *process.State, out *process.Events, end float64) {
	b := &r.block
	drawRings(s.Network, b, r.clocks, &s.Random)
	rings, span := b.RingsBefore(r.WaitsUntil(s, end))

	changes := 0
	for i, node := range b.Node[:rings] {
		c := s.Network.Clock(int(node))
		previous := s.Opinion[node]
		opinion, source := previous, int32(process.None)
		switch {
		case previous == s.Held[node] && s.Random.Float() < s.Stubbornness[node]: // a zealot ignores the ring
		case s.Model.Noise > 0 && s.Random.Float() < s.Model.Noise:
			opinion = int8(s.Random.Below(s.Model.Opinions))
		case c.Degree > 0:
			opinion, source = r.rule.Next(s, c)
		}
		if opinion == previous {
			continue
		}
		s.Change(node, opinion)
		b.Keep(changes, i, source, byte(previous), byte(opinion))
		changes++
	}

	first := len(out.T)
	s.N1 = b.Record(changes, out, s.N1)
	r.finishBlock(s, out.T[first:], span, end)
}
