package theory_test

import (
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestTheFitsIntervalCoversTheTrueShare(t *testing.T) {
	t.Parallel()
	const runs, n, until, every = 400, 40, 120, 3
	zealots := []engine.Group{{Opinion: 0, Count: 9, Stubbornness: 1}, {Opinion: 1, Count: 6, Stubbornness: 1}}
	s := engine.NewSimulator(engine.Model{Graph: graph.Complete(n), Until: until, Zealots: zealots})

	covered := 0.0
	for run := range runs {
		s.Start(1, "test", run)
		start := int32(s.N1())
		var events engine.Events
		for more := true; more; {
			more = s.Advance(&events)
		}

		course := append([]int32{start}, events.N1...)
		polls := theory.Series{N: n}
		for time := 0.0; time <= until; time += every {
			before, _ := slices.BinarySearch(events.T, time)
			polls.Times = append(polls.Times, time)
			polls.Ones = append(polls.Ones, int(course[before]))
		}
		if fit := testkit.Must(theory.FitSeries(t.Context(), polls, nil)); fit.ShareLow <= 0.4 && fit.ShareHigh >= 0.4 {
			covered++
		}
	}
	t.Logf("%g of %d intervals cover it", covered, runs)
	testkit.Near(t, "the coverage", covered/runs, 0.95, testkit.Sigmas*math.Sqrt(0.95*0.05/runs))
}
