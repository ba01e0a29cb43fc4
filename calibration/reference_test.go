package calibration_test

import (
	"testing"

	"github.com/zealot-sim/zealot/calibration"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

func TestThePosteriorIsTheReferences(t *testing.T) {
	t.Parallel()
	c := reference.PosteriorCase()
	var o calibration.Options
	for _, path := range []string{"parameters.bias", "noise"} {
		o.Priors = append(o.Priors, calibration.Prior{Path: path, Low: c.Priors[path][0], High: c.Priors[path][1]})
	}
	var observations []calibration.Observation
	for i, share := range c.Observed {
		observations = append(observations, calibration.Observation{Time: float64(i), Value: share, Error: c.Error})
	}

	r := testkit.Must(calibration.Run(t.Context(), c.Model.Experiment(t).Scenarios[0], observations, o))
	for _, e := range r.Parameters {
		want := c.Exact[e.Path]
		testkit.Near(t, "the mean of "+e.Path, e.Mean, want.Mean, want.SD/10)
		testkit.Near(t, "the SD of "+e.Path, e.SD, want.SD, want.SD/10)
	}
	testkit.Near(t, "the log evidence", r.LogEvidence, c.LogEvidence, 0.3)
	if r.Ending != calibration.Precise {
		t.Errorf("it has ended as %s", r.Ending)
	}
}
