package engine

import (
	"math"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func withFormula(g *graph.Graph, formula string) Model {
	rate := testkit.Must(ParseRate(formula, map[string]any{"few": []float64{1, 1}}, 2))
	return Model{Graph: g, Until: 50, Rule: "rate", Rate: rate, Initial: Initial{Opinions: []int8{0}}}
}

func TestAValueThatIsNoRateStopsTheRun(t *testing.T) {
	for _, g := range []*graph.Graph{graph.Complete(5), graph.WattsStrogatz(8, 4, 0, 1)} {
		for formula, want := range map[string]string{
			"share - 0.5":                `at time 0 the rate is -0.5 for node "0" with own = 0, to = 1, heard = 0, total = 4, share = 0, own_share = 1`,
			"1 / share":                  "the rate is +Inf",
			"own == 0 ? 1 : log(-share)": "the operation at column 16 has no value",
			"own == 0 ? few[heard] : 0":  "the index at column 12 is outside its list",
			"1e30":                       "the rates are so high",
		} {
			s := NewSimulator(withFormula(g, formula))
			simulate(s, 0)
			testkit.Fails(t, s.Err(), want)
		}
	}
}

func TestAValueThatNoRunMeetsIsOnlyADoubt(t *testing.T) {
	for _, g := range []*graph.Graph{graph.Complete(5), graph.WattsStrogatz(8, 4, 0, 1)} {
		m := withFormula(g, "own == 1 ? -1 : share")
		s := NewSimulator(m)
		simulate(s, 0)
		testkit.Check(t, s.Err())
		testkit.Fails(t, m.Survey().Doubt, "the rate is -1")
	}
}

func TestCommonFormulasHaveABound(t *testing.T) {
	for formula, want := range map[string]float64{
		"2 * share ^ 0.7":                     2,
		"1 - exp(-heard)":                     1,
		"1 - 0.9 ^ heard":                     1,
		"(1 - own_share ^ 2) * 3":             3,
		"4 / (1 + exp(own_share - share))":    4 / (1 + math.Exp(-1)),
		"total > 0 ? few[to] * 5 * share : 0": 5,
	} {
		survey := withFormula(weightedDigraph(), formula).Survey()
		testkit.Check(t, survey.Doubt)
		testkit.Near(t, formula, survey.MostRate, want, 1e-9)
	}
}

// A few fast changes must not lose the time of the slow ones.
func TestRatesMayDifferByManyOrders(t *testing.T) {
	m := withFormula(graph.WattsStrogatz(8, 2, 0, 1), "own == 1 ? 1e25 : 0.25")
	testkit.MeanIs(t, "the events", sample(m, 500, func(h history) float64 { return float64(len(h.T)) }), 2*8*0.25*50)
}
