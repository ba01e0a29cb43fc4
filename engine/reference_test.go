package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

// The spread between batches gives each figure's standard error. A batch has enough runs to meet the rare states.
const (
	batches      = 60
	runsPerBatch = 60
)

// averages are those of one batch of runs.
type averages struct {
	meanN1, eventsPerTime float64            // within the window
	law, nodeMeans        []float64          // within the window, by N1 and by node
	meanAt                map[string]float64 // by the keys that were asked for
}

// add plays a run that has just been started.
func (a *averages) add(s *engine.Simulator, from, until float64) {
	opinion, _ := s.Nodes()
	opinion = slices.Clone(opinion)
	startN1 := int32(s.N1())
	var events engine.Events
	for more := true; more; {
		more = s.Advance(&events)
	}

	weight := 1 / (until - from) / runsPerBatch
	n1, since := startN1, from
	stayUntil := func(t float64) {
		share := (t - since) * weight
		a.meanN1 += share * float64(n1)
		a.law[n1] += share
		for node, held := range opinion {
			if held == 1 {
				a.nodeMeans[node] += share
			}
		}
		since = t
	}
	for i, t := range events.T {
		if t > from {
			stayUntil(t)
			a.eventsPerTime += weight
		}
		n1 = events.N1[i]
		opinion[events.Node[i]] = int8(events.Opinion[i])
	}
	stayUntil(until)

	course := append([]int32{startN1}, events.N1...)
	for key := range a.meanAt {
		before, _ := slices.BinarySearch(events.T, math.Nextafter(reference.Time(key), math.Inf(1)))
		a.meanAt[key] += float64(course[before]) / runsPerBatch
	}
}

type sample []averages

// simulateBatches averages over the time after from, and at each time that is a key of times.
func simulateBatches(scenario *config.Scenario, from float64, times map[string]float64) sample {
	m := testkit.Must(scenario.Model())
	s := engine.NewSimulator(m)
	all := make(sample, batches)
	for batch := range all {
		a := averages{law: make([]float64, m.Graph.Len()+1), nodeMeans: make([]float64, m.Graph.Len()), meanAt: map[string]float64{}}
		for key := range times {
			a.meanAt[key] = 0
		}
		for run := range runsPerBatch {
			s.Start(int64(batch+1), scenario.Name, run)
			a.add(s, from, m.Until)
		}
		all[batch] = a
	}
	return all
}

func (s sample) check(t *testing.T, what string, want float64, figure func(averages) float64) {
	t.Helper()
	var figures []float64
	for _, a := range s {
		figures = append(figures, figure(a))
	}
	testkit.MeanIs(t, what, figures, want)
}

func meanN1(a averages) float64 { return a.meanN1 }

func TestEveryReferenceModelHasItsExactLaw(t *testing.T) {
	for name, c := range reference.Cases() {
		if c.Exact.MeanTime > 0 { // it ends at a consensus, and has no equilibrium
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario, exact := c.Experiment(t, "until=400").Scenarios[0], c.Exact
			if name == "campaign" { // whose partial zealots are gone at equilibrium
				predicted := testkit.Must(scenario.Predict())
				exact.Mean, exact.NodeMeans = predicted.MeanN1, predicted.Means
			}

			s := simulateBatches(scenario, 150, exact.MeanAt)
			s.check(t, "the mean", exact.Mean, meanN1)
			for n1, chance := range exact.Distribution {
				s.check(t, fmt.Sprint("the chance of ", n1), chance, func(a averages) float64 { return a.law[n1] })
			}
			for node, mean := range exact.NodeMeans {
				s.check(t, fmt.Sprint("the mean of node ", node), mean, func(a averages) float64 { return a.nodeMeans[node] })
			}
			for time, mean := range exact.MeanAt {
				s.check(t, "N1 at "+time, mean, func(a averages) float64 { return a.meanAt[time] })
			}
			if exact.EventsPerTime > 0 {
				s.check(t, "the rate", exact.EventsPerTime, func(a averages) float64 { return a.eventsPerTime })
			}
		})
	}
}

func TestPhiHoldsUnderEveryUpdateAndActivity(t *testing.T) {
	t.Parallel()
	cases := reference.Cases()
	for _, name := range []string{"activity", "link", "invasion"} {
		scenario := cases[name].Experiment(t, "noise=0", "until=150", "zealots=[{opinion: 0, count: 1}, {opinion: 1, count: 2}]",
			"interventions=[{at: 1, until: 3, count: 2, place: pagerank, opinion: 0}]").Scenarios[0]
		testkit.Near(t, name+": phi", scenario.Phi, 6, 0)
		simulateBatches(scenario, 100, nil).check(t, name, 6, meanN1)
	}
}

// The reference has no case of invasion with noise, nor of one on an undirected graph, whose equations are scaled.
func TestPredictAgreesWithSimulationUnderInvasion(t *testing.T) {
	t.Parallel()
	cases := reference.Cases()
	for _, name := range []string{"link", "invasion"} {
		scenario := cases[name].Experiment(t, "update=invasion", "noise=0.1", "until=150").Scenarios[0]
		simulateBatches(scenario, 100, nil).check(t, name, testkit.Must(scenario.Predict()).MeanN1, meanN1)
	}
}
