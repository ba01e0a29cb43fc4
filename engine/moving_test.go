package engine

import (
	"math"
	"reflect"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// inBothWays runs a test with and without pairing, on a complete graph and on a ring.
func inBothWays(formula string, until float64, test func(Model)) {
	for _, g := range []*graph.Graph{graph.Complete(6), graph.WattsStrogatz(6, 2, 0, 1)} {
		for _, paired := range []bool{false, true} {
			m := withFormula(g, formula)
			m.Until, m.Paired = until, paired
			test(m)
		}
	}
}

// Nodes that do not listen change once, each at a time whose law follows from its hazard.
func TestAHazardGivesItsWaitingTimes(t *testing.T) {
	for formula, want := range map[string]float64{
		"age":                        math.Sqrt(math.Pi / 2),
		"min(0.5 / sqrt(age), 1000)": 2,
		"t < 300 ? 0 : 1":            301,
		"4 / (1 + age)":              1. / 3,
	} {
		inBothWays("own == 0 ? ("+formula+") : 0", 1e9, func(m Model) {
			if m.Paired && want == 2 { // every clock would ring a thousand times as often
				return
			}
			var times []float64
			for _, h := range histories(m, 0, 150) {
				times = append(times, h.T...)
			}
			if len(times) != 6*150 {
				t.Fatalf("%s: %d nodes have changed", formula, len(times))
			}
			testkit.MeanIs(t, formula, times, want)
		})
	}
}

// No ceiling for all nodes could serve this rate, which reaches 1e86 in a node that has long had nobody to follow.
func TestARateMayGrowWithoutMeasure(t *testing.T) {
	m := withFormula(graph.WattsStrogatz(6, 2, 0, 1), "share * to * exp(age)")
	m.Until, m.Interventions = 200, []Intervention{{At: 150, Count: 1}}
	if h := histories(m, 0, 1)[0]; len(h.T) != 6 || h.T[5] > 150+1e-9 {
		t.Errorf("the nodes follow at %v", h.T)
	}
}

func TestAnInterventionThatChangesAnOpinionResetsItsAge(t *testing.T) {
	inBothWays("own == 1 and age >= 2 ? 50 : 0", 20, func(m Model) {
		m.Interventions = []Intervention{{At: 10, Count: 1, Stubbornness: new(0.0)}, {At: 15, Count: 1, Add: true, Stubbornness: new(0.0)}}
		h := histories(m, 0, 1)[0]
		if len(h.T) != 4 || h.T[1] < 12 || h.T[1] > 13 || h.T[3] < 17 || h.T[3] > 18 {
			t.Errorf("the changes come at %v", h.T)
		}
	})
}

func TestARunWhoseRatesCanNeverRiseEndsAtOnce(t *testing.T) {
	inBothWays("share / (1 + age)", 1e9, func(m Model) {
		m.Initial = Initial{}
		s, steps := NewSimulator(m), 0
		s.Start(1, "", 0)
		for s.Advance(new(Events)) {
			steps++
		}
		if s.Time() != 1e9 || s.Err() != nil || steps > 5000 {
			t.Errorf("it ends at %g with %v, after %d steps", s.Time(), s.Err(), steps)
		}
	})
}

func TestAMovingValueThatIsNoRateStopsTheRun(t *testing.T) {
	for formula, want := range map[string]string{
		"0 - age":                       "a rate cannot be negative",
		"0.001 * sqrt(3 - t)":           "the operation at column 9 has no value",
		"share / age":                   "`share / age` at column 7; cap the rate, as in min(share / age, 100)",
		"t > 5 ? shares[t - t + 2] : 0": "the index",
	} {
		inBothWays(formula, 50, func(m Model) {
			s := NewSimulator(m)
			simulate(s, 0)
			testkit.Fails(t, s.Err(), want)
		})
	}
}

// Just before the leap, a ceiling for the whole epoch would cost a trillion rings.
func TestARateMayLeap(t *testing.T) {
	m := withFormula(graph.WattsStrogatz(6, 2, 0, 1), "t % 10 > 5 and own == 0 ? 1e12 : 0")
	if h := histories(m, 0, 1)[0]; len(h.T) != 6 || h.T[0] <= 5 || h.T[5] > 5+1e-9 {
		t.Errorf("the changes come at %v", h.T)
	}
}

func TestARateThatLeapsBeyondTheClockStopsTheRun(t *testing.T) {
	s := NewSimulator(withFormula(graph.WattsStrogatz(6, 2, 0, 1), "t > 5 ? 1e100 : 0"))
	simulate(s, 0)
	testkit.Fails(t, s.Err(), "at time 5")
}

func TestAMovingRunDoesNotDependOnThoseBeforeIt(t *testing.T) {
	for name, m := range laterLawCases() {
		for _, paired := range []bool{false, true} {
			m.Graph, m.Until, m.Noise, m.Paired = nineNodes(true, nil), 6000, m.Noise/100, paired
			if !reflect.DeepEqual(histories(m.Model, 0, 3)[2], histories(m.Model, 2, 1)[0]) {
				t.Errorf("%s: run 2 differs", name)
			}
		}
	}
}
