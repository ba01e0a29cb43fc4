package config

import (
	"reflect"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

const theta = "attributes: {theta: {uniform: [0.2, 0.6]}}"

func TestAttributesAreDrawnWithAnyGraphAndLeaveItsEdges(t *testing.T) {
	for _, g := range []string{"model: erdos_renyi, n: 30, p: 0.3", "model: lattice, rows: 2, columns: 3", "file: edges.csv, nodes: nodes.csv"} {
		thetaOf := func(run int, settings ...string) []float64 {
			e := testkit.Must(parseIn(t, "graph: {"+g+", "+theta+"}\nrule: rate\nrate: node.theta", settings...))
			return testkit.Must(e.Scenarios[0].ModelOf(run)).Attributes["theta"]
		}
		first := thetaOf(0)
		same := [][]float64{thetaOf(3), thetaOf(0, "graph.redraw=true")}
		other := [][]float64{thetaOf(0, "seed=2"), thetaOf(3, "graph.redraw=true")}
		for i := range same {
			if !reflect.DeepEqual(first, same[i]) || reflect.DeepEqual(first, other[i]) || first[0] < 0.2 || first[0] > 0.6 {
				t.Errorf("%s: theta is %v, then %v and %v", g, first, same[i], other[i])
			}
		}

		edgesOf := func(keys string) any {
			_, sources, _ := testkit.Must(testkit.Must(parseIn(t, "graph: {"+keys+"}")).Networks[0].Graph()).Adjacency()
			return sources
		}
		if !reflect.DeepEqual(edgesOf(g), edgesOf(g+", "+theta)) {
			t.Errorf("%s: the attribute changes the edges", g)
		}
	}
}

func TestTheMeanDegreeStandsForP(t *testing.T) {
	byDegree := testkit.Must(parseIn(t, "graph: {model: erdos_renyi, n: 101, mean_degree: 8}"))
	if byP := testkit.Must(parseIn(t, "graph: {model: erdos_renyi, n: 101, p: 0.08}")); byDegree.Identity() != byP.Identity() {
		t.Errorf("the graphs are %s and %s", byDegree.Networks[0].Description, byP.Networks[0].Description)
	}
}

func TestMistakesInAttributesAndMovingRatesAreNamed(t *testing.T) {
	with := func(attributes string) string {
		return "graph: {model: complete, n: 9, attributes: " + attributes + "}\n"
	}
	for spec, want := range map[string]string{
		with("{x: {gaussian: [0, 1]}}"):                `unknown key "gaussian" in x`,
		with("{x: 0.5}"):                               "x is 0.5; make it a mapping with keys from uniform",
		with("{x: {normal: [0]}}"):                     "give its mean and its standard deviation",
		with("{x: {normal: [0, -1]}}"):                 "the standard deviation of x is -1",
		with("{x: {uniform: [2, 1]}}"):                 "put the lowest value first",
		with("{x: {shares: {a: 0.4, b: 0.4}}}"):        "the shares add up to 0.8",
		with("{x: {pareto: 2}, X: {pareto: [2]}}"):     `have an attribute "x" already`,
		with("{x: {pareto: 2}}") + "format_version: 2": "format 2 has no room for drawn attributes",

		"graph: {file: edges.csv, nodes: nodes.csv, attributes: {side: {beta: [1, 1]}}}":          `have an attribute "side" already`,
		"graph: {file: edges.csv, redraw: true}":                                                  "nothing to redraw",
		"graph: {model: complete, n: 9, redraw: true, " + theta + "}\nrecord: {attribute: theta}": "theta has other values in every run",
		"graph: {model: erdos_renyi, n: 9, p: 0.5, mean_degree: 4}":                               "exactly one of p, mean_degree",
		"graph: {model: erdos_renyi, n: 9, mean_degree: 9}":                                       "make it a number from 0 to 8",
		complete + "rule: rate\nrate: share / age":                                                ":3: in scenario default, a rate with t, age or overall needs an upper bound",
		complete + "rule: rate\nrate: \"heard > 0 ? 1 / heard : 0\"\npaired: true":                "under `paired` a rate needs an upper bound",
		complete + "rule: rate\nrate: share / (1 + age)\nengine: 2":                               "`age` in a formula, which engine 2 lacks",
		complete + "paired: true\nformat_version: 2":                                              "format 2 has no room for `paired`",
	} {
		_, err := parseIn(t, spec)
		testkit.Fails(t, err, want)
	}
}
