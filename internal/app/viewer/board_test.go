package viewer_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/zealot-sim/zealot"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/viewer"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
	"github.com/zealot-sim/zealot/sinks/live"
)

func TestTheLiveFiguresAreThoseOfTheQuery(t *testing.T) {
	whole := checkLiveFigures(t, testkit.Must(config.Load(testkit.Data("awkward.yaml"))))
	thinned := checkLiveFigures(t, testkit.Must(config.Load(testkit.Data("awkward.yaml"), "record={events: 1}")))
	for point, mean := range whole.Summary(3).Curve {
		if point%2 == 0 { // there are half as many samples as points
			testkit.Near(t, "the curve from samples", thinned.Summary(3).Curve[point], mean, 1e-9)
		}
	}
	checkLiveFigures(t, testkit.Must(config.Load(testkit.Data("engine2/recorded.yaml"), "record={events: 0}")))
}

func checkLiveFigures(t *testing.T, e *config.Experiment) *viewer.Board {
	dir := lab.Run(t, e)
	board := viewer.NewBoard(e)
	testkit.Check(t, board.Follow(t.Context(), nil, testkit.Must(viewer.Subscribe(nil, e.Name, live.Folder(dir)))))

	rows := ask.Rows(t, dir, "errors")
	for i, s := range e.Scenarios {
		got := board.Summary(i)
		for column, x := range map[string]float64{
			"runs": float64(got.Runs), "mean_n1": got.MeanN1, "stderr": got.Stderr, "error_pct": got.ErrorPct, "sd_pct": got.SDPct,
		} {
			testkit.Near(t, s.Name+" "+column, x, rows[i].Number(column), 1e-8)
		}
	}
	return board
}

func TestABoardThatHasOnlyTheBrokerGivesNoFiguresForWhatItMissed(t *testing.T) {
	l := lab.New(t)
	e := lab.Parse(t, "{name: a, runs: 5, graph: {model: complete, n: 9}, noise: 0.5, scenarios: [{name: stored}, {name: new}]}")
	testkit.Check(t, zealot.Run(t.Context(), e, l.Dir("a"), zealot.Options{}))
	want := ask.Rows(t, l.Dir("a"), "errors")[1].Number("mean_n1")
	for _, name := range []string{"manifest.json", "runs/scenario=new"} {
		testkit.Check(t, os.RemoveAll(filepath.Join(l.Dir("a"), name)))
	}

	nc := l.Connect()
	board, reader := viewer.NewBoard(e), testkit.Must(viewer.Subscribe(nc, e.Name, nil))
	l.Sink(new(sinks.Sink))
	l.Runner(new(producer.Runner))
	testkit.Check(t, l.Submit(e, producer.Options{})())

	testkit.Fails(t, board.Follow(t.Context(), nc, reader), "only a part of it: 5 of 10 runs")
	testkit.Near(t, "the mean of the stored scenario", board.Summary(0).MeanN1, math.NaN(), 0)
	testkit.Near(t, "the mean of the new one", board.Summary(1).MeanN1, want, 1e-8)
}
