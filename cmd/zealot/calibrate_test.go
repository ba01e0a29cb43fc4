package main

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// calibrationOf returns a spec in which the share rises from 0, and the command that calibrates it to some polls.
func calibrationOf(t *testing.T, polls string) (spec string, command []string) {
	dir := t.TempDir()
	spec = testkit.Write(dir, "rise.yaml", "{graph: {model: complete, n: 30}, initial: {opinion: 0}, zealots: [{opinion: 1, count: 3}], runs: 1}")
	return spec, []string{
		"calibrate", spec, "--observed", testkit.Write(dir, "polls.csv", "year,yes,asked\n"+polls), "--sample-size", "asked",
		"--prior", "zealots.0.count=1:12", "--rate", "0.1:4:log", "--evaluations", "400",
	}
}

const risingPolls = "2020,20,200\n2021,35,200\n2021,31,100\n2023,50,200\n2024,61,200\n"

func TestThePosteriorsOwnRunsGoThroughThePipeline(t *testing.T) {
	t.Parallel()
	spec, command := calibrationOf(t, risingPolls)
	dir := t.TempDir()
	estimates := rowsOf(t, append(command, "-o", dir)...)
	if files := testkit.Glob(dir, "*"); len(files) != 7 {
		t.Errorf("it has written %v", files)
	}

	var counts, ends []float64
	for _, draw := range testkit.ReadCSV(filepath.Join(dir, "draws.csv")) {
		counts = append(counts, float64(testkit.Must(strconv.Atoi(draw["zealots.0.count"]))))
		ends = append(ends, testkit.Must(strconv.ParseFloat(draw["until"], 64)))
	}
	testkit.Near(t, "the draws' count", stat.Mean(counts, nil), estimates[0].Number("mean"), 0.05)
	testkit.Near(t, "the draws' end", stat.Mean(ends, nil), 4*estimates[1].Number("mean"), 0.05)

	out := filepath.Join(t.TempDir(), "out")
	execZealot(t, "run", spec, "--set", "design="+filepath.Join(dir, "draws.csv"), "-o", out)
	testkit.Near(t, "the runs' zealots", rowsOf(t, "query", out, "select avg(z1) as z from scenarios")[0].Number("z"), stat.Mean(counts, nil), 1e-9)

	// A result that is withheld leaves none of the earlier one's files.
	_, command = calibrationOf(t, "2020,95,2000\n2021,2,2000\n")
	if withheld := rowsOf(t, append(command, "-o", dir)...); withheld[0]["mean"] != nil || len(testkit.Glob(dir, "*")) != 2 {
		t.Errorf("it gives %v, and leaves %v", withheld, testkit.Glob(dir, "*"))
	}
}

func TestACalibrationForecastsAndIsTestedAgainstTheLastValue(t *testing.T) {
	t.Parallel()
	_, command := calibrationOf(t, risingPolls)
	forecast, backtest := rowsOf(t, append(command, "--forecast", "2,1000")...), rowsOf(t, append(command, "--backtest")...)
	if soon := forecast[0]; soon.Number("t") != 2026 || !(soon.Number("low") < soon.Number("mean") && soon.Number("mean") < soon.Number("high")) {
		t.Errorf("the forecast is %v", soon)
	}
	testkit.Near(t, "the consensus in the end", forecast[1].Number("low"), 1, 0)
	if got := testkit.Column(backtest, "previous"); !slices.Equal(got[:2], []float64{0.2, 0.2}) || len(got) != 4 {
		t.Errorf("the previous values are %v", got)
	}
	testkit.Near(t, "the mean of two polls", backtest[2].Number("previous"), 0.33, 1e-12)

	start(t, append(command, "--error", "0.1")...).fails(2, "either --error")
	start(t, append(command, "--prior", "noise=0.1")...).fails(2, "is no prior")
	start(t, append(command, "--set", "sweep.noise=[0, 1]")...).fails(2, "has 2 scenarios")
}
