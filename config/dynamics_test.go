package config

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// parseAged is parseIn with numbers among the attributes.
func parseAged(t *testing.T, spec string) (*Experiment, error) {
	dir := t.TempDir()
	testkit.Write(dir, "edges.csv", "source,target\n1,2\n1,3\n1,4\n4,5\n007,5\n")
	testkit.Write(dir, "nodes.csv", "id,label,side,age,debt\n1,Ann,l,30,\n2,Bo,l,50,-1\n3,Bo,r,50,\n4,Di,r,0,\n5,Ed,r,20,2\n007,James,r,40,\n")
	return Parse([]byte(spec), filepath.Join(dir, "study.yaml"))
}

func TestMistakesInTheDynamicsNameTheLineAndTheCause(t *testing.T) {
	const rate = "rule: rate\nrate: "
	for spec, want := range map[string]string{
		"rule: rate":         ":2: the rule rate needs a formula",
		"rate: share":        ":2: rate has no effect; add `rule: rate`",
		"parameters: {a: 1}": ":2: parameters has no effect",
		rate + "share * (1 + bais)\nparameters: {bias: 1}":            `:3: rate: column 14: unknown name "bais"; did you mean "bias"?`,
		rate + "2 * node.aeg":                                         `:3: rate: column 5: no node has the attribute "aeg"; did you mean "age"?`,
		rate + "node.side":                                            `node "1" has side = "l", which is no number`,
		rate + "node.debt":                                            `node "1" has no debt`,
		rate + "share - 2":                                            `:3: in scenario default, at time 0 the rate is -`,
		rate + "to == 1 ? 2 : 1":                                      "put the rate's formula in quotes",
		rate + "[1]":                                                  "rate is a list",
		rate + "a\nparameters: {a: high}":                             `:4: a is "high"; make it a number`,
		rate + "a\nparameters: {a: [[1], 2]}":                         "make it a list",
		rate + "share\nparameters: {share: 1}":                        `:4: a parameter cannot be called "share"`,
		rate + "a\nparameters: {a: 1}\nsweep: {parameters.b: [1, 2]}": ":5: the parameter b has no effect",
		rate + "share\nengine: 1":                                     ":4: the spec uses the rule rate, which engine 1 lacks",
		"update: link\nformat_version: 1":                             "the update link, which engine 1 lacks",
		"engine: 2\nformat_version: 1":                                ":2: format 1 holds the runs of engine 1 only",
		"ties: random":                                                ":2: ties has no effect; add `rule: majority`",
		"update: links":                                               `did you mean "link"`,
		"update: link\nrule: majority":                                ":2: the update link does not combine with the rule majority",
		"update: link\nactivity: {attribute: age}":                    "does not combine with activity",
		"activity: age":                                               "or {attribute: NAME}",
		"initial: {share: 30}":                                        ":2: share is 30; make it a number from 0 to 1",
		"initial: {share: 0.1}\nzealots: [{opinion: 1, count: 3}]":    "a share from 0.5 to 1",
		"sweep: {noise: {from: 0, to: 1}}":                            "has no step",
		"sweep: {noise: {from: 0, to: 1, step: 0}}":                   "never lead from 0 to 1",
		"sweep: {noise: {from: 1, to: 0, step: 0.1}}":                 "change the step or its sign",
		"sweep: {noise: {from: 0, to: 1, step: 1e-300}}":              "more values than the limit",

		"zealots: [{opinion: 1, count: 3, place: {highest: debt}}]":             "of the 2 nodes that match",
		"interventions: [{at: 5, until: 5, count: 1}]":                          "until is 5; make it a time after the intervention's start",
		"interventions: [{at: 5, nodes: [1], mode: add}]":                       "nodes chooses members to convert",
		"interventions: [{at: 5, nodes: [1], opinion: 2}]":                      "opinion is 2",
		"interventions: [{at: 1, until: 6, nodes: [1]}, {at: 5, nodes: [Ann]}]": `node "1" is a zealot already at time 5`,
		"interventions: [{at: 1, until: 6, count: 1}, {at: 5, nodes: [Ann]}]":   "in some runs these nodes may be zealots already",
	} {
		if _, err := parseAged(t, village+spec); err == nil || !strings.Contains(err.Error(), want) || !problem.Is(err) {
			t.Errorf("%q: got %v, want %q", spec, err, want)
		}
	}
}

