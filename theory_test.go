package zealot_test

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func TestPaperMatchesTheReference(t *testing.T) {
	t.Parallel()
	reference := testkit.ReadCSV(testkit.Data("reference/table1.csv")) // in the preset's order
	rows := ask.Rows(t, lab.Run(t, testkit.Must(config.Load("paper"))), "errors")
	for i, r := range rows {
		name := r["scenario"].(string)
		want := func(column string) float64 { return testkit.Must(strconv.ParseFloat(reference[i][column], 64)) }
		testkit.Near(t, name, r.Number("error_pct"), want("w20_100_error_pct"), 4*want("w20_100_spread_pct"))
		testkit.Near(t, name+" as published", r.Number("published_error_pct"), want("paper_error_pct"), 0)
	}
	if len(rows) != len(reference) {
		t.Errorf("%d scenarios", len(rows))
	}
}

type exactCase struct {
	Model map[string]any
	Exact struct {
		Mean, Variance float64
		Distribution   []float64
		NodeMeans      []float64          `json:"node_means"`
		Rate           float64            `json:"events_per_time"`
		FromZero       map[string]float64 `json:"mean_from_all_zero"`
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
			e := lab.Parse(t, c.spec(t.TempDir()))
			dir := lab.Run(t, e)
			if faults := testkit.Must(lab.Open(t, dir).Verify(t.Context(), dataset.Checks{})); len(faults) > 0 {
				t.Errorf("%+v", faults)
			}
			checkEquilibrium(t, dir, c.Exact.Mean, c.Exact.Distribution, c.Exact.NodeMeans)
			checkTrajectory(t, dir, c.Exact.FromZero)
			if phi := ask.Rows(t, dir, "errors")[0].Number("phi"); strings.HasPrefix(name, "random_placement") == math.IsNaN(phi) {
				t.Errorf("phi is %v", phi)
			}
			if c.Exact.Rate > 0 {
				testkit.MeanIs(t, "the rate", testkit.Column(ask.Rows(t, dir, "select count(*) / 250 / 60 as rate from events where t > 150 group by scenario"), "rate"), c.Exact.Rate)
			}

			if slices.Contains([]string{"partial_zealots", "q_voter", "majority"}, name) {
				c.Exact.Mean, c.Exact.NodeMeans = math.NaN(), nil
			}
			predicted := testkit.Must(e.Scenarios[0].Predict())
			testkit.Near(t, "the predicted mean", predicted.MeanN1, c.Exact.Mean, 1e-8)
			for node, mean := range c.Exact.NodeMeans {
				testkit.Near(t, fmt.Sprint("the predicted mean of node ", node), predicted.Means[node], mean, 1e-8)
			}
		})
	}
}

func simulatedShares(t *testing.T, dir string) []float64 {
	return testkit.Column(ask.Rows(t, dir, "select mean_n1 / n as share from run_means join scenarios using (scenario)"), "share")
}

func TestInterventionsReachWhatControlSays(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 400, until: 150, window: [70, 150], graph: %s, zealots: [{opinion: 0, count: 7}],
  interventions: [{at: 10, target: 0.6, mode: %s, backfire: %g}]}`
	for mode, graph := range map[string]string{"convert": "{model: barabasi_albert, n: 60, m: 3}", "add": "{model: complete, n: 60}"} {
		for _, backfire := range []float64{0, 0.3} {
			dir := lab.Run(t, lab.Parse(t, fmt.Sprintf(spec, graph, mode, backfire)))
			plan := theory.Control(theory.Goal{N: 60, Z0: 7, Target: 0.6, Add: mode == "add", Backfire: backfire})
			testkit.MeanIs(t, fmt.Sprint(mode, " under backfire ", backfire), simulatedShares(t, dir), plan.Reached)
			if rows := len(ask.Rows(t, dir, "interventions")); rows != 400*(plan.Z1+plan.Radicalised) {
				t.Errorf("the table interventions has %d rows", rows)
			}
		}
	}
}

func TestSimulatingWhatASearchFindsGivesItsShare(t *testing.T) {
	t.Parallel()
	village := filepath.Join(testkit.Root(), "examples", "village", "study.yaml")
	for _, backfire := range []float64{0, 0.4} {
		e := testkit.Must(config.Load(village, "runs=600", fmt.Sprintf("interventions=[{at: 5, count: 3, place: optimal, backfire: %g}]", backfire)))
		search := theory.Search{Setting: testkit.Must(e.Scenarios[0].Setting()), Target: 0.9, Backfire: backfire, Max: new(3)}
		steps := testkit.Must(search.Run(t.Context())).Steps
		dir := lab.Run(t, e)
		testkit.MeanIs(t, fmt.Sprint("the share under backfire ", backfire), simulatedShares(t, dir), steps[2].Reached)

		converted := testkit.Column(ask.Rows(t, dir, "from interventions where run = 7 and cause = 'convert'"), "node")
		if !slices.EqualFunc(converted, steps, func(node float64, s theory.Step) bool { return int32(node) == s.Node }) {
			t.Errorf("the intervention converts %v, and the search %v", converted, steps)
		}
	}
}
