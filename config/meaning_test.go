package config_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func parseStudy(spec string, overrides ...string) (*config.Experiment, error) {
	return config.Parse([]byte(spec), "study.yaml", overrides...)
}

func TestANarrowPathChangesTheValuesOfAWideOne(t *testing.T) {
	const graphs = "graph: [{model: complete, n: 10}, {model: barabasi_albert, n: 10, m: 2}]"
	for _, c := range []struct {
		sweep     string
		overrides []string
		want      []int
	}{
		{"graph.n: [20, 30], " + graphs, nil, []int{20, 20, 30, 30}},
		{graphs + ", graph.n: [20, 30]", nil, []int{20, 30, 20, 30}},
		{graphs, []string{"graph.n=40"}, []int{40, 40}},
		{"graph.n: [20, 30], " + graphs, []string{"graph.n=40"}, []int{40, 40}},
		{"graph.n: [20], " + graphs, []string{"engine=2"}, []int{10, 10}}, // as its datasets have it
	} {
		var sizes []int
		var warnings []string
		for _, s := range testkit.Must(parseStudy("sweep: {"+c.sweep+"}", c.overrides...)).Scenarios {
			sizes, warnings = append(sizes, s.N), append(warnings, s.Warnings...)
		}
		if isWrong := c.want[0] == 10; !slices.Equal(sizes, c.want) || isWrong != (warnings != nil) {
			t.Errorf("%s with %v gives the sizes %v, and the warnings %q", c.sweep, c.overrides, sizes, warnings)
		}
	}

	_, err := parseStudy("{graph: {model: complete, n: 9}, zealots: [{opinion: 1, count: 1}], sweep: {zealots.0.count: [1], zealots.00.count: [2]}}")
	testkit.Fails(t, err, "are the same path")
}

func TestAFormulaThatLacksBracketsRunsOnlyUnderEngine2(t *testing.T) {
	const spec = "graph: {model: complete, n: 9}\nrule: rate\nrate: not share > 0.5"
	_, err := parseStudy(spec)
	testkit.Fails(t, err, "study.yaml:3: rate: column 1: it is not clear how far not reaches")

	released := testkit.Must(parseStudy(spec, "engine=2")).Scenarios[0]
	if !strings.Contains(strings.Join(released.Warnings, ""), "add brackets") {
		t.Errorf("the warnings are %q", released.Warnings)
	}
}

func TestANegationThatYAMLTakesForATagIsRefused(t *testing.T) {
	for _, rate := range []string{"rate: ! (share > 0.5)", "rate: !own and to", "rate: !!own", "rate: !(share > 0.5)", "sweep: {rate: [to, ! own]}"} {
		_, err := parseStudy("graph: {model: complete, n: 9}\nrule: rate\n" + rate)
		testkit.Fails(t, err, "in quotes")
	}
	testkit.Must(parseStudy("title: !!str 1\nauthors: ['Ask: ! why']\ngraph: {model: complete, n: 9}\nrule: rate\nrate: '! own'"))
}

func TestAnyJSONIsASpec(t *testing.T) {
	const spec = "\t{\"title\"\n:\t\"\\ud83d\\udcca and\\/or \\u0085\\u2028 \u007f\",\r\n\t\"runs\":1E1,\"graph\":{\"model\":\"complete\",\"n\":9}}"
	e := testkit.Must(parseStudy(spec))
	stored := testkit.Must(parseStudy(string(e.Spec)))
	if want := "📊 and/or \u0085\u2028 \u007f"; e.Title != want || stored.Title != want || e.Runs() != 10 {
		t.Errorf("the title is %q, and %q once it is stored; there are %d runs", e.Title, stored.Title, e.Runs())
	}

	_, err := parseStudy("{\n\"graph\": {\"model\": \"complete\", \"n\": 9},\n\"runs\": \"9\"\n}")
	testkit.Fails(t, err, "study.yaml:3: runs is \"9\"")
}

func TestZealotsMayGoByTheLatestDate(t *testing.T) {
	people := testkit.Write(t.TempDir(), "people.csv", "id,joined\n0,2019-05-01\n1,2021-01-01\n2,2020-12-31 10:00:00\n")
	spec := "{graph: {model: complete, n: 3, nodes: " + people + "}, zealots: [{opinion: 1, count: 1, place: {highest: joined}}]}"
	if order := testkit.Must(testkit.Must(parseStudy(spec)).Scenarios[0].Model()).Zealots[0].Place.Among; !slices.Equal(order, []int32{1, 2, 0}) {
		t.Errorf("the order is %v", order)
	}
}

func TestRunsThatMayNeverAgreeGetAWarning(t *testing.T) {
	people := testkit.Write(t.TempDir(), "people.csv", "id,pace\n0,0\n1,0\n2,1\n3,1\n")
	for keys, want := range map[string]string{
		"rule: rate, rate: share":       "the formula",
		"activity: {attribute: pace}":   "an activity of 0",
		"rule: majority, ties: random":  "back and forth",
		"rewiring: {p: 1, to: random}":  "only ever rewire",
		"rule: rate, rate: 1, limit: 9": "",
		"rule: voter":                   "",
	} {
		e := testkit.Must(parseStudy("{until: consensus, graph: {model: lattice, rows: 2, columns: 2, nodes: " + people + "}, " + keys + "}"))
		if got := strings.Join(e.Scenarios[0].Warnings, ""); !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%s gives the warning %q, want %q", keys, got, want)
		}
	}
}
