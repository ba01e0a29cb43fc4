package zealot_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

const growing = `{arrow: true, runs: 3, until: 20, graph: {model: watts_strogatz, n: 12, k: 4, rewire: 0.3, redraw: true},
  record: {events: 5}, scenarios: [{name: a}], sweep: {noise: [0.1]}}`

func TestAnExtendedStudyHasTheRowsOfAFreshOne(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Parse(t, growing))
	var overrides []string
	runsBefore := 3
	for _, step := range []string{
		"runs=8",
		"sweep.noise=[0, 0.1, 0.2]",
		"scenarios=[{name: first, graph: {model: complete, n: 5}, interventions: [{at: 1, count: 1}]}, {name: a, runs: 9}]",
	} {
		before := map[string]os.FileInfo{}
		for _, f := range lab.Open(t, dir).Manifest.Files {
			if f.Rows > 0 && !strings.Contains(f.Path, "scenarios/") {
				before[f.Path] = testkit.Must(os.Stat(filepath.Join(dir, f.Path)))
			}
		}
		overrides = append(overrides, step)
		e := lab.Parse(t, growing, overrides...)
		testkit.Fails(t, zealot.Run(t.Context(), e, dir, zealot.Options{}), "give --extend")

		var last zealot.Progress
		testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{Extend: true, Progress: func(p zealot.Progress) { last = p }}))
		if last.Found != runsBefore || last.Runs != e.Runs() {
			t.Errorf("%s ends with %+v", step, last)
		}
		runsBefore = e.Runs()
		for name, info := range before {
			if now := testkit.Must(os.Stat(filepath.Join(dir, name))); !os.SameFile(info, now) || !now.ModTime().Equal(info.ModTime()) {
				t.Errorf("%s has written %s again", step, name)
			}
		}

		lab.Verify(t, dir)
		fresh := lab.Run(t, e)
		for _, s := range family.Discrete.Tables(format.Newest()) {
			query := fmt.Sprintf("from %s order by all", s.Name)
			if fmt.Sprint(ask.Rows(t, dir, query)) != fmt.Sprint(ask.Rows(t, fresh, query)) {
				t.Errorf("after %s, %s has other rows than in a fresh dataset", step, s.Name)
			}
		}

		// With or without the flag, the same spec now finds it whole. Its stored spec gives the very same files.
		for _, extend := range []bool{false, true} {
			testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{Extend: extend}))
		}
		testkit.SameFiles(t, lab.Run(t, testkit.Must(config.LoadStored(dir))), dir)
	}
}

func TestAnExtensionChangesNothingElse(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Parse(t, growing))
	untouched := testkit.CopyOf(t, dir)
	for override, want := range map[string]string{
		"until=30":          "until is 20 there, and 30 here",
		"seed=2":            "seed is 1 there, and 2 here",
		"graph.rewire=0.4":  "graph.rewire is 0.3 there, and 0.4 here",
		"record.events=6":   "record.events is 5 there, and 6 here",
		"runs=2":            "runs is 3 there, and 2 here",
		"sweep.noise=[0.2]": "it lacks the scenario a_noise-0.1 (",
		"arrow=false":       "arrow is true there, and false here",
		"engine=1":          "engine is 3 there, and 1 here",
	} {
		e := lab.Parse(t, growing, "runs=4", override)
		testkit.Fails(t, zealot.Run(t.Context(), e, dir, zealot.Options{Extend: true}), want)
		if !strings.HasPrefix(override, "sweep") {
			testkit.Fails(t, zealot.Run(t.Context(), e, dir, zealot.Options{}), want)
		}
	}
	testkit.SameFiles(t, dir, untouched)

	first := lab.Run(t, lab.Starter("a", "format_version=1"))
	testkit.Fails(t, zealot.Run(t.Context(), lab.Starter("a", "runs=1000"), first, zealot.Options{Extend: true}), "has format 1")
}
