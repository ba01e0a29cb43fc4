package tables

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// These digests are engine version 1. A change that alters them needs a new version, beside this one.
func TestGoldenRows(t *testing.T) {
	for _, c := range []struct {
		spec     string
		settings []string
		want     string
	}{
		{filepath.Join(testkit.Root(), "testdata", "format1", "dataset", "spec.yaml"), nil, "7fa708e09526f7f1"},
		{"paper", []string{"runs=20"}, "7e4c0d2594ae3277"},
		{"starter", []string{"runs=1", "until=3", "graph={model: barabasi_albert, n: 100000, m: 3}"}, "c35bf33ddc815f5d"},
	} {
		e, sums := testkit.Must(config.Load(c.spec, append(c.settings, format.VersionPins(1, 1)...)...)), ""
		digests := map[*Schema]*table.Digest{}
		for _, s := range format.One.Tables {
			digests[s] = new(table.Digest)
		}
		for task := range e.Tasks {
			testkit.Check(t, Produce(t.Context(), e, task, Output{Write: func(b *Batch) error { digests[b.Schema].Add(b); return nil }}))
		}
		for _, s := range format.One.Tables {
			sums += digests[s].Sum()
		}
		if got := disk.Sum([]byte(sums))[:16]; got != c.want {
			t.Errorf("%s has the digest %s, want %s", c.spec, got, c.want)
		}
	}
}

// A column that no view has, or that no task fills, would be shorter than the others.
func TestEveryFormatGetsAllItsTablesAndColumns(t *testing.T) {
	for _, f := range format.Known {
		e := testkit.Must(config.Load(testkit.Data("format1/studies/notes.yaml"), fmt.Sprint("format_version=", f.Version)))
		written := map[*Schema]bool{}
		check := func(b *Batch) error {
			written[b.Schema] = true
			for i, c := range b.Columns {
				if len(c.I32)+len(c.I64)+len(c.F64)+len(c.Text) != b.Len() {
					t.Errorf("format %d: %s.%s is not filled", f.Version, b.Schema.Name, b.Schema.Fields[i].Name)
				}
			}
			return nil
		}
		for task := range e.Tasks {
			testkit.Check(t, Produce(t.Context(), e, task, Output{Write: check}))
		}
		if slices.ContainsFunc(f.Tables, func(s *Schema) bool { return !written[s] }) {
			t.Errorf("format %d has a table that no task writes", f.Version)
		}
	}
}
