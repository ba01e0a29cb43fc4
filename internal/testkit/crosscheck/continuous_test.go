package crosscheck_test

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
)

func checkContinuousStudy(t *testing.T, s *study) {
	dir := s.run(t)
	lab.Verify(t, dir)
	whole := dir
	if s.spec["record"] != nil {
		whole = lab.Run(t, s.mustLoad(t, without(s.spec, "record")))
	}

	scenarios := s.mustLoad(t, s.spec).Scenarios
	checkContinuousQueries(t, s, dir, readTracks(t, whole, scenarios))
	for _, scenario := range scenarios {
		if !scenario.Network.Redrawn {
			checkContinuousTheory(t, scenario)
			checkContinuousCarry(t, scenario)
		}
	}
}

// simulateMeans returns, for each of some times, the mean opinion and the variance of many runs.
func simulateMeans(t *testing.T, m continuous.Model, times ...float64) (means, variances [][]float64) {
	m.Cast.Until, m.StopWhenSettled = times[len(times)-1], false
	simulator := continuous.NewSimulator(m)
	means, variances = make([][]float64, len(times)), make([][]float64, len(times))
	var moves continuous.Moves
	for run := range sampleRuns {
		simulator.Start(1, "sample", run)
		for i, time := range times {
			for simulator.Advance(&moves, time) {
				moves.Reset()
			}
			testkit.Check(t, simulator.Err())
			opinions, _, _ := simulator.Nodes()
			mean, variance := stat.PopMeanVariance(opinions, nil)
			means[i], variances[i] = append(means[i], mean), append(variances[i], variance)
		}
	}
	return means, variances
}

// checkContinuousTheory holds the exact course to simulated runs, and the equilibrium and a plan to the course's end.
func checkContinuousTheory(t *testing.T, s *config.Scenario) {
	const late, never = 200.0, 1e6
	m := testkit.Must(s.ContinuousModelOf(0))
	checkContinuousDeadline(t, m)
	checkContinuousLinks(t, m)
	times := []float64{0, 1, 2.5, 5, late, never}
	course, _, err := theory.ContinuousMeansAt(t.Context(), m, times)
	testkit.Check(t, err)
	p := testkit.Must(theory.PredictContinuous(t.Context(), m))
	if math.IsNaN(course[0]) && math.IsNaN(p.Mean) {
		return
	}

	means, variances := simulateMeans(t, m, times[:5]...)
	for i := range means {
		if !math.IsNaN(course[i]) {
			testkit.MeanIs(t, fmt.Sprint("the mean at ", times[i]), means[i], course[i])
		}
	}
	if end := course[5]; !math.IsNaN(end) && !math.IsNaN(p.Mean) {
		testkit.Near(t, "the equilibrium", p.Mean, end, 1e-6)
	}

	// The runs show the equilibrium only if they have come to it.
	hasArrived := math.Abs(course[4]-course[5]) < 1e-10
	if p.Method == "theorem" && m.Cast.Graph.IsComplete() { // the means near it at a rate of at least mu / n
		means, variances = simulateMeans(t, m, append(times[:4:4], 20*float64(s.N)/cmp.Or(m.Mu, 1))...)
		hasArrived = true
	}
	_, spread := stat.MeanStdDev(means[4], nil)
	if hasArrived && !math.IsNaN(p.Mean) {
		testkit.Near(t, "the mean in the end", stat.Mean(means[4], nil), p.Mean, testkit.Sigmas*spread/math.Sqrt(sampleRuns)+1e-7)
	}
	if mean, sd := stat.MeanStdDev(variances[4], nil); hasArrived && !math.IsNaN(p.Variance) {
		testkit.Near(t, "the variance in the end", mean, p.Variance, testkit.Sigmas*sd/math.Sqrt(sampleRuns)+1e-7)
	}
	checkContinuousPlan(t, m)
}

func checkContinuousPlan(t *testing.T, m continuous.Model) {
	opinion := m.Low + 0.8*(m.High-m.Low)
	m.Cast.Interventions = nil
	setting, err := theory.ContinuousSettingFor(m, opinion)
	if problem.Is(err) || (err == nil && len(setting.FreeNodes()) == 0) {
		return
	}
	testkit.Check(t, err)

	node := testkit.Must(theory.NewGreedy(setting, setting.FreeNodes()).Next())
	share, _, err := setting.Share([]int32{node}, 0)
	testkit.Check(t, err)
	m.Values = append(m.Values, opinion)
	m.Cast.Opinions = max(len(m.Values), 2)
	m.Cast.Interventions = []engine.Intervention{{Count: 1, Opinion: new(len(m.Values) - 1), Place: engine.Placement{Among: []int32{node}}}}

	course, _, err := theory.ContinuousMeansAt(t.Context(), m, []float64{1e6})
	testkit.Check(t, err)
	at0, at1 := setting.Scale()
	testkit.Near(t, "what the plan reaches", at0+share*(at1-at0), course[0], 1e-6)
}
