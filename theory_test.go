package zealot_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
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

func TestTheExactWayFollowsInterventions(t *testing.T) {
	t.Parallel()
	const spec = `{runs: 2000, until: 8, window: [7, 8], graph: %s, initial: {opinion: 0}, noise: 0.05, zealots: [{opinion: 0, nodes: [0, 1]}],
  interventions: [{at: 1.5, until: 4.5, %s}, {at: 5.5, %s}]}`
	for _, parts := range [][]any{
		{"{model: barabasi_albert, n: 40, m: 2}", "count: 5, place: highest_degree", "nodes: [20, 21], stubbornness: 0"},
		{"{model: complete, n: 40}", "count: 8, backfire: 0.5", "count: 10, mode: add"},
	} {
		e := lab.Parse(t, fmt.Sprintf(spec, parts...))
		rows := ask.Rows(t, lab.Run(t, e), "from trajectory where round(t, 6) in (1, 2, 4, 5, 6, 8)")
		if len(rows) != 6 {
			t.Fatalf("%d times", len(rows))
		}
		for _, r := range rows {
			tolerance := testkit.Sigmas * r.Number("sd_n1") / math.Sqrt(2000)
			exact := testkit.Must(e.Scenarios[0].MeansAt(t.Context(), []float64{r.Number("t")})).MeanN1[0]
			testkit.Near(t, fmt.Sprint(parts[0], " at ", r["t"]), r.Number("mean_n1"), exact, tolerance)
		}
	}
}
