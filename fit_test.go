package zealot_test

import (
	"math"
	"testing"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

func TestTheFitsIntervalCoversTheTrueShare(t *testing.T) {
	t.Parallel()
	const runs = 400
	e := lab.Parse(t, `{runs: 400, until: 120, graph: {model: complete, n: 40}, record: {events: 0, every: 3},
  zealots: [{opinion: 0, count: 9}, {opinion: 1, count: 6}]}`)
	all := make([]theory.Series, runs)
	for _, r := range ask.Rows(t, lab.Run(t, e), "select run, t, n1 from samples order by all") {
		s := &all[int(r.Number("run"))]
		s.N, s.Times, s.Ones = 40, append(s.Times, r.Number("t")), append(s.Ones, int(r.Number("n1")))
	}

	covered := 0.0
	for _, s := range all {
		if fit := testkit.Must(theory.FitSeries(t.Context(), s, nil)); fit.ShareLow <= 0.4 && fit.ShareHigh >= 0.4 {
			covered++
		}
	}
	t.Logf("%g of %d intervals cover it", covered, runs)
	testkit.Near(t, "the coverage", covered/runs, 0.95, testkit.Sigmas*math.Sqrt(0.95*0.05/runs))
}