func TestDoubtfulDynamicsGetAWarning(t *testing.T) {
	for spec, want := range map[string]string{
		"rule: rate\nrate: 'own == 0 ? share : -1'\ninitial: {opinion: 0}": "a run will stop if it comes to this: the rate is -1",
		"rule: rate\nrate: r[to]\nparameters: {r: [1, 2, 3]}":              "r has entries for 3 opinions, and the model has 2",
		"zealots: [{opinion: 1, count: 1, place: {highest: debt}}]":        "4 of the 6 candidates have no debt",
		"interventions: [{at: 1, until: 2, count: 1, mode: add}]":          "added nodes hear nobody",
		"sweep: {noise: {from: 0.1, to: 0.2, step: 0.3}}":                  "do not meet 0.2, so its last value is 0.1",
	} {
		if got := strings.Join(testkit.Must(parseAged(t, village+spec)).Scenarios[0].Warnings, ""); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", spec, got, want)
		}
	}
}

func TestARangeIsTheListThatAPersonWouldWrite(t *testing.T) {
	for given, list := range map[string]string{
		"noise: {from: 0, to: 0.7, step: 0.1}":                          "noise: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]",
		"noise: {from: 1, to: 0.7, step: -0.15}":                        "noise: [1, 0.85, 0.7]",
		"noise: {from: 1e-3, to: 1e-3, step: 1}":                        "noise: [0.001]",
		"graph.n: {from: 10, to: 1e2, step: 45}":                        "graph.n: [10, 55, 100]",
		"seed: {from: 9007199254740993, to: 9007199254740994, step: 1}": "seed: [9007199254740993, 9007199254740994]",
	} {
		got, want := testkit.Must(parseAged(t, complete+"sweep: {"+given+"}")), testkit.Must(parseAged(t, complete+"sweep: {"+list+"}"))
		if got.Identity() != want.Identity() || testkit.Must(LoadStored(store(t, got))).Identity() != want.Identity() {
			t.Errorf("%s is not %s", given, list)
		}
	}
}

func TestScenariosMayShareKeysThatOnlySomeHeed(t *testing.T) {
	e := testkit.Must(parseAged(t, complete+"rate: share\nties: random\nparameters: {a: 2}\n"+
		"sweep: {rule: [voter, majority, rate], rate: [share^a, share*a]}"))
	for _, s := range e.Scenarios {
		testkit.Check(t, testkit.Must(s.Model()).Validate())
	}
}

func TestTheWiderPlacementsAndStarts(t *testing.T) {
	// The nodes, in the order of their names, are 1, 2, 3, 4, 5 and 007.
	for spec, want := range map[string]string{
		"zealots: [{opinion: 1, count: 3, place: {highest: AGE}}]\ninitial: {share: 0.5}":             "[0 1 1 0 0 1] [0 1 1 0 0 1]",
		"zealots: [{opinion: 1, count: 1, place: pagerank, where: {side: r}}]\ninitial: {opinion: 0}": "[0 0 0 0 1 0] [0 0 0 0 1 0]",
	} {
		sim := engine.NewSimulator(testkit.Must(testkit.Must(parseAged(t, village+spec)).Scenarios[0].Model()))
		sim.Start(1, "x", 0)
		if got := fmt.Sprint(sim.Nodes()); got != want {
			t.Errorf("%s: got %s, want %s", spec, got, want)
		}
	}
}

