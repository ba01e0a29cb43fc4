package engine

// voterStepper simulates the voter rule without noise or partly stubborn zealots, on any graph.
type voterStepper struct {
	clockwork
	block block
}

func (v *voterStepper) step(s *state, out *Events, end float64) {
	b := &v.block
	s.network.drawRings(b, v.clocks, &s.random)
	rings, span := b.ringsBefore(v.waitsUntil(s, end))
	s.network.findSources(b, &s.random)
	changes := b.copyOpinions(rings, s.opinion)

	first := len(out.T)
	s.n1 = b.record(changes, out, s.n1)
	v.finishBlock(s, out.T[first:], span, end)
}

// copyOpinions applies the voter rule to the first rings, and returns how many changed an opinion. It always writes, and
// advances only on a change.
func (b *block) copyOpinions(rings int, opinion []int8) (changes int) {
	if accelerated && rings > 0 {
		return copyAMD64(b, rings, &opinion[0])
	}
	for i := range rings {
		node, source := b.node[i], b.source[i]
		was, is := byte(opinion[node]), byte(opinion[source])
		opinion[node] = int8(is)
		b.keep(changes, i, source, was, is)
		changes += oneIf(was != is)
	}
	return changes
}
