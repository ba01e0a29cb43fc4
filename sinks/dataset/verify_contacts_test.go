package dataset_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// The forged change is one that the pair could make, at a time when it is not in contact.
func TestVerifyFindsAChangeWithoutItsContact(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 1, graph: {file: %q, direction: influences}, initial: {opinion: 0}, zealots: [{opinion: 1, nodes: [a]}], %s}`
	file := testkit.Write(t.TempDir(), "list.csv", "time,source,target\n0,c,d\n10,a,b\n20,c,d\n")
	events := func(b *table.Batch) { table.EventsOf(b).T[0] = 5 }
	moves := func(b *table.Batch) { table.MovesOf(b).T[0] = 5 }

	for _, c := range []struct {
		keys, table string
		change      func(*table.Batch)
	}{
		{"contacts: {}", table.Events, events},
		{"contacts: {duration: 2}, activity: 20", table.Events, events},
		{"contacts: {}, opinions: continuous", table.Moves, moves},
		{"contacts: {duration: 2}, activity: 20, opinions: continuous", table.Moves, moves},
	} {
		dir := lab.Run(t, lab.Parse(t, fmt.Sprintf(spec, file, c.keys)))
		lab.Verify(t, dir)
		name := firstFile(dir, c.table+"/*/*")
		forge(dir, name, c.change)
		faults := testkit.Must(lab.Open(t, dir).Verify(t.Context(), dataset.Checks{}))
		if !slices.ContainsFunc(faults, func(f dataset.Fault) bool { return f.File == name && strings.Contains(f.Problem, "no such contact") }) {
			t.Errorf("%s gives the faults %+v", c.keys, faults)
		}
	}
}
