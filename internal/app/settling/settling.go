// Package settling tells when the runs of a scenario are plainly not at equilibrium within their window.
package settling

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// Average is what is known of N1 within a scenario's window.
type Average struct {
	dataset.Scenario
	Mean, Stderr float64 // as the query errors gives them
	Exact        float64 // the mean at equilibrium, or NaN
}

// A difference is plain if chance would give it in so few studies, and if it is such a share of the nodes. The second spares a
// scenario whose runs hardly scatter.
const (
	falseAlarm = 1e-4
	leastShare = 0.01
)

// Doubt holds the mean to the exact one or, if that is not known, to the runs' ends. It returns "" if they fit. among is how many
// scenarios are judged.
func (a Average) Doubt(d *dataset.Dataset, among int) (string, error) {
	const remedy = "so the window is not at equilibrium; raise `until`, and open `window` later"
	opensEarly := slices.ContainsFunc(a.About.InterventionTimes(), func(t float64) bool { return t > a.Window[0] })
	if a.Runs < 2 || a.About.UntilConsensus || a.About.Contacts != nil || opensEarly { // which has a warning of its own
		return "", nil
	}

	sigmas := distuv.StudentsT{Sigma: 1, Nu: float64(a.Runs - 1)}.Quantile(1 - falseAlarm/2/float64(among))
	differs := func(other, stderr float64) bool {
		return math.Abs(a.Mean-other) > max(sigmas*stderr, leastShare*float64(a.N))
	}
	if !math.IsNaN(a.Exact) {
		if differs(a.Exact, a.Stderr) {
			return fmt.Sprintf("the mean of N1 is %.4g ± %.2g, and the exact one %.4g, %s", a.Mean, a.Stderr, a.Exact, remedy), nil
		}
		return "", nil
	}

	ends, err := a.ends(d)
	if err != nil || !differs(ends.Mean(), math.Hypot(a.Stderr, ends.Stderr())) {
		return "", err
	}
	return fmt.Sprintf("the mean of N1 is %.4g ± %.2g, and the runs end at %.4g ± %.2g, %s",
		a.Mean, a.Stderr, ends.Mean(), ends.Stderr(), remedy), nil
}

func (a Average) ends(d *dataset.Dataset) (ends observe.Moments, _ error) {
	for batch, err := range d.Rows(table.Runs, a.Name) {
		if err != nil {
			return ends, err
		}
		for _, n1 := range table.RunsOf(batch).N1End {
			ends.Add(float64(n1))
		}
	}
	return ends, nil
}
