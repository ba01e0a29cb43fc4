package zealot_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func fixture(name string) string { return testkit.Data("format1/" + name) }

func TestFormat1(t *testing.T) { checkFormat1(t) }

// The test is not parallel, as it changes what this process knows.
func TestFormat1BesideAFormatWithATableAndAColumnMore(t *testing.T) {
	later := *format.Newest()
	later.Version++
	runs := *later.Table(table.Runs)
	runs.Fields = append(slices.Clone(runs.Fields), table.Field{Name: "extra"})
	added := &table.Schema{Name: "added", Partition: "scenario", PartRows: 1, Fields: []table.Field{{Name: "run"}}}
	later.Tables = append(slices.Clone(later.Tables), added)
	later.Tables[slices.Index(later.Tables, later.Table(table.Runs))] = &runs

	known := format.Known
	format.Known = append(slices.Clone(known), &later)
	defer func() { format.Known = known }()
	if got := lab.Starter("new").Format; got != later.Version {
		t.Fatalf("a new experiment has format %d, so the later one is not in force", got)
	}
	checkFormat1(t)
}

func checkFormat1(t *testing.T) {
	for _, name := range []string{"dataset", "archive.zip", "thin.zip", "notes.zip", "notes-thin.zip", "guesses.zip"} {
		t.Run("verifies and simulates again/"+name, func(t *testing.T) { checkSimulatingAgain(t, fixture(name)) })
	}
	for name, answers := range map[string]string{"dataset": "dataset", "archive.zip": "dataset", "notes.zip": "notes"} {
		t.Run("answers and archives/"+name, func(t *testing.T) {
			checkAnswers(t, fixture(name), fixture("answers/"+answers), 8)
			d, again := lab.Open(t, fixture(name)), filepath.Join(t.TempDir(), "again.zip")
			testkit.Check(t, d.Archive(t.Context(), again, false, queries.CompanionsOf(d)))
			lab.Verify(t, again)
		})
	}
	t.Run("resumes from its author's spec", checkResuming)
	for _, name := range []string{"notes", "guesses"} {
		t.Run("is repaired from its author's spec/"+name, func(t *testing.T) {
			old := lab.Open(t, fixture(name+".zip"))
			dir := testkit.CopyOf(t, old.Dir)
			testkit.Check(t, os.RemoveAll(filepath.Join(dir, "nodes")))
			e := testkit.Must(config.LoadFor(func(string) string { return dir }, fixture("studies/"+name+".yaml")))
			testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{}))
			sameDataset(t, lab.Open(t, dir).Manifest, old.Manifest)
		})
	}
}

func checkSimulatingAgain(t *testing.T, path string) {
	lab.Verify(t, path)
	old := lab.Open(t, path)
	sameDataset(t, lab.Open(t, lab.Run(t, testkit.Must(old.Experiment()))).Manifest, old.Manifest)
}

// sameDataset compares the rows of every file. Another build may give other bytes for them.
func sameDataset(t *testing.T, got, want *dataset.Manifest) {
	t.Helper()
	sameRows := func(a, b format.File) bool {
		return a.Path == b.Path && a.Rows == b.Rows && a.RowsDigest == b.RowsDigest
	}
	sameHead := got.Format == want.Format && got.Engine == want.Engine && got.SpecSHA256 == want.SpecSHA256
	if !sameHead || !maps.Equal(got.Tables, want.Tables) || !slices.EqualFunc(got.Files, want.Files, sameRows) {
		t.Errorf("the manifest is\n%+v\nwant\n%+v", got, want)
	}
}

