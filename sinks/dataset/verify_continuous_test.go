package dataset_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Nothing is simulated again here, so only the family's own rules can find these.
func TestVerifyFindsEachRuleThatAForgedMoveBreaks(t *testing.T) {
	t.Parallel()
	const nodes = 12
	want := lab.Run(t, lab.Parse(t, `{runs: 2, until: 5, opinions: continuous, initial: even, graph: {model: lattice, rows: 1, columns: 12},
  zealots: [{opinion: 1, nodes: [0]}], interventions: [{at: 2, nodes: [5], opinion: 0.2}], record: {events: 1, every: 1}}`))

	for _, c := range []struct {
		table, says string
		change      func(*table.Batch)
	}{
		{table.Moves, "the rule gives", func(b *table.Batch) { table.MovesOf(b).Opinion[3] *= 1 + 1e-15 }},
		{table.Moves, "the rule gives", func(b *table.Batch) { table.MovesOf(b).Previous[0] = 0.123 }},
		{table.Moves, "cannot meet", func(b *table.Batch) { table.MovesOf(b).Source[0] = (table.MovesOf(b).Node[0] + 5) % nodes }},
		{table.Moves, "is a zealot", func(b *table.Batch) { table.MovesOf(b).Node[0] = 0 }},
		{table.Moves, "no valid node, source or opinion", func(b *table.Batch) { table.MovesOf(b).Opinion[0] = 1.5 }},
		{table.Moves, "the time goes", func(b *table.Batch) { table.MovesOf(b).T[6] = 0 }},
		{table.Moves, "stands where", func(b *table.Batch) { table.MovesOf(b).Seq[2] = 9 }},
		{table.Positions, "does not start as the spec says", func(b *table.Batch) { table.PositionsOf(b).First[3] = 0.5 }},
		{table.Positions, "not those that the moves give", func(b *table.Batch) { table.PositionsOf(b).Last[3] = 0.5 }},
		{table.Positions, "that the interventions leave", func(b *table.Batch) { table.PositionsOf(b).Zealot[nodes+5] = 0 }},
		{table.Positions, "ends with another opinion", func(b *table.Batch) { table.PositionsOf(b).Last[nodes] = 0.5 }},
		{table.Positions, "outside the range", func(b *table.Batch) { table.PositionsOf(b).Last[nodes+2] = math.Inf(1) }},
		{table.Interventions, "is not taken as", func(b *table.Batch) { table.InterventionsOf(b).T[1] = 3 }},
		{table.Moments, "variance is not what", func(b *table.Batch) { table.MomentsOf(b).Variance[2] *= 2 }},
		{table.Moments, "does not fit the run's end", func(b *table.Batch) { table.MomentsOf(b).Mean[b.Len()-1] = 0.5 }},
	} {
		dir := testkit.CopyOf(t, want)
		name := firstFile(dir, c.table+"/*/*")
		forge(dir, name, c.change)
		faults := testkit.Must(lab.Open(t, dir).Verify(t.Context(), dataset.Checks{}))
		if !slices.ContainsFunc(faults, func(f dataset.Fault) bool { return f.File == name && strings.Contains(f.Problem, c.says) }) {
			t.Errorf("no fault of %s says %q: %+v", name, c.says, faults)
		}
	}
}
