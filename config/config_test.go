package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

const (
	complete = "graph: {model: complete, n: 100}\n"
	village  = "graph: {file: edges.csv, nodes: nodes.csv}\n"
)

func parseIn(t testing.TB, spec string, settings ...string) (*Experiment, error) {
	dir := t.TempDir()
	testkit.Write(dir, "edges.csv", "source,target\n1,2\n1,3\n1,4\n4,5\n007,5\n")
	testkit.Write(dir, "nodes.csv", "id,label,side\n1,Ann,l\n2,Bo,l\n3,Bo,r\n4,Di,r\n5,Ed,r\n007,James,r\n")
	return Parse([]byte(spec), filepath.Join(dir, "study.yaml"), settings...)
}

func TestBadSpecsNameTheLineAndTheCause(t *testing.T) {
	bomb := "title: &a [x, x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		bomb += fmt.Sprintf("k%d: &%c [%s]\n", i, 'b'+i, strings.Repeat(fmt.Sprintf("*%c, ", 'a'+i), 9))
	}
	for _, c := range [][2]string{
		{"# nothing\n", ":1: the spec is empty"}, {bomb, "aliases expanded"}, {"a: &a [*a]", "aliases"}, {"runs: [1\n", "not valid YAML"}, {"- 1", ":1: the spec is a list"},
		{complete + "runz: 3", `:2: unknown key "runz" in the spec; did you mean "runs"?`}, {complete + "runs: many", `:2: runs is "many"; make it a whole number`},
		{complete + "runs: 1.5", ":2: runs is 1.5"}, {complete + "runs: 1\nruns: 2", `:3: the key "runs" is given twice`}, {complete + "---\nruns: 1", ":3: a second YAML"},
		{complete + "until: .nan", ":2: until is .nan"}, {complete + "window: [20, 300]", ":2: the window [20, 300]"}, {complete + "engine: 99", "upgrade Zealot"},
		{complete + "format_version: 99", ":2: the dataset has format version 99"}, {complete + "readings: 1", ":2: readings is 1"},
		{complete + "name: ../x", ":2: name is"}, {complete + "name: a.b", ":2: name is"}, {complete + "scenarios: [{name: a/b}]", ":2: name is"},
		{complete + "scenarios: [{name: a}, {name: A}]", ":2: two scenarios are named"}, {"runs: 3", ":1: the spec has no graph"},
		{complete + "zealots:\n- {opinion: 0, count: 20}\n- {opinion: 1, count: 90}", ":4: 20 + 90 zealots do not fit in a graph of 100 nodes; lower a count"},
		{complete + "zealots: [{opinion: 2, count: 1}]", ":2: opinion is 2"}, {complete + "zealots: [{opinion: 1, count: 1, share: 0.1}]", "exactly one of"},
		{complete + "zealots: [{opinion: 1, count: 20}]\ninitial: {n1: 10}", ":3: n1 counts the 20 zealots"}, {complete + "q: 2", ":2: q has no effect"},
		{"graph: {model: erdos_renyi, n: 10, p: 1.5}", ":1: p is 1.5; make it a number from 0 to 1"}, {"graph: {model: erdos_renyi, n: 100, p: 0.001}", "no connected graph"},
		{"graph: {model: erdos, n: 10}", `cannot be "erdos"`}, {"graph: {model: watts_strogatz, n: 10, k: 3, rewire: 0}", "make it even"},
		{"graph: {model: complete, n: 1e12}", "to 100000000"}, {"graph: {model: erdos_renyi, n: 1e7, p: 0.5}", "within the limits"}, {complete + "runs: 1e10", ":2: runs is"},
		{complete + "runs: 1e8\nuntil: 1e6", "tasks"}, {complete + "sweep: {zealots.3.count: [1]}", `:2: the list has 0 items, and none at "3"`},
		{complete + "sweep: {grahp.n: [1]}", `did you mean "graph"`}, {complete + fmt.Sprintf("sweep: {seed: &a [%s], runs: *a}", strings.Repeat("1, ", 400)), "limit of 100000 scenarios"},
		{complete + "interventions: [{at: 5, target: 0.5}]", "needs zealots of opinion 0"}, {complete + "interventions: [{at: 5, count: 90, backfire: 0.5}]", ":2: 90 new zealots and 45"},
		{complete + "interventions: [{at: 500, count: 1}]", ":2: at is 500"}, {complete + "interventions: [{at: 5, count: 1, backfire: 1}]", "below 1"},
		{"graph: {model: erdos_renyi, n: 1000, p: 0.9}\ninterventions: [{at: 1, count: 1e6, mode: add}]", ":2: adding 1000000 nodes would give the graph about"},
		{"graph: {file: absent.csv}", ":1: cannot read"}, {village + "zealots: [{opinion: 1, nodes: [Anne]}]", `:2: the graph of 6 nodes has no node "Anne"; did you mean "Ann"?`},
		{village + "zealots: [{opinion: 1, nodes: [Bo]}]", "fits several nodes"}, {village + "zealots: [{opinion: 1, nodes: [Ann]}, {opinion: 0, nodes: [1]}]", "in two groups"},
		{village + "zealots: [{opinion: 1, count: 1, where: {sid: l}}]", `did you mean "side"`}, {village + "zealots: [{opinion: 1, count: 1, where: {side: x}}]", `no node has side = "x"`},
		{village + "zealots: [{opinion: 1, count: 1}, {opinion: 0, count: 2, where: {side: l}}]", "only 1 are sure to be free"}, {village + "initial: {attribute: side}", "stands for no opinion"},
	} {
		if _, err := parseIn(t, c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || !problem.Is(err) {
			t.Errorf("%.80q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestScenariosSweepsAndSettings(t *testing.T) {
	e, err := parseIn(t, complete+`zealots: [{opinion: 0, share: 0.1}, {opinion: 1, count: 1}]
scenarios: [{name: a}, {name: b, graph: {model: barabasi_albert, n: 100, m: 2}, until: 50}]
sweep: {zealots.1.count: [10, 30], seed: [1, 2]}`, "graph.n=200", "seed=7")
	testkit.Check(t, err)
	var got []string
	for _, s := range e.Scenarios {
		got = append(got, fmt.Sprint(s.Name, " ", s.N, s.Z0, s.Z1, s.Seed, s.Window, math.Round(s.Phi)))
	}
	want := []string{"a_count-10 200 20 10 7 [20 200] 67", "a_count-30 200 20 30 7 [20 200] 120", "b_count-10 200 20 10 7 [5 50] 67", "b_count-30 200 20 30 7 [5 50] 120"}
	if !slices.Equal(got, want) || len(e.Networks) != 2 || e.Name != "study" {
		t.Errorf("%s has %d networks and %q", e.Name, len(e.Networks), got)
	}
}

func TestSpellingDoesNotChangeTheDigest(t *testing.T) {
	want := testkit.Must(parseIn(t, complete+"runs: 5\n")).Digest()
	for _, spec := range []string{`{"runs": 5, "graph": {"n": 100, "model": "complete"}}`, "\ufeff# é\r\nruns: 5\r\nseed: 1\r\ngraph:\r\n  <<: {n: 100}\r\n  model: complete\r\n", "# \xe9\r" + complete + "runs: 5"} {
		if e, err := parseIn(t, spec); err != nil || e.Digest() != want {
			t.Errorf("%q: %v", spec, err)
		}
	}
}

// store writes an experiment's sources into a folder, as a dataset has them.
func store(t *testing.T, e *Experiment) string {
	dir := t.TempDir()
	testkit.Check(t, os.Mkdir(filepath.Join(dir, "inputs"), 0o700))
	for _, source := range e.Sources() {
		file := testkit.Must(e.Open(source.Name))
		testkit.Write(dir, source.Name, string(testkit.Must(io.ReadAll(file))))
		testkit.Check(t, file.Close())
	}
	return dir
}

func TestOnlyASourceCanBeOpened(t *testing.T) {
	if _, err := testkit.Must(parseIn(t, village)).Open("inputs/other.csv"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an unknown name gives %v", err)
	}
}

func TestTheEngineVersionReachesTheModel(t *testing.T) {
	for _, version := range engine.Versions() {
		e := testkit.Must(parseIn(t, complete, fmt.Sprint("engine=", version)))
		if got := testkit.Must(e.Scenarios[0].Model()).Version; got != version {
			t.Errorf("engine %d gives a model of version %d", version, got)
		}
	}
}

func TestAStoredSpecResolvesToItself(t *testing.T) {
	experiments := []*Experiment{testkit.Must(parseIn(t, village+"title: 'a: #b'\nzealots: [{opinion: 1, nodes: [007, '1']}]\nsweep: {graph.file: [./edges.csv], window: [[1, 2], [1, 3]]}"))}
	for _, name := range Presets() {
		experiments = append(experiments, testkit.Must(Load(name)))
	}
	for _, e := range experiments {
		if again := testkit.Must(LoadStored(store(t, e))); !bytes.Equal(again.Spec, e.Spec) || again.Scenarios[0].Name+again.Scenarios[0].Parameters() != e.Scenarios[0].Name+e.Scenarios[0].Parameters() {
			t.Errorf("%s\nbecomes\n%s", e.Spec, again.Spec)
		}
	}
	dir := t.TempDir()
	testkit.Write(dir, "spec.yaml", "graph: {file: inputs/../../edges.csv}")
	if _, err := LoadStored(dir); err == nil || !strings.Contains(err.Error(), "only to files in inputs/") {
		t.Error(err)
	}
}

func TestZealotsAndOpinionsAreWhereTheSpecSays(t *testing.T) {
	// The nodes, in the order of their names, are 1, 2, 3, 4, 5 and 007.
	for spec, want := range map[string]string{
		"zealots: [{opinion: 0, count: 1, place: highest_degree}, {opinion: 1, nodes: [Ann, 007]}]\ninitial: {opinion: 0}":            "[1 0 0 0 0 1] [1 0 0 1 0 1]",
		"zealots: [{opinion: 0, count: 1, place: lowest_degree, where: {SIDE: r}}]\ninitial: {attribute: side, values: {l: 0, r: 1}}": "[0 0 0 1 1 1] [0 0 1 0 0 0]",
		"zealots: [{opinion: 0, nodes: [5]}, {opinion: 1, count: 1, place: optimal, stubbornness: 0.5}]\ninitial: {n1: 1}":            "[0 0 0 1 0 0] [0 0 0 0.5 1 0]",
		"zealots: [{opinion: 0, nodes: [5]}, {opinion: 1, count: 1, place: optimal, where: {side: l}}]\ninitial: {opinion: 0}":        "[1 0 0 0 0 0] [1 0 0 0 1 0]",
	} {
		sim := engine.NewSimulator(testkit.Must(testkit.Must(parseIn(t, village+spec)).Scenarios[0].Model()))
		if sim.Start(1, "x", 0); fmt.Sprint(sim.Nodes()) != want {
			t.Errorf("%s: got %s, want %s", spec, fmt.Sprint(sim.Nodes()), want)
		}
	}
}

func TestOnlyPredictionsThatApplyAreMade(t *testing.T) {
	const both, nan = "zealots: [{opinion: 0, count: 1}, {opinion: 1, count: 3}]\n", "NaN"
	for spec, want := range map[string][3]string{
		complete + both: {"75", "75", "theorem"}, complete + both + "rule: q_voter\nq: 1": {"75", "75", "theorem"},
		complete + both + "noise: 1": {nan, "51", "linear_system"}, village + both + "noise: 0.1": {nan, nan, "simulate"},
		complete + both + "rule: majority": {nan, nan, "simulate"}, complete + "zealots: [{opinion: 0, count: 1, stubbornness: 0.9}]": {nan, nan, "simulate"},
		village + "zealots: [{opinion: 0, nodes: [1]}, {opinion: 1, nodes: [5]}]":                           {nan, "2.5", "linear_system"},
		village + "zealots: [{opinion: 0, nodes: [5]}]\ninterventions: [{at: 1, count: 1, place: optimal}]": {nan, "4", "linear_system"},
		village + both + "interventions: [{at: 1, count: 1, mode: add}]":                                    {nan, nan, "simulate"},
		complete + both + "interventions: [{at: 1, count: 4, mode: add, backfire: 0.5}]":                    {"72.8", "72.8", "theorem"},
		"graph: {file: edges.csv, direction: influences}\nzealots: [{opinion: 1, nodes: [1]}]":              {nan, nan, "depends_on_start"},
		"graph: {model: erdos_renyi, n: 9, p: 0, connected: false}\n" + both:                                {nan, nan, "depends_on_start"},
	} {
		s := testkit.Must(parseIn(t, spec)).Scenarios[0]
		p := testkit.Must(s.Predict())
		if got := [3]string{fmt.Sprintf("%.6g", s.Phi), fmt.Sprintf("%.6g", p.MeanN1), p.Method}; got != want || (p.Note == "") == math.IsNaN(p.MeanN1) || (s.About.Note == "") == math.IsNaN(s.Phi) {
			t.Errorf("%s: got %v (%s; %s), want %v", spec, got, s.About.Note, p.Note, want)
		}
	}
}

func FuzzSpec(f *testing.F) {
	f.Add(complete + "zealots: [{opinion: 0, count: 2, place: highest_degree}]\ninitial: {n1: 4}\nsweep: {runs: [1, 2]}\ninterventions: [{at: 1, target: 0.3}]")
	f.Add("scenarios: [{name: a, graph: {model: stochastic_block, sizes: [3, 3], p_in: 1, p_out: 1}, initial: {attribute: block}}]\nzealots: [{opinion: 1, nodes: [0]}]")
	f.Fuzz(func(t *testing.T, spec string) {
		if longNumber.MatchString(spec) {
			return // a large graph is valid, and slow
		}
		if e, err := Parse([]byte(spec), "fuzz.yaml"); err != nil && !problem.Is(err) {
			t.Fatal(err)
		} else if err == nil && !bytes.Equal(testkit.Must(Parse(e.Spec, "spec.yaml")).Spec, e.Spec) {
			t.Fatalf("the resolved spec changes:\n%s", e.Spec)
		}
	})
}

var longNumber = regexp.MustCompile(`[\d_]{4}|\d[eE]|file`)

func TestAFileThatIsEditedMeanwhileIsNotReadAgain(t *testing.T) {
	for _, file := range []string{"edges.csv", "nodes.csv"} {
		e := testkit.Must(parseIn(t, village))
		clear(e.Networks[0].cache.graphs) // as a long sweep does
		testkit.Must(e.Scenarios[0].Model())

		clear(e.Networks[0].cache.graphs)
		dir := filepath.Dir(e.request.file)
		testkit.Write(dir, file, testkit.Read(filepath.Join(dir, file))+"8,1\n")
		_, err := e.Scenarios[0].Model()
		testkit.Fails(t, err, file+" has changed since the experiment began")
	}
}

func TestASpecWithTooManyValuesIsRefusedUnparsed(t *testing.T) {
	for _, item := range []string{"1,", "\n- 1", "["} {
		_, err := parseIn(t, "title: ]"+strings.Repeat(item, maxSpecValues+1)) // not valid YAML, which parsing would say
		testkit.Fails(t, err, "more than the limit of 1000000 values")
	}
	testkit.Must(parseIn(t, complete+strings.Repeat("# ,\n", maxSpecValues+1)))
}

func TestNamesAndSharesThatMaySurpriseGetAWarning(t *testing.T) {
	dir := t.TempDir()
	testkit.Write(dir, "edges.csv", "source,target\n1,2\n2,3\n")
	testkit.Write(dir, "nodes.csv", "id,label,Name\n1,2,Ann\n2,3,Bo\n3,3x,Cy\n")
	for zealots, want := range map[string][2]string{
		"nodes: [2]":  {"[1]", `"2" is the id of one node and the label of node "1"`},
		"nodes: [Cy]": {"[2]", ""},
		"share: 0.1":  {"[]", "the share 0.1 of 3 nodes rounds to no zealot"},
		"share: 0":    {"[]", ""},
	} {
		spec := village + "zealots: [{opinion: 1, " + zealots + "}]"
		s := testkit.Must(Parse([]byte(spec), filepath.Join(dir, "study.yaml"))).Scenarios[0]
		nodes, warnings := fmt.Sprint(testkit.Must(s.Model()).Zealots[0].Place.Among), strings.Join(s.Warnings, "")
		if nodes != want[0] || !strings.Contains(warnings, want[1]) || (warnings == "") != (want[1] == "") {
			t.Errorf("%s gives the nodes %s and the warnings %q", zealots, nodes, warnings)
		}
	}
}

func TestAFailureOfTheSolverIsAnErrorEverywhere(t *testing.T) {
	dir := t.TempDir()
	edges, r := "source,target,weight\n", rand.New(rand.NewPCG(1, 1))
	for i := range 600 {
		edges += fmt.Sprintf("%d,%d,1e%d\n", i%200, (i+1+i/200*r.IntN(150))%200, r.IntN(200)-100)
	}
	testkit.Write(dir, "edges.csv", edges)
	const fixed, drawn = "{opinion: 0, nodes: [0]}", "{opinion: 0, count: 1}"
	load := func(first string) *Scenario {
		spec := "graph: {file: edges.csv, direction: influences}\nzealots: [" + first + ", {opinion: 1, count: 2, place: optimal}]"
		return testkit.Must(Parse([]byte(spec), filepath.Join(dir, "study.yaml"))).Scenarios[0]
	}
	_, err := load(fixed).Model()
	testkit.Fails(t, err, "place: optimal")
	_, err = load(fixed).Predict()
	testkit.Fails(t, err, "place: optimal")

	simulator := engine.NewSimulator(testkit.Must(load(drawn).Model()))
	simulator.Start(1, "x", 0)
	testkit.Fails(t, simulator.Err(), "place: optimal")
}