// checkAnswers allows for DuckDB's threads, which add in any order.
func checkAnswers(t *testing.T, path, answers string, namedQueries int) {
	files := testkit.Glob(answers, "*.json")
	if len(files) != namedQueries {
		t.Fatalf("the release had %d named queries, and there are %d answers", namedQueries, len(files))
	}
	for _, file := range files {
		query, o := strings.TrimSuffix(filepath.Base(file), ".json"), queries.Options{}
		if slices.Contains([]string{"trajectory", "active_links", "group_shares"}, query) {
			o.Step = 1
		}
		got, want := ask.With(t, path, query, o), testkit.ParseRows(t, testkit.Read(file))
		if len(got) != len(want) {
			t.Fatalf("%s has %d rows, want %d", query, len(got), len(want))
		}
		got, want = withoutCorrections(t, path, query, got), withoutCorrections(t, path, query, want)
		for i, row := range want {
			if query == "convergence" && row.Number("consensus_share") < 1 { // the release averaged only the runs that had reached one
				row["mean_consensus_time"] = nil
			}
			for column, value := range row {
				if x, isNumber := value.(float64); isNumber {
					testkit.Near(t, fmt.Sprint(query, " row ", i, " ", column), got[i].Number(column), x, 1e-11)
				} else if got[i][column] != value {
					t.Errorf("%s row %d has %s = %v, want %v", query, i, column, got[i][column], value)
				}
			}
		}
	}
}

// withoutCorrections leaves out the scenarios for which a query is null now, as the release's answer meant nothing.
func withoutCorrections(t *testing.T, path, query string, rows []testkit.Row) []testkit.Row {
	d := lab.Open(t, path)
	isCorrected := map[any]bool{}
	for _, s := range testkit.Must(d.Scenarios()) {
		switch query {
		case "magnetisation":
			isCorrected[s.Name] = s.About.Opinions > 2
		case "influence", "node_means":
			isCorrected[s.Name] = testkit.Must(d.Spec(s)).Network.Redrawn
		}
	}
	return slices.DeleteFunc(rows, func(row testkit.Row) bool { return isCorrected[row["scenario"]] })
}

func checkResuming(t *testing.T) {
	dir := testkit.CopyOf(t, fixture("unfinished"))
	if scenarios := testkit.Must(testkit.Must(dataset.OpenPartial(dir)).Scenarios()); len(scenarios) != 2 {
		t.Errorf("the unfinished folder shows %d scenarios", len(scenarios))
	}
	var last zealot.Progress
	e := testkit.Must(config.Load(fixture("studies/unfinished.yaml")))
	testkit.Check(t, zealot.Run(t.Context(), e, dir, zealot.Options{Progress: func(p zealot.Progress) { last = p }}))
	if last.Runs != 6 || last.Found != 3 {
		t.Errorf("it ends with %+v, and should have found 3 of the 6 runs", last)
	}
	var want dataset.Manifest
	testkit.ReadJSON(fixture("answers/unfinished.manifest.json"), &want)
	sameDataset(t, lab.Open(t, dir).Manifest, &want)
	lab.Verify(t, dir)
}

func TestFormat2HasTheRowsOfFormat1AndCodesForItsNotes(t *testing.T) {
	t.Parallel()
	old := lab.Open(t, fixture("notes.zip"))
	dir := lab.Run(t, testkit.Must(config.Load(fixture("studies/notes.yaml"), "engine=1")))
	d := lab.Open(t, dir)
	for name, summary := range old.Manifest.Tables {
		var columns []string
		for _, f := range format.One.Table(name).Fields {
			columns = append(columns, f.Name)
		}
		query := fmt.Sprintf("select %s from %s order by all", strings.Join(columns, ", "), name)
		same := fmt.Sprint(ask.Rows(t, dir, query)) == fmt.Sprint(ask.Rows(t, fixture("notes.zip"), query))
		if same == (name == table.Scenarios) || d.Manifest.Tables[name].Rows != summary.Rows {
			t.Errorf("the table %s is %v, and in format 1 %v", name, d.Manifest.Tables[name], summary)
		}
	}
	checkAnswers(t, dir, fixture("answers/notes"), 8)

	stored := ask.Rows(t, dir, "select parameters ->> '$.about.note' as note from scenarios")
	for i, s := range testkit.Must(d.Scenarios()) {
		code, _ := stored[i]["note"].(string)
		if sentence := testkit.Must(old.Scenarios())[i].About.Note; format.One.Note(code) != sentence || strings.Contains(code, " ") {
			t.Errorf("%s stores %q, where format 1 has %q", s.Name, code, sentence)
		}
		if code != "" && !strings.Contains(s.About.Note, " ") {
			t.Errorf("%s is described by %q", s.Name, s.About.Note)
		}
	}
}
