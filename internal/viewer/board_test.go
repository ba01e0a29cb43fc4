package viewer_test

import (
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/viewer"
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
