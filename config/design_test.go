package config

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const designed = complete + "zealots: [{opinion: 1, count: 5}]\ndesign: points.csv\n"

func parseWithDesign(t *testing.T, spec, table string, settings ...string) (*Experiment, error) {
	dir := t.TempDir()
	testkit.Write(dir, "points.csv", table)
	testkit.Write(dir, "a.csv", "1,2\n2,3\n")
	testkit.Write(dir, "b.csv", "1,2\n2,3\n3,4\n")
	return Parse([]byte(spec), filepath.Join(dir, "study.yaml"), settings...)
}

func namesOf(e *Experiment) (names []string) {
	for _, s := range e.Scenarios {
		names = append(names, s.Name)
	}
	return names
}

// columnsOf returns each scenario's values, as its dataset has them.
func columnsOf(e *Experiment) (all []string) {
	for _, s := range e.Scenarios {
		var fields map[string]any
		testkit.Must(0, json.Unmarshal([]byte(s.Parameters()), &fields))
		delete(fields, "about")
		all = append(all, strings.TrimPrefix(fmt.Sprint(fields), "map"))
	}
	return all
}

func expectAll(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestADesignIsOneMoreAxisOfTheSweep(t *testing.T) {
	e := testkit.Must(parseWithDesign(t, designed+"sweep: {seed: [1, 2]}", "noise,zealots.0.count\n0.1,3\n0.2,4\n0.1,3\n"))
	expectAll(t, namesOf(e)[:4],
		"default_seed-1_noise-0.1_count-3", "default_seed-1_noise-0.2_count-4", "default_seed-1_noise-0.1_count-3_2", "default_seed-2_noise-0.1_count-3")
	if s := e.Scenarios[4]; len(e.Scenarios) != 6 || s.Z1 != 4 || s.Seed != 2 || testkit.Must(s.Model()).Noise != 0.2 {
		t.Errorf("the scenarios are %v", columnsOf(e))
	}
}

func TestADesignIsTheSameHoweverItWasSaved(t *testing.T) {
	want := testkit.Must(parseWithDesign(t, designed, "noise,zealots.0.count\n0.25,3\n0.00001,4\n")).Identity()
	for name, table := range map[string]string{
		"pandas":       ",noise,zealots.0.count\n0,0.25,3.0\n1,1e-05,4.0\n",
		"R":            `"","noise","zealots.0.count"` + "\n" + `"1",0.25,3` + "\n" + `"2",1e-05,4` + "\n",
		"German Excel": "\ufeffnoise;zealots.0.count;\r\n0,25;3;\r\n1,00E-05;4;\r\n;;\r\n",
		"NumPy":        "# drawn today\nnoise zealots.0.count\n2.500000000000000000e-01 3.000000000000000000e+00\n1.0e-05 4.0e+00\n",
	} {
		if e, err := parseWithDesign(t, designed, table); err != nil || e.Identity() != want {
			t.Errorf("%s gives another experiment, or fails: %v", name, err)
		}
	}
}

// Runners, verify and archives read the stored copy, in which files have other names.
func TestAStoredDesignGivesTheSameExperiment(t *testing.T) {
	const table = "graph.file,rate,initial,\"parameters.a, parameters.b\",window\n" +
		"a.csv,\"min(share, a) * (to == 1 ? b : 1)\",{n1: 2},0.10,\"[1.50, 2]\"\n" +
		"b.csv,a * b / (1 + age),random,0.123456789012345678,\"[0, 3]\"\n"
	e := testkit.Must(parseWithDesign(t, "graph: {file: a.csv}\nrule: rate\ndesign: points.csv", table))
	dir := t.TempDir()
	testkit.Check(t, os.Mkdir(filepath.Join(dir, "inputs"), 0o700))
	for _, source := range e.Sources() {
		testkit.Write(dir, source.Name, string(testkit.Must(io.ReadAll(testkit.Must(e.Open(source.Name))))))
	}
	stored := testkit.Must(LoadStored(dir))
	if stored.Identity() != e.Identity() || string(stored.Spec) != string(e.Spec) || stored.Scenarios[1].N != 4 {
		t.Errorf("the stored spec is\n%s\nand was\n%s", stored.Spec, e.Spec)
	}
}

func TestAMistakeInADesignNamesItsRowAndColumn(t *testing.T) {
	for table, want := range map[string]string{
		"noise,graph.nn\n0.1,3\n":             `points.csv:1 (the header), column 2: unknown key "nn" in graph; did you mean "n"?`,
		"nois\n0.1\n":                         `points.csv:1 (the header), column 1: "nois" cannot be swept`,
		"noise\n0.1\n\n2\n":                   "points.csv:4 (row 2), column noise: noise is 2",
		"seed,zealots.0.count\n1,3\n1,300\n":  "points.csv:3 (row 2), with seed = 1, zealots.0.count = 300: ",
		"noise,seed\n0.1,\n":                  "points.csv:2 (row 1), column seed: the cell is empty",
		"noise,seed\n0.1,#DIV/0!\n":           "column seed: #DIV/0! is a spreadsheet's error",
		"noise,seed\n0.1,1\n#N/A,2\n0.2,3\n":  `below line 2, "#N/A,2" is a comment or begins with a spreadsheet's error`,
		"noise,seed\n0.1,3,4\n":               "points.csv:2 (row 1): column 3 has a value, and no path",
		"until;seed\n1,250;3\n":               `column until: until is "1,250"`,
		"# noise,seed\n0.1,2\n0.1,3\n":        "0.1 is a number, and no path",
		"noise,noise\n0.1,0.1\n":              "noise is swept here and at",
		"noise\n":                             "has no rows below a header",
		"seed\n" + strings.Repeat("1\n", 2e5): "the limit of 100000 scenarios",
	} {
		_, err := parseWithDesign(t, designed, table)
		testkit.Fails(t, err, want)
	}

	_, err := parseWithDesign(t, designed, "noise\n0.1\n", "noise=0.2")
	testkit.Fails(t, err, "would undo --set noise=0.2")
	_, err = parseWithDesign(t, designed+"sweep: {seed: {from: 1, to: 60000, step: 1}}", "noise\n0.1\n0.2\n")
	testkit.Fails(t, err, "study.yaml:3: the spec expands to more than the limit")
}

func TestPathsAreSweptTogether(t *testing.T) {
	const spec = `graph: {model: lattice, rows: 2, columns: 2}
sweep: {"graph.rows, graph.columns": {from: 3, to: 4, step: 1}}`
	e := testkit.Must(parseIn(t, spec))
	expectAll(t, namesOf(e), "default_rows-3_columns-3", "default_rows-4_columns-4")
	expectAll(t, columnsOf(e), "[graph.columns:3 graph.rows:3]", "[graph.columns:4 graph.rows:4]")
	if one := testkit.Must(parseIn(t, spec, "graph.rows=5")); e.Scenarios[1].N != 16 || one.Scenarios[1].N != 20 {
		t.Errorf("the lattices have %d and %d nodes", e.Scenarios[1].N, one.Scenarios[1].N)
	}

	_, err := parseIn(t, complete+`sweep: {"seed, nois": [1]}`)
	testkit.Fails(t, err, `"nois" cannot be swept`)
}

func TestAnAttributesNameMayHaveACommaOrASlash(t *testing.T) {
	e := testkit.Must(parseIn(t, `graph: {model: complete, n: 9, attributes: {"a/b, c": {shares: {x: 0.5, y: 0.5}}}}
zealots: [{opinion: 1, count: 1}]
sweep: {"zealots.0.where.a/b, c": [x]}`))
	expectAll(t, namesOf(e), "default_a-b, c-x")
}

func TestNumbersInWhichScenariosDifferBecomeColumns(t *testing.T) {
	const spec = complete + `sweep: {until: [5]}
scenarios:
  - {name: a, published: {error_pct: 1, sd_pct: 1}, zealots: [{opinion: 1, nodes: [3]}], until: 1}
  - {name: b, published: {error_pct: 2, sd_pct: 1}, zealots: [{opinion: 1, nodes: [4]}], noise: 0.1, interventions: [{at: 1, count: 2}]}
  - {name: c, graph: {model: complete, n: 50}, interventions: [{at: 1, count: 3}], until: 2}`
	expectAll(t, columnsOf(testkit.Must(parseIn(t, spec))),
		"[graph.n:100 noise:0 until:5]", "[graph.n:100 interventions.0.count:2 noise:0.1 until:5]", "[graph.n:50 interventions.0.count:3 noise:0 until:5]")
	expectAll(t, columnsOf(testkit.Must(parseIn(t, spec, "format_version=2"))), "[until:5]", "[until:5]", "[until:5]")
}
