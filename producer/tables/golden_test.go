package tables

import (
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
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
		e, sums := testkit.Must(config.Load(c.spec, c.settings...)), ""
		digests := map[*Schema]*table.Digest{}
		for _, s := range table.All {
			digests[s] = new(table.Digest)
		}
		for task := range e.Tasks {
			testkit.Check(t, Produce(t.Context(), e, task, Output{Write: func(b *Batch) error { digests[b.Schema].Add(b); return nil }}))
		}
		for _, s := range table.All {
			sums += digests[s].Sum()
		}
		if got := disk.Sum([]byte(sums))[:16]; got != c.want {
			t.Errorf("%s has the digest %s, want %s", c.spec, got, c.want)
		}
	}
}
