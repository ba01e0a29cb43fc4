package calibration_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/calibration"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func scenarioOf(t *testing.T, keys string) *config.Scenario {
	t.Helper()
	e, err := config.Parse([]byte("{"+keys+"}"), "study.yaml")
	testkit.Check(t, err)
	return e.Scenarios[0]
}

// series has its values at the times 0, 1, 2 and so on.
func series(sd float64, values ...float64) (observations []calibration.Observation) {
	for t, value := range values {
		observations = append(observations, calibration.Observation{Time: float64(t), Value: value, Error: sd})
	}
	return observations
}

func priors(all ...calibration.Prior) calibration.Options { return calibration.Options{Priors: all} }

// In this model nobody moves, so the share is the count of zealots among 20, and the posterior can be written down.
const still = "graph: {model: complete, n: 20}, activity: 1e-9, initial: {opinion: 0}, zealots: [{opinion: 1, count: 1}]"

func TestACountHasThePosteriorOfItsSamples(t *testing.T) {
	t.Parallel()
	observations := []calibration.Observation{
		{Time: 7, Value: 0.3, SampleSize: 40}, {Time: 5, Value: 0.2, SampleSize: 10}, {Time: 7, Value: 0.5, SampleSize: 20},
	}
	var shares, first, all []float64
	for count := 1.0; count <= 20; count++ { // the rest of the prior has too many
		p := count / 20
		chance := func(o calibration.Observation) float64 {
			return distuv.Normal{Mu: p, Sigma: math.Sqrt(max(p*(1-p), 0.25/o.SampleSize) / o.SampleSize)}.Prob(o.Value)
		}
		shares, first = append(shares, p), append(first, chance(observations[1]))
		all = append(all, chance(observations[0])*chance(observations[1])*chance(observations[2]))
	}

	o := priors(calibration.Prior{Path: "zealots.0.count", Low: 1, High: 40})
	o.Forecast = []float64{3}
	r := testkit.Must(calibration.Run(t.Context(), scenarioOf(t, still), observations, o))
	mean, sd := stat.PopMeanStdDev(shares, all)
	testkit.Near(t, "the mean", r.Parameters[0].Mean, 20*mean, testkit.Sigmas*r.Parameters[0].MCError)
	testkit.Near(t, "the SD", r.Parameters[0].SD, 20*sd, 2*sd)
	testkit.Near(t, "the log evidence", r.LogEvidence, math.Log(stat.Mean(all, nil)), 0.2)
	testkit.Near(t, "the forecast", r.Forecast[0].Mean, r.Parameters[0].Mean/20, 1e-9)
	for _, trial := range r.Backtest { // neither poll of the second time knows of the other
		testkit.Near(t, "the backtest", trial.Mean, stat.Mean(shares, first), 0.02)
		testkit.Near(t, "the previous value", trial.Previous, 0.2, 0)
	}
	if len(r.Backtest) != 2 || r.Forecast[0].Time != 10 || slices.ContainsFunc(r.Draws, func(d []float64) bool { return d[0] != math.Trunc(d[0]) || d[0] > 20 }) {
		t.Errorf("the backtest is %v, the forecast %v, and the draws begin with %v", r.Backtest, r.Forecast, r.Draws[:5])
	}
	if !strings.Contains(fmt.Sprint(r.Warnings), "make no valid spec") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestTheRateTurnsTheObservationsTimeIntoTheModels(t *testing.T) {
	t.Parallel()
	// Under pure noise, the share rises from 0 as (1 - exp(-t)) / 2.
	s, rise := scenarioOf(t, "graph: {model: complete, n: 400}, noise: 1, initial: {opinion: 0}"), func(t float64) float64 { return -math.Expm1(-0.3*t) / 2 }
	o := priors(calibration.Prior{Path: calibration.RatePath, Low: 0.01, High: 10, Log: true})
	o.Forecast, o.Evaluations = []float64{4, 0}, 500
	r := testkit.Must(calibration.Run(t.Context(), s, series(0.02, rise(0), rise(1), rise(2), rise(3)), o))
	if e := r.Parameters[0]; !(e.Low < 0.3 && 0.3 < e.High && e.SD < 0.06) {
		t.Errorf("the rate is %+v", e)
	}
	testkit.Near(t, "the later forecast", r.Forecast[0].Mean, rise(7), 0.015)
	testkit.Near(t, "the earlier forecast", r.Forecast[1].Mean, rise(3), 0.015)
}

func TestTheResultGoesByTheSeedAndNotByTheWorkers(t *testing.T) {
	t.Parallel()
	run := func(seed, workers int) *calibration.Result {
		o := priors(calibration.Prior{Path: "noise", High: 1}, calibration.Prior{Path: "graph.p", Low: 0.4, High: 1})
		o.Workers, o.Evaluations = workers, 300
		s := scenarioOf(t, fmt.Sprint("graph: {model: erdos_renyi, n: 12, p: 0.5}, seed: ", seed))
		return testkit.Must(calibration.Run(t.Context(), s, series(0.1, 0.5, 0.7, 0.4), o))
	}
	if one := run(1, 1); !reflect.DeepEqual(one, run(1, 3)) || reflect.DeepEqual(one, run(2, 1)) || one.Ending != calibration.Spent || one.Evaluations != 300 {
		t.Errorf("one worker gives %+v, as it has ended as %s", one.Parameters, one.Ending)
	}
}

func TestWhatIsAmissIsNamed(t *testing.T) {
	t.Parallel()
	const twoGroups = "graph: {model: complete, n: 100}, activity: 1e-9, initial: {opinion: 0}, zealots: [{opinion: 1, count: 1}, {opinion: 1, count: 1}]"
	const wandering = "graph: {model: complete, n: 20}, initial: {share: 0.5}, noise: 0.1"
	count := func(group int, high float64) calibration.Prior {
		return calibration.Prior{Path: fmt.Sprintf("zealots.%d.count", group), Low: 1, High: high}
	}
	for _, c := range []struct {
		keys, warning string
		observed      []calibration.Observation
		options       calibration.Options
		isWithheld    bool
	}{
		{still, "", series(0.1, 0.5, 0.5), priors(count(0, 20)), false},
		{still, "rate is about its prior", series(0.1, 0.1, 0.1), priors(calibration.Prior{Path: "rate", High: 1}), false},
		{still, "presses against the bound 10", series(0.1, 0.55, 0.55), priors(count(0, 10)), false},
		{twoGroups, "known only together", series(0.01, 0.4, 0.4), priors(count(0, 45), count(1, 45)), false},
		{still, "intervals are too narrow", series(0.05, slices.Repeat([]float64{0.41, 0.59}, 20)...), priors(count(0, 20)), false},
		{still, "no value explains the data, of", series(0.01, 0.3, 0.7), priors(count(0, 20)), true},
		{wandering, "set the spec's `initial`", series(0.03, 0.1, 0.1), priors(calibration.Prior{Path: "noise", High: 1}), true},
		{wandering, "for the filter to follow", series(0.01, 0.5, 0.05, 0.95, 0.05), priors(calibration.Prior{Path: "noise", High: 0.1}), true},
	} {
		t.Run(c.warning, func(t *testing.T) {
			t.Parallel()
			c.options.Evaluations = 800
			r := testkit.Must(calibration.Run(t.Context(), scenarioOf(t, c.keys), c.observed, c.options))
			if !strings.Contains(fmt.Sprint(r.Warnings), c.warning) || (c.warning == "") != (r.Warnings == nil) {
				t.Errorf("the warnings are %q", r.Warnings)
			}
			if e := r.Parameters[0]; math.IsNaN(e.Low) != c.isWithheld || math.IsNaN(r.LogEvidence) != c.isWithheld || (r.Draws == nil) != c.isWithheld {
				t.Errorf("the estimate is %+v", e)
			}
		})
	}
}

func TestAnInterruptionGivesWhatThereIs(t *testing.T) {
	t.Parallel()
	interruptedAfter := func(evaluations int) (*calibration.Result, error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		o := priors(calibration.Prior{Path: "zealots.0.count", Low: 1, High: 20})
		o.Progress = func(p calibration.Progress) {
			if p.Evaluations == evaluations {
				cancel()
			}
		}
		return calibration.Run(ctx, scenarioOf(t, still), series(0.2, 0.5, 0.5), o)
	}

	_, err := interruptedAfter(10)
	testkit.Fails(t, err, "canceled")
	r := testkit.Must(interruptedAfter(200))
	testkit.Near(t, "the mean", r.Parameters[0].Mean, 10, testkit.Sigmas*r.Parameters[0].MCError)
	if r.Ending != calibration.Interrupted || r.Evaluations >= 200 {
		t.Errorf("it has ended as %s after %d evaluations", r.Ending, r.Evaluations)
	}
}

func TestWhatIsRefused(t *testing.T) {
	t.Parallel()
	noise, sound := calibration.Prior{Path: "noise", High: 1}, series(0.1, 0.5, 0.5)
	refuses := func(message, keys string, observed []calibration.Observation, all ...calibration.Prior) {
		t.Helper()
		_, err := calibration.Run(t.Context(), scenarioOf(t, keys), observed, priors(all...))
		testkit.Fails(t, err, message)
	}
	both := calibration.Options{Priors: []calibration.Prior{{Path: calibration.RatePath, High: 1}}, Rate: 2}
	_, err := calibration.Run(t.Context(), scenarioOf(t, still), sound, both)
	testkit.Fails(t, err, "both a value and a prior")
	refuses("there are 0 priors", still, sound)
	refuses("noise has two priors", still, sound, noise, noise)
	refuses("the lower first", still, sound, calibration.Prior{Path: "noise", Low: 1})
	refuses("above 0", still, sound, calibration.Prior{Path: "noise", High: 1, Log: true})
	refuses("whole bounds", still, sound, calibration.Prior{Path: "zealots.0.count", High: 2.5})
	refuses("no part of the model", still, sound, calibration.Prior{Path: "until", High: 9})
	refuses(`"noise"`, still, sound, calibration.Prior{Path: "noize", High: 1})
	refuses("none of 128 draws", still, sound, calibration.Prior{Path: "noise", Low: 2, High: 3})
	refuses("lower the rate", still, sound, calibration.Prior{Path: "rate", High: 1e10})
	refuses("two times or more", still, sound[:1], noise)
	refuses("positive error", still, series(0, 0.5, 0.5), noise)
	refuses("finite numbers", still, series(0.1, 0.5, math.NaN()), noise)
	refuses("the limit is 5000", still, series(0.1, make([]float64, 5001)...), noise)
	refuses("remove graph.redraw", "graph: {model: erdos_renyi, n: 9, p: 0.9, redraw: true}", sound, noise)
	refuses("a smaller graph", "graph: {model: complete, n: 100001}", sound, noise)
}