func TestWhatIsLeftAfterTheCampaigns(t *testing.T) {
	const sides = "zealots: [{opinion: 0, count: 1}, {opinion: 1, count: 2}]\n"
	const named = "zealots: [{opinion: 0, nodes: [2]}]\n"
	for spec, want := range map[string]string{
		sides + "interventions: [{at: 1, until: 2, count: 3, stubbornness: 0.5}]":                    "1 2 4 theorem",
		sides + "interventions: [{at: 1, until: 2, count: 1, backfire: 0.9, opinion: 0}]":            "1 3 4.5 theorem",
		sides + "interventions: [{at: 1, until: 2, count: 1, backfire: 0.9, place: highest_degree}]": "2 2 NaN simulate",
		sides + "interventions: [{at: 1, count: 1, stubbornness: 0.5}]":                              "1 3 NaN simulate",
		sides + "interventions: [{at: 1, target: 0.6, opinion: 0}]":                                  "3 2 2.4 theorem",
		sides + "activity: {attribute: age}":                                                         "1 2 NaN simulate",
		sides + "rule: rate\nrate: share":                                                            "1 2 NaN simulate",
		named + "interventions: [{at: 1, until: 2, count: 1, mode: add}]":                            "1 0 NaN simulate",
		named + "interventions: [{at: 1, until: 2, count: 5}, {at: 2, nodes: [3]}]":                  "1 1 NaN linear_system",
		"interventions: [{at: 1, until: 2, count: 2}]":                                               "0 0 NaN depends_on_start",

		named + "interventions: [{at: 1, until: 2, nodes: [3, 4], backfire: 0.5}, {at: 2, until: 3, nodes: [3]}]": "2 0 0 theorem",
	} {
		s := testkit.Must(parseAged(t, village+spec)).Scenarios[0]
		p := testkit.Must(s.Predict())
		if got := fmt.Sprint(s.Z0, s.Z1, s.Phi, " ", p.Method); got != want || (!math.IsNaN(s.Phi) && p.MeanN1 != s.Phi) {
			t.Errorf("%s: got %s and a mean of %g, want %s", spec, got, p.MeanN1, want)
		}
	}
}

func TestAGeneratedGraphTakesATableOfNodes(t *testing.T) {
	for table, want := range map[string]string{
		"id,pace\n2,3\n0,0.5\n1,1.25\n":          "[0.5 1.25 3]",
		",pace\n0.0,true\n1.0,FALSE\n2.0,2\n":    "[1 0 2]",
		"id;pace\r\n0;0,5\r\n1;1,250\r\n2;3\r\n": "[0.5 1.25 3]",
		"id;pace\n0;5\n1;1,250\n2;3\n":           `"1,250", which is no number, or not plainly one`,
		"id;pace\n0;0,5\n1;1.250\n2;3\n":         `"1.250", which is no number, or not plainly one`,
		"id,pace\n1,1\n2,1\n3,1\n":               `the graph has no node "3"; number the rows from 0 to 2`,
		"id,pace\n0,1\n1,-1\n2,1\n":              "an activity is the rate of a clock",
		"id,pace\n0,1\n1,NA\n2,1\n":              `node "1" has`,
	} {
		dir := t.TempDir()
		testkit.Write(dir, "people.csv", table)
		spec := "graph: {model: complete, n: 3, nodes: people.csv}\nactivity: {attribute: pace}"
		e, err := Parse([]byte(spec), filepath.Join(dir, "study.yaml"))
		if err != nil {
			testkit.Fails(t, err, want)
			continue
		}
		stored := testkit.Must(LoadStored(store(t, e)))
		if got := fmt.Sprint(testkit.Must(stored.Scenarios[0].Model()).Activity); got != want || stored.Identity() != e.Identity() {
			t.Errorf("%q gives %s", table, got)
		}
	}
}

func TestAFormulaInAnOverrideNeedsNoQuotes(t *testing.T) {
	want := testkit.Must(parseIn(t, complete+`rule: rate`+"\n"+`rate: "to == 1 ? 2 : 1"`)).Identity()
	for _, override := range []string{"rate=to == 1 ? 2 : 1", `rate="to == 1 ? 2 : 1"`} {
		if testkit.Must(parseIn(t, complete, "rule=rate", override)).Identity() != want {
			t.Errorf("%s gives another experiment", override)
		}
	}
}

// On the path 0 - 1 - 2 - ..., the node next to the zealot shields all others, while the formula asks for four.
func TestOnlyEngine1TakesTheFormulasCountAmongChosenZealots(t *testing.T) {
	const spec = "graph: {model: lattice, rows: 1, columns: 20, periodic: false}\nzealots: [{opinion: 0, nodes: [0]}]\n" +
		"interventions: [{at: 1, target: 0.8, place: optimal}]\n"
	for versions, want := range map[string]int{"engine: 1\nformat_version: 1": 4, "": 1} {
		e := testkit.Must(Parse([]byte(spec+versions), "study.yaml"))
		if got := e.Scenarios[0].About.Interventions[0].Count; got != want {
			t.Errorf("%q takes %d zealots, want %d", versions, got, want)
		}
	}
}
