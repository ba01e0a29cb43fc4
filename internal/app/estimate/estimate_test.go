package estimate_test

import (
	"context"
	"testing"
	"time"

	"github.com/zealot-sim/zealot/internal/app/estimate"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

// Without a stop by the clock, this would take half an hour and the test's timeout would end it.
func TestAPilotEndsThoughNoEventComes(t *testing.T) {
	e := lab.Parse(t, "{engine: 1, runs: 1, until: 1e9, noise: 1e-12, graph: {model: complete, n: 100}, initial: {opinion: 0}}")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if cost, err := estimate.Of(ctx, e, 10*time.Millisecond); err != nil || cost.Events != 0 || cost.Seconds < 60 {
		t.Errorf("the estimate is %+v, %v", cost, err)
	}
}

func TestAPilotThatSeesEverythingCountsEveryEvent(t *testing.T) {
	e := lab.Starter("a")
	want := lab.Open(t, lab.Run(t, e)).Manifest.Tables[table.Events].Rows
	testkit.Near(t, "the events", testkit.Must(estimate.Of(t.Context(), e, time.Hour)).Events, float64(want), 0)
}

func TestRunsToConsensusAreEstimatedWithinARange(t *testing.T) {
	const spec = "{runs: 300, until: consensus, graph: {model: complete, n: 50}, sweep: {graph.n: [50, 150]}, record: {events: 200}}"
	e := lab.Parse(t, spec)
	want := float64(lab.Open(t, lab.Run(t, e)).Manifest.Tables[table.Events].Rows)
	for _, budget := range []time.Duration{0, time.Hour} {
		cost := testkit.Must(estimate.Of(t.Context(), e, budget))
		if want < cost.Low.Events || want > cost.High.Events || cost.High.Events > 100*want {
			t.Errorf("a pilot of %v gives %+v for %g events", budget, cost, want)
		}
	}
}
