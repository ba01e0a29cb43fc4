package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestPaperMatchesTheReference(t *testing.T) {
	t.Parallel()
	// From ../shared/reference/table1.csv: the error in the window 20 to 100, its spread between graphs, and the paper's.
	reference := map[string][3]float64{
		"complete": {0.92, 0.03, 0.8}, "er-0.1": {1.73, 0.08, 1.7}, "er-0.3": {1.17, 0.05, 1}, "er-0.5": {1.04, 0.03, 0.9}, "ws-0.01": {2.61, 0.09, 2.5},
		"ws-0.05": {2.55, 0.09, 2.6}, "ws-0.1": {2.51, 0.08, 2.4}, "ba-1": {5.30, 0.59, 4.7}, "ba-3": {3.35, 0.19, 3.3}, "ba-5": {2.69, 0.14, 2.8},
	}
	rows := rowsOf(t, "run", "paper", "-o", filepath.Join(t.TempDir(), "paper"))
	for _, r := range rows {
		name := r["scenario"].(string)
		testkit.Near(t, name, r.number("error_pct"), reference[name][0], 4*reference[name][1])
		testkit.Near(t, name+" as published", r.number("published_error_pct"), reference[name][2], 0)
	}
	if len(rows) != len(reference) {
		t.Errorf("%d scenarios", len(rows))
	}
}

type exactCase struct {
	Model map[string]any
	Exact struct {
		Mean         float64
		Distribution []float64
		NodeMeans    []float64          `json:"node_means"`
		Rate         float64            `json:"events_per_time"`
		FromZero     map[string]float64 `json:"mean_from_all_zero"`
	}
}

// batches is the number of scenarios, all alike, whose spread gives each figure's standard error.
const batches = 60

func (c exactCase) spec(dir string) string {
	spec, edges := c.Model, ""
	for _, edge := range spec["edges"].([]any) {
		edges += fmt.Sprintln(edge.([]any)...)
	}
	spec["graph"] = map[string]any{"file": testkit.Write(dir, "edges.txt", edges), "direction": map[any]string{true: "influences", nil: "undirected"}[spec["directed"]]}
	if counts, ok := spec["zealot_counts"].([]any); ok {
		spec["zealots"] = []any{map[string]any{"opinion": 0, "count": counts[0]}, map[string]any{"opinion": 1, "count": counts[1]}}
	}
	for _, key := range []string{"n", "edges", "directed", "zealot_counts"} {
		delete(spec, key)
	}
	seeds := make([]int, batches)
	for i := range seeds {
		seeds[i] = i + 1
	}
	spec["runs"], spec["until"], spec["window"], spec["initial"], spec["sweep"] = 60, 400, []int{150, 400}, map[string]int{"opinion": 0}, map[string]any{"seed": seeds}
	return string(testkit.Must(json.Marshal(spec)))
}

func TestExactModelsThroughThePipeline(t *testing.T) {
	t.Parallel()
	var cases map[string]exactCase
	testkit.ReadJSON(testkit.Data("reference/exact.json"), &cases)
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			dir, file := simulate(t, c.spec(t.TempDir()))
			zealot(t, "verify", dir)
			byKey := func(key, value string, args ...string) map[float64][]float64 {
				values := map[float64][]float64{}
				for _, r := range rowsOf(t, append([]string{"query", dir}, args...)...) {
					values[r.number(key)] = append(values[r.number(key)], r.number(value))
				}
				return values
			}
			errors := rowsOf(t, "query", dir, "errors")
			testkit.MeanIs(t, "the mean", column(errors, "mean_n1"), c.Exact.Mean)
			if strings.HasPrefix(name, "random_placement") == math.IsNaN(errors[0].number("phi")) {
				t.Errorf("phi is %v", errors[0]["phi"])
			}
			law, nodes, curve := byKey("n1", "probability", "stationary"), byKey("node", "mean", "node_means"), byKey("t", "mean_n1", "trajectory", "--step", "0.5")
			for n1, p := range c.Exact.Distribution {
				testkit.MeanIs(t, fmt.Sprint("the chance of ", n1), slices.Concat(law[float64(n1)], make([]float64, batches))[:batches], p)
			}
			for node, mean := range c.Exact.NodeMeans {
				testkit.MeanIs(t, fmt.Sprint("the mean of node ", node), nodes[float64(node)], mean)
			}
			for time, mean := range c.Exact.FromZero {
				testkit.MeanIs(t, "N1 at "+time, curve[testkit.Must(strconv.ParseFloat(time, 64))], mean)
			}
			if c.Exact.Rate > 0 {
				testkit.MeanIs(t, "the rate", column(rowsOf(t, "query", dir, "select count(*) / 250 / 60 as rate from events where t > 150 group by scenario"), "rate"), c.Exact.Rate)
			}

			if slices.Contains([]string{"partial_zealots", "q_voter", "majority"}, name) {
				c.Exact.Mean, c.Exact.NodeMeans = math.NaN(), nil
			}
			testkit.Near(t, "the predicted mean", rowsOf(t, "predict", file)[0].number("mean_n1"), c.Exact.Mean, 1e-8)
			predicted := column(rowsOf(t, "predict", file, "--nodes"), "mean")
			for node, mean := range c.Exact.NodeMeans {
				testkit.Near(t, fmt.Sprint("the predicted mean of node ", node), predicted[node], mean, 1e-8)
			}
		})
	}
}

func simulatedShares(t *testing.T, dir string) []float64 {
	return column(rowsOf(t, "query", dir, "select mean_n1 / n as share from run_means join scenarios using (scenario)"), "share")
}

func TestInterventionsReachWhatControlSays(t *testing.T) {
	t.Parallel()
	for mode, graph := range map[string]string{"convert": "{model: barabasi_albert, n: 60, m: 3}", "add": "{model: complete, n: 60}"} {
		for _, backfire := range []string{"0", "0.3"} {
			dir, _ := simulate(t, fmt.Sprintf("{runs: 400, until: 150, window: [70, 150], graph: %s, zealots: [{opinion: 0, count: 7}], "+
				"interventions: [{at: 10, target: 0.6, mode: %s, backfire: %s}]}", graph, mode, backfire))
			plan := rowsOf(t, "control", "--n", "60", "--z0", "7", "--target", "0.6", "--mode", mode, "--backfire", backfire)[0]
			testkit.MeanIs(t, mode+" under backfire "+backfire, simulatedShares(t, dir), plan.number("reached"))
			testkit.Near(t, "the rows of interventions", float64(len(rowsOf(t, "query", dir, "interventions"))), 400*(plan.number("z1")+plan.number("radicalised")), 0)
		}
	}
}

func TestSimulatingAPlanGivesItsShare(t *testing.T) {
	t.Parallel()
	village := filepath.Join(testkit.Root(), "examples", "village", "study.yaml")
	for _, backfire := range []string{"0", "0.4"} {
		plan := rowsOf(t, "control", village, "--target", "0.9", "--place", "optimal", "--max", "3", "--backfire", backfire)
		dir := filepath.Join(t.TempDir(), "out")
		zealot(t, "run", village, "-o", dir, "--set", "runs=600", "--set", "interventions=[{at: 5, count: 3, place: optimal, backfire: "+backfire+"}]")
		testkit.MeanIs(t, "the share under backfire "+backfire, simulatedShares(t, dir), plan[2].number("reached"))
		if made := rowsOf(t, "query", dir, "from interventions where run = 7 and cause = 'convert'"); !slices.Equal(column(made, "node"), column(plan, "node")) {
			t.Errorf("the intervention converts %v, and the plan %v", made, plan)
		}
	}
}
