package dataset_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func flipABit(dir, name string) {
	content := []byte(testkit.Read(filepath.Join(dir, name)))
	content[len(content)/4] ^= 1
	testkit.Write(dir, name, string(content))
}

func TestAFlippedBitInASmallFileIsNeverRead(t *testing.T) {
	t.Parallel()
	sound := lab.Run(t, lab.Starter("a", "record={events: 1}"))
	for _, name := range []string{table.Dwell, table.Runs, table.Samples, table.Initial, table.Events} {
		dir := testkit.CopyOf(t, sound)
		file := firstFile(dir, name+"/*/*")
		flipABit(dir, file)
		_, err := lab.Open(t, dir).Files(name, "default")
		testkit.Fails(t, err, file+" is missing or damaged")
	}

	dir := testkit.CopyOf(t, sound)
	flipABit(dir, firstFile(dir, "initial/*/*"))
	flipABit(dir, format.SpecFile)
	d := lab.Open(t, dir)
	s := testkit.Must(d.Scenarios())[0]
	var played error
	for _, err := range d.Runs(s, 0) {
		played = err
	}
	testkit.Fails(t, played, "is missing or damaged")
	_, err := d.Spec(s)
	testkit.Fails(t, err, "spec.yaml is missing or damaged")
}

func TestAnExtensionThatWasKilledAfterItsSpecStillShowsTheOldRuns(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("a"))
	grown := testkit.CopyOf(t, dir)
	testkit.Check(t, zealot.Run(t.Context(), lab.Starter("a", "runs=30"), grown, zealot.Options{Extend: true}))
	testkit.Check(t, os.Remove(filepath.Join(dir, format.ManifestFile)))
	testkit.Write(dir, format.SpecFile, testkit.Read(filepath.Join(grown, format.SpecFile)))

	d := testkit.Must(dataset.OpenPartial(dir))
	defer d.Close()
	runs := 0
	for _, s := range testkit.Must(d.Scenarios()) {
		for _, err := range d.Runs(s, dataset.AllRuns) {
			testkit.Check(t, err)
			runs++
		}
	}
	if runs != 20 {
		t.Errorf("it shows %d runs", runs)
	}
}
