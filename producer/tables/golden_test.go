package tables

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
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
		e := testkit.Must(config.Load(c.spec, append(c.settings, format.VersionPins(1, 1)...)...))
		var names []string
		for _, s := range format.One.Tables {
			names = append(names, s.Name)
		}
		if got := digestOf(t, e, names...); got != c.want {
			t.Errorf("%s has the digest %s, want %s", c.spec, got, c.want)
		}
	}
}

func digestOf(t *testing.T, e *config.Experiment, tables ...string) string {
	digests := map[string]*table.Digest{}
	for _, s := range format.Of(e.Format).Tables {
		digests[s.Name] = new(table.Digest)
	}
	for task := range e.Tasks {
		testkit.Check(t, Produce(t.Context(), e, task, Output{Write: func(b *Batch) error { digests[b.Schema.Name].Add(b); return nil }}))
	}
	sums := ""
	for _, name := range tables {
		sums += digests[name].Sum()
	}
	return disk.Sum([]byte(sums))[:16]
}

// These digests are engine version 2. CI checks them on other kinds of processor too.
func TestGoldenRowsOfEngine2(t *testing.T) {
	peers := filepath.Join(testkit.Root(), "bench", "peers")
	for _, c := range []struct {
		spec     string
		settings []string
		want     string
	}{
		{testkit.Data("engine2/study.yaml"), nil, "bfc6d1a812b0cf68"},
		{filepath.Join(peers, "noisy.yaml"), []string{"runs=1", "until=5"}, "685d74afc8d6e2c5"},
		{filepath.Join(peers, "quiet.yaml"), []string{"runs=1", "until=200"}, "1d2e712c33c93fe3"},
	} {
		e := testkit.Must(config.Load(c.spec, append(c.settings, "engine=2")...))
		if got := digestOf(t, e, table.Events, table.Initial, table.Interventions); got != c.want {
			t.Errorf("%s has the digest %s, want %s", c.spec, got, c.want)
		}
	}
}

func TestGoldenRowsOfRewiring(t *testing.T) {
	e := testkit.Must(config.Load("fragmentation", "engine=2", "runs=2", "until=100", "window=[0, 100]",
		"sweep={rewiring.p: [0.2, 0.9], rewiring.to: [same, random], noise: [0, 0.001]}"))
	if got, want := digestOf(t, e, table.Events, table.Rewirings), "8178f118995bdf3e"; got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}

// Release 1431da7 gives these events too.
func TestParametersKeepTheirMeaningWhereVariablesHaveTakenTheirNames(t *testing.T) {
	for _, version := range []string{"engine=2", "engine=3"} {
		e := testkit.Must(config.Load(testkit.Data("engine2/parameters.yaml"), version))
		if got, want := digestOf(t, e, table.Events), "1a563b2e33438e19"; got != want {
			t.Errorf("%s gives the digest %s, want %s", version, got, want)
		}
	}
}

// These digests are engine version 3.
func TestGoldenRowsOfEngine3(t *testing.T) {
	for setting, want := range map[string]string{"paired=false": "f1d815fcef6b8215", "paired=true": "136a37211cead373"} {
		e := testkit.Must(config.Load(testkit.Data("engine3/study.yaml"), "engine=3", setting))
		if got := digestOf(t, e, table.Nodes, table.Events, table.Initial, table.Interventions, table.Rewirings); got != want {
			t.Errorf("%s gives the digest %s, want %s", setting, got, want)
		}
	}
}

func TestGoldenRowsOfContinuousOpinions(t *testing.T) {
	for setting, want := range map[string]string{"paired=false": "b95d28524c524909", "paired=true": "3268a4d2ef83e441"} {
		e := testkit.Must(config.Load(testkit.Data("engine3/continuous.yaml"), "engine=3", setting))
		if got := digestOf(t, e, table.Moves, table.Positions, table.Moments, table.Interventions, table.Runs); got != want {
			t.Errorf("%s gives the digest %s, want %s", setting, got, want)
		}
	}
}

func TestGoldenRowsOfContacts(t *testing.T) {
	for _, c := range []struct{ spec, setting, want string }{
		{"contacts.yaml", "paired=false", "e9099b39ba898bc3"},
		{"contacts.yaml", "paired=true", "f433c381ee202d9f"},
		{"continuous-contacts.yaml", "paired=false", "7da0f8bdc36e4e3a"},
	} {
		e := testkit.Must(config.Load(testkit.Data("engine3/"+c.spec), "engine=3", c.setting))
		if got := digestOf(t, e, table.Contacts, table.Edges, table.Events, table.Moves, table.Runs); got != c.want {
			t.Errorf("%s with %s gives the digest %s, want %s", c.spec, c.setting, got, c.want)
		}
	}
}

func TestOnlyEngine3PlacesZealotsByHowUnreachedNodesStart(t *testing.T) {
	for version, want := range map[int]int32{2: 1, 3: 18} { // a node of the part with a zealot, and of the part without
		e := testkit.Must(config.Load(testkit.Data("faults/optimal-in-two-parts.yaml"), fmt.Sprint("engine=", version)))
		held, _, err := testkit.Must(e.Scenarios[0].Model()).FixedZealots()
		if got := int32(slices.Index(held, 1)); err != nil || got != want {
			t.Errorf("engine %d converts node %d (%v), want %d", version, got, err, want)
		}
	}
}

func TestThePaperHasTheSameEventsUnderBothEngines(t *testing.T) {
	first := digestOf(t, testkit.Must(config.Load("paper", "engine=1")), table.Events)
	if second := digestOf(t, testkit.Must(config.Load("paper", "engine=2")), table.Events); first != second {
		t.Errorf("the digests are %s and %s", first, second)
	}
}

// A column that no view has, or that no task fills, would be shorter than the others.
func TestEveryFormatGetsAllItsTablesAndColumns(t *testing.T) {
	for _, f := range format.Known {
		version := fmt.Sprint("format_version=", f.Version)
		e := testkit.Must(config.Load(testkit.Data("format1/studies/notes.yaml"), version))
		experiments := []*config.Experiment{e}
		if f != format.One {
			experiments[0] = testkit.Must(e.WithDefaults("record={active_links: true}", "opinions=3"))
			experiments = append(experiments, testkit.Must(config.Load("fragmentation", "runs=1", "rewiring.p=0.5", version)))
		}
		if f.Version >= 3 {
			experiments = append(experiments, testkit.Must(config.Load("radicals", "runs=1", "until=5", "record={every: 1}", version)))
			experiments = append(experiments, testkit.Must(config.Load("contacts", "runs=1", version)))
		}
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
		for _, e := range experiments {
			for task := range e.Tasks {
				testkit.Check(t, Produce(t.Context(), e, task, Output{Write: check}))
			}
		}
		if slices.ContainsFunc(f.Tables, func(s *Schema) bool { return !written[s] }) {
			t.Errorf("format %d has a table that no task writes", f.Version)
		}
	}
}
