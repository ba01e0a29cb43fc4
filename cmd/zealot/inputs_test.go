package main

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// faultyInput is an entry of testdata/faults/expected.json, whose README says what the fields mean.
type faultyInput struct {
	Command string
	Right   any
	OrSays  string `json:"or_says"`
}

func TestInputsThatOnceWentWrong(t *testing.T) {
	t.Parallel()
	var inputs []faultyInput
	testkit.ReadJSON(testkit.Data("faults/expected.json"), &inputs)
	for _, input := range inputs {
		t.Run(input.Command, func(t *testing.T) {
			t.Parallel()
			dir := testkit.CopyOf(t, testkit.Data("faults"))
			if script, isPython := strings.CutPrefix(input.Command, "python "); isPython {
				checkPrinted(t, runPython(t, dir, testkit.Read(filepath.Join(dir, script))), input.Right)
				return
			}

			p := prepare(t, "zealot", append(strings.Fields(input.Command), "--format", "json")...)
			p.Dir = dir
			err := p.start().wait()
			isRight := err == nil && input.Right != nil && hasValues(testkit.ParseRows(t, p.stdout.String())[0], input.Right.(map[string]any))
			if !isRight && !input.isNamedIn(p.stderr.String()) {
				t.Errorf("want %v or %q, and got %v\n%s%s", input.Right, input.OrSays, err, &p.stdout, &p.stderr)
			}
		})
	}
}

var complaint = regexp.MustCompile(`(?m)^ *(warning|zealot): .*`)

func (input faultyInput) isNamedIn(stderr string) bool {
	complaints := strings.Join(complaint.FindAllString(stderr, -1), "\n")
	return input.OrSays != "" && regexp.MustCompile(input.OrSays).MatchString(complaints)
}

func hasValues(row testkit.Row, right map[string]any) bool {
	for column, want := range right {
		bounds, isRange := want.([]any)
		if !isRange {
			bounds = []any{want, want}
		}
		if got := row.Number(column); !(got >= bounds[0].(float64)-1e-7 && got <= bounds[1].(float64)+1e-7) {
			return false
		}
	}
	return true
}

func checkPrinted(t *testing.T, printed string, want any) {
	var got any
	if err := json.Unmarshal([]byte(strings.ReplaceAll(printed, "'", `"`)), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("it prints %s, want %v", printed, want)
	}
}

func TestTheRefusalOfARealPollPrintsACommandThatFitsIt(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{"swedish-polls.csv": "M", "approval.csv": "Approve: pct_estimate"} {
		refused := start(t, "fit", testkit.Shared(t, "series/"+file), "--n", "40", "--format", "json")
		refused.fails(2, "reads it:\n  zealot fit ")
		command := strings.Split(refused.stderr.String(), "\n")[1]
		if got := testkit.ParseRows(t, runBlock(t, t.TempDir(), command))[0]["series"]; got != want {
			t.Errorf("%s fits %v first, want %s", command, got, want)
		}
	}
}

func TestASpecPlacesTheNodesThatControlPromisesWhereSomeAreUnreached(t *testing.T) {
	t.Parallel()
	spec := testkit.Write(t.TempDir(), "study.yaml", `
graph: {file: `+testkit.Shared(t, "networks/polblogs.gml")+`}
zealots: [{opinion: 0, count: 5, place: highest_degree}]
initial: {opinion: 0}
runs: 1
until: 1`)
	var planned []float64
	for _, step := range rowsOf(t, "control", spec, "--target", "0.99", "--max", "10") {
		planned = append(planned, step.Number("node"))
	}

	dir := filepath.Join(t.TempDir(), "out")
	execZealot(t, "run", spec, "-o", dir, "--set", "interventions=[{at: 0, count: 10, place: optimal}]")
	converted := testkit.Column(rowsOf(t, "query", dir, "select node from interventions"), "node")
	if len(planned) != 10 || !reflect.DeepEqual(converted, planned) {
		t.Errorf("the spec converts %v, and control plans %v", converted, planned)
	}
}
