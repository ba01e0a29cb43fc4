package calibration_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/calibration"
	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/testkit"
)

var long = flag.Bool("long", false, "test the coverage of the intervals on many series, with the usual precision")

// observe returns one whole run's values at the times 0, 1, 2 and so on, with their errors.
func observe(s *config.Scenario, count int, sd float64, random *rand.Rand) (observations []calibration.Observation) {
	add := func(t int, value float64) {
		observations = append(observations, calibration.Observation{Time: float64(t), Value: value + sd*random.NormFloat64(), Error: sd})
	}
	if s.About.Continuous != nil {
		simulator := continuous.NewSimulator(testkit.Must(s.ContinuousModelOf(0)))
		simulator.Start(random.Int64(), "truth", 0)
		for t := range count {
			for more := true; more; {
				more = simulator.Advance(new(continuous.Moves), float64(t))
			}
			opinions, _, _ := simulator.Nodes()
			add(t, stat.Mean(opinions, nil))
		}
		return observations
	}

	simulator, events := engine.NewSimulator(testkit.Must(s.Model())), new(engine.Events)
	simulator.Start(random.Int64(), "truth", 0)
	n1, next := simulator.N1(), 0
	for more := true; more; {
		more = simulator.Advance(events)
	}
	for t := range count {
		for ; next < len(events.T) && events.T[next] <= float64(t); next++ {
			n1 = int(events.N1[next])
		}
		add(t, float64(n1)/float64(s.N))
	}
	return observations
}

// checkCoverage draws the truth from the prior. The posterior's intervals then hold it at their rate, and its mean is off by its SD.
func checkCoverage(t *testing.T, keys string, prior calibration.Prior, quick, many int) {
	t.Parallel()
	series, o := quick, calibration.Options{Priors: []calibration.Prior{prior}, Evaluations: 300}
	if *long {
		series, o.Evaluations = many, 0
	}
	random := rand.New(rand.NewPCG(1, 1))
	var covered, widths float64
	var misses []float64
	for i := range series {
		s, truth := scenarioOf(t, fmt.Sprintf("seed: %d, until: 12, %s", i, keys)), prior.Low+random.Float64()*(prior.High-prior.Low)
		observations := observe(testkit.Must(s.With(map[string]float64{prior.Path: truth})), 12, 0.04, random)
		e := testkit.Must(calibration.Run(t.Context(), s, observations, o)).Parameters[0]
		if e.Low <= truth && truth <= e.High {
			covered++
		}
		misses, widths = append(misses, (e.Mean-truth)/e.SD), widths+(e.High-e.Low)/(prior.High-prior.Low)
	}

	count := float64(series)
	t.Logf("%g of %d intervals hold the truth, and span %.2f of the prior on average", covered, series, widths/count)
	testkit.Near(t, "the coverage", covered/count, 0.9, 3*math.Sqrt(0.9*0.1/count))
	testkit.MeanIs(t, "the miss in standard deviations", misses, 0)
	if widths/count > 0.8 {
		t.Error("the intervals are hardly narrower than the prior's own")
	}
}

func TestIntervalsHoldTheTruthAtTheirRate(t *testing.T) {
	checkCoverage(t, `graph: {model: barabasi_albert, n: 24, m: 2}, initial: {opinion: 0}, zealots: [{opinion: 0, count: 5}]`,
		calibration.Prior{Path: "noise", High: 0.6}, 10, 200)
}

func TestIntervalsOfEpsilonHoldTheTruthAtTheirRate(t *testing.T) {
	checkCoverage(t, `graph: {model: complete, n: 20}, opinions: continuous, rule: deffuant, epsilon: 0.2, zealots: [{opinion: 1, count: 5}]`,
		calibration.Prior{Path: "epsilon", Low: 0.05, High: 0.8}, 6, 60)
}
