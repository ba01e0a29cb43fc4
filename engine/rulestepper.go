package engine

// ruleStepper simulates any model of engine 1, by asking the rule at every ring.
type ruleStepper struct {
	clockwork
	block block
}

func (r *ruleStepper) step(s *state, out *Events, end float64) {
	b := &r.block
	s.network.drawRings(b, r.clocks, &s.random)
	rings, span := b.ringsBefore(r.waitsUntil(s, end))

	changes := 0
	for i, node := range b.node[:rings] {
		c := s.network.clock(int(node))
		previous := s.opinion[node]
		opinion, source := previous, int32(None)
		switch {
		case previous == s.held[node] && s.random.Float() < s.stubbornness[node]: // a zealot ignores the ring
		case s.model.Noise > 0 && s.random.Float() < s.model.Noise:
			opinion = int8(s.random.Below(s.model.Opinions))
		case c.degree > 0:
			opinion, source = s.rule.next(s, c)
		}
		if opinion == previous {
			continue
		}
		s.change(node, opinion)
		b.keep(changes, i, source, byte(previous), byte(opinion))
		changes++
	}

	first := len(out.T)
	s.n1 = b.record(changes, out, s.n1)
	r.finishBlock(s, out.T[first:], span, end)
}
