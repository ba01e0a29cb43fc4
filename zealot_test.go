package zealot_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

// stagesOf runs an experiment, and returns the stages that it has passed.
func stagesOf(t *testing.T, e *config.Experiment, dir string) (stages []zealot.Stage) {
	t.Helper()
	note := func(p zealot.Progress) { stages = append(stages, p.Stage) }
	testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{Progress: note}))
	return slices.Compact(stages)
}

func TestRunTellsOfEachStage(t *testing.T) {
	t.Parallel()
	e, dir := lab.Starter("a"), t.TempDir()
	got := [][]zealot.Stage{stagesOf(t, e, dir), stagesOf(t, e, dir)}
	testkit.Check(t, os.RemoveAll(filepath.Join(dir, "events")))
	got = append(got, stagesOf(t, e, dir))
	if want := "[[starting running finished done] [whole done] [repairing running finished done]]"; fmt.Sprint(got) != want {
		t.Errorf("the stages are %v, want %s", got, want)
	}
}

func TestAnInterruptedRunGoesOnWithTheSameCall(t *testing.T) {
	t.Parallel()
	e, dir := lab.Starter("a", "scenarios=[{name: brief, until: 0.001}, {name: main}]"), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupt := func(p zealot.Progress) {
		if p.Runs > 0 {
			cancel()
		}
	}
	if err := zealot.Run(ctx, e, dir, zealot.Options{Pace: 0.1, Workers: 2, Progress: interrupt}); !errors.Is(err, context.Canceled) {
		t.Fatalf("it ends with %v", err)
	}
	stagesOf(t, e, dir)
	testkit.SameFiles(t, dir, lab.Run(t, e))
}

func TestRunRefusesWhatCouldNeverFinish(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "out")
	newer := lab.Starter("a")
	newer.Engine++
	testkit.Fails(t, zealot.Run(t.Context(), newer, dir, zealot.Options{}), "upgrade Zealot")
	testkit.Fails(t, zealot.Run(t.Context(), nil, dir, zealot.Options{}), "config.Load")
	testkit.Fails(t, zealot.Run(t.Context(), lab.Starter("a"), dir, zealot.Options{Workers: -1}), "negative")
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refusal has made the folder")
	}
}

// A later release may guess otherwise. Here the recorded reading stands for the earlier guess, and the folder keeps it.
func TestAFolderKeepsHowItsFilesWereRead(t *testing.T) {
	t.Parallel()
	spec := "{runs: 2, graph: {file: " + testkit.Write(t.TempDir(), "edges.csv", "source,target,weight\na,b,1\nb,c,2\n") + "}}"
	today := lab.Parse(t, spec)
	earlier := lab.Parse(t, spec, "readings."+today.Networks[0].ID+`={format: edge list, edges: {separator: ",", skip: 1, source: 1, target: 3}}`)
	if today.Networks[0].Nodes != 3 || earlier.Networks[0].Nodes != 4 {
		t.Fatalf("the readings give %d and %d nodes", today.Networks[0].Nodes, earlier.Networks[0].Nodes)
	}

	want := lab.Run(t, earlier)
	dir := testkit.CopyOf(t, want)
	testkit.Check(t, os.RemoveAll(filepath.Join(dir, "edges")))
	stagesOf(t, today, dir)
	testkit.SameFiles(t, dir, want)
	lab.Verify(t, dir)
}

// The first run is slow, and would go on writing its own events by path.
func TestARunWhoseFolderIsReplacedWritesNothingIntoTheNewOne(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "o")
	stale, fresh := lab.Starter("a", "seed=2", "until=1e6", "window=[1, 2]"), lab.Starter("a")
	replaced := false
	replace := func(p zealot.Progress) { // while this runs, the first run's own watch for its folder does not
		if p.Events > 0 && !replaced {
			replaced = true
			testkit.Check(t, os.Rename(dir, dir+"-moved"))
			stagesOf(t, fresh, dir)
		}
	}
	testkit.Fails(t, zealot.Run(t.Context(), stale, dir, zealot.Options{Progress: replace}), "replaced while it was being written")
	testkit.SameFiles(t, dir, lab.Run(t, fresh))
}
