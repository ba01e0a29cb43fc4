package engine

// tableStepper simulates a rule that has a rateTable, in blocks. Each node rings at the highest rate of its row, and a
// ring changes it with the chance that makes up for that. This is thinning (Lewis and Shedler, 1979).
type tableStepper struct {
	pacedClocks
	law     *law
	cells   cells
	guarded bool // some zealots are partly stubborn
	words   [blockSize]uint64
}

func (t *tableStepper) prepare(s *state) bool {
	t.guarded = t.law.model.hasPartialZealots()
	t.cells.reset(s, t.law)
	table := t.cells.table
	return t.wind(s, t.law, func(v int32) float64 { return table.ceilings[table.rows[v]] })
}

func (t *tableStepper) step(s *state, out *Events, end float64) {
	rings, span := t.draw(s, t.law.network, end)
	s.random.Fill(t.words[:])

	b, cuts, cellOf := &t.block, t.cells.table.cuts, t.cells.of
	changes := 0
	for i, node := range b.node[:rings] {
		cell := cellOf[node]
		if !cuts[cell].admits(t.words[i]) || (t.guarded && s.ignoresRing(node)) {
			continue
		}
		was := int8(cell & 1)
		s.opinion[node] = 1 - was
		t.cells.move(node, was, 1-was)
		b.keep(changes, i, None, byte(was), byte(1-was))
		changes++
	}
	t.finish(s, out, changes, span, end)
}
