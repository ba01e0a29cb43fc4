package ringer

import (
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// tableStepper simulates a rule that has a RateTable, in blocks. Each node rings at the highest rate of its row, and a
// ring changes it with the chance that makes up for that. This is thinning (Lewis and Shedler, 1979).
type tableStepper struct {
	pacedClocks
	law     *law.Law
	cells   law.Cells
	guarded bool // some zealots are partly stubborn
	words   [process.BlockSize]uint64
}

func (t *tableStepper) Prepare(s *process.State) bool {
	t.guarded = t.law.Model.PartialZealots
	t.cells.Reset(s, t.law)
	table := t.cells.Table
	return t.wind(s, t.law, func(v int32) float64 { return table.Ceilings[table.Rows[v]] })
}

func (t *tableStepper) Step(s *process.State, out *process.Events, end float64) {
	rings, span := t.draw(s, t.law.Network, end)
	s.Random.Fill(t.words[:])

	b, cuts, cellOf := &t.block, t.cells.Table.Cuts, t.cells.Of
	changes := 0
	for i, node := range b.Node[:rings] {
		cell := cellOf[node]
		if !cuts[cell].Admits(t.words[i]) || (t.guarded && s.IgnoresRing(node)) {
			continue
		}
		was := int8(cell & 1)
		s.Opinion[node] = 1 - was
		t.cells.Move(node, was, 1-was)
		b.Keep(changes, i, process.None, byte(was), byte(1-was))
		changes++
	}
	t.finish(s, out, changes, span, end)
}
