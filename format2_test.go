package zealot_test

import (
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

func fixture2(name string) string { return testkit.Data("format2/" + name) }

func TestFormat2VerifiesAndSimulatesAgain(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"everything.zip", "thin.zip", "grown.zip"} {
		t.Run(name, func(t *testing.T) { checkSimulatingAgain(t, fixture2(name)) })
	}
}

func TestFormat2AnswersAndArchives(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"everything", "grown"} {
		t.Run(name, func(t *testing.T) {
			checkAnswers(t, fixture2(name+".zip"), fixture2("answers/"+name), 13)
			d, again := lab.Open(t, fixture2(name+".zip")), filepath.Join(t.TempDir(), "again.zip")
			testkit.Check(t, d.Archive(t.Context(), again, false, queries.CompanionsOf(d)))
			lab.Verify(t, again)
		})
	}
}

func TestFormat2ResumesFromItsAuthorsSpec(t *testing.T) {
	t.Parallel()
	dir := testkit.CopyOf(t, fixture2("unfinished"))
	e := testkit.Must(config.LoadFor(func(string) string { return dir }, fixture2("studies/everything.yaml")))
	var last zealot.Progress
	testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{Progress: func(p zealot.Progress) { last = p }}))
	if last.Runs != 15 || last.Found != 12 {
		t.Errorf("it ends with %+v, and should have found 12 of the 15 runs", last)
	}
	sameDataset(t, lab.Open(t, dir).Manifest, lab.Open(t, fixture2("everything.zip")).Manifest)
}
