package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestFitMatchesTheReference(t *testing.T) {
	t.Parallel()
	var reference map[string]map[string]any
	testkit.ReadJSON(testkit.Shared(t, "reference/fit.json"), &reference)
	published := map[string][2]float64{ // the mean errors of the model and of repeating, in points
		"conservative": {4.63, 3.44}, "labour": {5.23, 4.75}, "republican": {4.83, 6.60}, "democrat": {4.27, 5.35},
	}
	overall := 0.0
	for file, from := range map[string]float64{"uk.csv": 1964, "us.csv": 1940} {
		path := testkit.Shared(t, "series/"+file)
		forecasts, backtest := rowsOf(t, "fit", path, "--forecast", "5"), rowsOf(t, "fit", path, "--backtest")
		for i, fit := range rowsOf(t, "fit", path) {
			name := fit["series"].(string)
			want := reference[file+" "+name]
			for _, column := range []string{"z0", "z1", "log_likelihood", "share_low", "share_high"} {
				testkit.Near(t, name+" "+column, fit.Number(column), want[column].(float64), 1e-7)
			}
			for column, value := range want["forecast"].(map[string]any) {
				testkit.Near(t, name+" "+column, forecasts[i].Number(column), value.(float64), 1e-7)
			}

			var model, repeating, points float64
			for _, r := range backtest {
				if r["series"] == name && r.Number("t") >= from {
					model += 100 * math.Abs(r.Number("forecast")-r.Number("observed"))
					repeating += 100 * math.Abs(r.Number("previous")-r.Number("observed"))
					points++
				}
			}
			testkit.Near(t, name+"'s error", model/points, published[name][0], 0.005)
			testkit.Near(t, name+"'s baseline", repeating/points, published[name][1], 0.005)
			overall += model / points / 4
		}
	}
	testkit.Near(t, "the published error", overall, 4.74, 0.005)
}

func village() string { return filepath.Join(testkit.Root(), "examples", "village", "study.yaml") }

// simulatedShare returns the share of opinion 1 in the village after an intervention, with its standard error.
func simulatedShare(t *testing.T, intervention string) (share, stderr float64) {
	dir := filepath.Join(t.TempDir(), "plan")
	execZealot(t, "run", village(), "-o", dir, "--set", "runs=400", "--set", "interventions=[{at: 0, "+intervention+"}]")
	r := rowsOf(t, "query", dir, "select avg(mean_n1) / 60 as share, stddev(mean_n1) / 60 / 20 as stderr from run_means")[0]
	return r.Number("share"), r.Number("stderr")
}

func TestEachStrategyReachesWhatItPromises(t *testing.T) {
	t.Parallel()
	rows := rowsOf(t, "control", village(), "--budget", "4", "--where", "camp=left", "--backfire", "0.3")
	if len(rows) != 4 {
		t.Fatalf("%d strategies", len(rows))
	}
	for _, r := range rows {
		share, stderr := simulatedShare(t, fmt.Sprintf("count: 4, where: {camp: left}, backfire: 0.3, place: %s", r["strategy"]))
		testkit.Near(t, fmt.Sprint(r["strategy"]), share, r.Number("reached"), testkit.Sigmas*math.Hypot(stderr, r.Number("stderr")))
	}
}

func TestALowerTargetIsMetWithZealotsOfOpinion0(t *testing.T) {
	t.Parallel()
	var names []string
	rows := rowsOf(t, "control", village(), "--target", "0.05")
	for _, r := range rows {
		names = append(names, r["name"].(string))
	}
	reached := rows[len(rows)-1].Number("reached")
	share, stderr := simulatedShare(t, "opinion: 0, nodes: ["+strings.Join(names, ", ")+"]")
	testkit.Near(t, "the share", share, reached, testkit.Sigmas*stderr)
	if reached > 0.05 {
		t.Errorf("the plan ends at %g", reached)
	}
}

func TestATargetIsReachedAmongChosenZealots(t *testing.T) {
	t.Parallel()
	for _, place := range []string{"optimal", "highest_degree", "pagerank", "random"} {
		const lastStep = 0.04 // one conversion more gains less than this, so near the target
		share, stderr := simulatedShare(t, "target: 0.8, place: "+place)
		testkit.Near(t, place, share, 0.8+lastStep/2, lastStep/2+testkit.Sigmas*stderr)
	}
}
