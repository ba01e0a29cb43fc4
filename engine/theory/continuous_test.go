package theory_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
)

func continuousModel(t *testing.T, keys string) continuous.Model {
	t.Helper()
	e, err := config.Parse([]byte("{opinions: continuous, "+keys+"}"), "study.yaml")
	testkit.Check(t, err)
	return testkit.Must(e.Scenarios[0].ContinuousModelOf(0))
}

func TestContinuousPredictionsAreTheReferences(t *testing.T) {
	t.Parallel()
	for name, c := range reference.ContinuousCases() {
		m := testkit.Must(c.Experiment(t).Scenarios[0].ContinuousModelOf(0))
		p := testkit.Must(theory.PredictContinuous(t.Context(), m))
		if c.Exact.End == nil {
			testkit.Near(t, name+", which is not linear", p.Mean, math.NaN(), 0)
			continue
		}

		testkit.Near(t, name, p.Mean, c.Exact.End["mean"], 1e-9)
		for node, want := range c.Exact.NodeMeans {
			testkit.Near(t, name+", a node", p.Means[node], want, 1e-9)
		}
		variance, disagreement := c.Exact.End["variance"], c.Exact.End["disagreement"]
		if m.Rule == continuous.Deffuant {
			variance, disagreement = math.NaN(), math.NaN()
		}
		testkit.Near(t, name+", the variance", p.Variance, variance, 1e-9)
		testkit.Near(t, name+", the disagreement", p.Disagreement, disagreement, 1e-9)

		for key, measures := range c.Exact.At {
			means, _, err := theory.ContinuousMeansAt(t.Context(), m, []float64{reference.Time(key)})
			testkit.Check(t, err)
			testkit.Near(t, name+" at "+key, means[0], measures["mean"], 1e-9)
		}
	}
}

func TestFriedkinAndJohnsenOnThePoliticalBooks(t *testing.T) {
	t.Parallel()
	m := continuousModel(t, fmt.Sprintf("rule: friedkin_johnsen, graph: {file: %q}, initial: {attribute: value, values: {l: 0, n: 0.5, c: 1}}",
		testkit.Shared(t, "networks/polbooks.gml")))
	p := testkit.Must(theory.PredictContinuous(t.Context(), m))
	testkit.Near(t, "the mean", p.Mean, 0.528571, 5e-7)
	testkit.Near(t, "the variance", p.Variance, 0.107758, 5e-7)
	testkit.Near(t, "the disagreement", p.Disagreement, 0.009281, 5e-7)

	outcome := testkit.Must(theory.Search{Setting: testkit.Must(theory.ContinuousSettingFor(m, 1)), Target: 1, Max: new(5)}.Run(t.Context()))
	var names []string
	for _, step := range outcome.Steps {
		names = append(names, m.Cast.Graph.Name(int(step.Node)))
	}
	if fmt.Sprint(names) != "[84 72 30 73 64]" {
		t.Errorf("the greedy zealots are %v", names)
	}
	testkit.Near(t, "their mean", outcome.Reached, 0.810542, 5e-7)
}

func TestEachGreedyZealotIsTheBestOfAllNodes(t *testing.T) {
	t.Parallel()
	const sparse = "initial: even, range: [-1, 1], graph: {model: erdos_renyi, n: 14, p: 0.15, connected: false, directed: %t}, "
	for _, keys := range []string{
		fmt.Sprintf(sparse, true) + "rule: degroot",
		fmt.Sprintf(sparse, false) + "rule: friedkin_johnsen, noise: 0.1",
		fmt.Sprintf(sparse, true) + "mutual: true, zealots: [{opinion: 0.9, nodes: [2]}]",
		"initial: even, range: [-1, 1], graph: {model: complete, n: 8}, rule: friedkin_johnsen, anchor: 0.7",
	} {
		for _, opinion := range []float64{1, 0.3, -0.8} {
			setting := testkit.Must(theory.ContinuousSettingFor(continuousModel(t, keys), opinion))
			greedy := theory.NewGreedy(setting, setting.FreeNodes())
			shareWith := func(nodes ...int32) float64 {
				share, _, err := setting.Share(nodes, 0)
				testkit.Check(t, err)
				return share
			}

			var chosen []int32
			for range 5 {
				best := math.Inf(-1)
				for _, v := range setting.FreeNodes() {
					if !slices.Contains(chosen, v) {
						best = max(best, shareWith(append(chosen, v)...))
					}
				}
				chosen = append(chosen, testkit.Must(greedy.Next()))
				testkit.Near(t, fmt.Sprintf("%s, at %g, the mean with %v", keys, opinion, chosen), shareWith(chosen...), best, 1e-5)
			}
		}
	}
}

// Two nodes end at (2a + b) / 3 and (a + 2b) / 3, and so (a - b) / 3 apart.
func TestARandomStartAddsItsScatter(t *testing.T) {
	t.Parallel()
	p := testkit.Must(theory.PredictContinuous(t.Context(), continuousModel(t, "rule: friedkin_johnsen, range: [0, 6], graph: {model: complete, n: 2}")))
	const ofUniform = 3.0
	testkit.Near(t, "the disagreement", p.Disagreement, 2*ofUniform/9, 1e-12)
	testkit.Near(t, "the variance", p.Variance, 2*ofUniform/9/4, 1e-12)
}

func TestNodesThatSwapForEverHaveNoEquilibrium(t *testing.T) {
	t.Parallel()
	const ring = "rule: degroot, update: synchronous, initial: even, graph: {model: lattice, rows: 1, columns: %d, periodic: true}"
	for n, want := range map[int]float64{6: math.NaN(), 7: 0.5} {
		p := testkit.Must(theory.PredictContinuous(t.Context(), continuousModel(t, fmt.Sprintf(ring, n))))
		testkit.Near(t, fmt.Sprint("the mean on a ring of ", n), p.Mean, want, 1e-9)
	}
}

func BenchmarkFriedkinJohnsen(b *testing.B) {
	m := continuous.Model{Cast: engine.Model{Graph: graph.BarabasiAlbert(1_000_000, 3, 1), Until: 1}, High: 1, Rule: continuous.FriedkinJohnsen}
	for v := range m.Cast.Graph.Len() {
		m.Initial = append(m.Initial, math.Mod(float64(v)*math.Phi, 1))
	}
	for b.Loop() {
		testkit.Must(theory.PredictContinuous(b.Context(), m))
	}
}
