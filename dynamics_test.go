package zealot_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

// dynamicsCase is an entry of dynamics.json.
type dynamicsCase struct {
	Model struct {
		N          int
		Directed   bool
		Edges      [][]any
		Attributes map[string][]float64
		Spec       map[string]any
	}
	Exact struct {
		Mean, Variance float64
		Distribution   []float64
		NodeMeans      []float64          `json:"node_means"`
		MeanAt         map[string]float64 `json:"mean_at"`

		ActiveLinks            float64            `json:"active_links"`
		ActiveLinksAt          map[string]float64 `json:"active_links_at"`
		AbsM                   float64            `json:"abs_m"`
		Susceptibility, Binder float64
		MeanTime               float64 `json:"mean_time"`
		WonBy1                 float64 `json:"won_by_1"`
	}
}

func dynamicsCases() (cases map[string]dynamicsCase) {
	testkit.ReadJSON(testkit.Data("reference/dynamics.json"), &cases)
	return cases
}

// experiment writes the case's network as a user's files would hold it.
func (c dynamicsCase) experiment(t *testing.T, overrides ...string) *config.Experiment {
	dir, edges := t.TempDir(), ""
	for _, edge := range c.Model.Edges {
		edges += fmt.Sprintln(edge...)
	}
	graph := map[string]any{"file": testkit.Write(dir, "edges.txt", edges), "direction": "undirected"}
	if c.Model.Directed {
		graph["direction"] = "influences"
	}
	for name, values := range c.Model.Attributes { // there is one at most
		nodes := "id," + name + "\n"
		for node, value := range values {
			nodes += fmt.Sprintf("%d,%g\n", node, value)
		}
		graph["nodes"] = testkit.Write(dir, "nodes.csv", nodes)
	}

	spec := map[string]any{"graph": graph, "initial": map[string]int{"opinion": 0}}
	maps.Copy(spec, c.Model.Spec)
	return lab.Parse(t, string(testkit.Must(json.Marshal(spec))), overrides...)
}

// byKey returns a column of a query, with the values of all scenarios for each value of another column.
func byKey(t *testing.T, dir, query, key, value string) map[float64][]float64 {
	values := map[float64][]float64{}
	for _, r := range ask.With(t, dir, query, queries.Options{Step: 0.5}) {
		values[r.Number(key)] = append(values[r.Number(key)], r.Number(value))
	}
	return values
}

// checkEquilibrium takes a dataset of as many scenarios as there are batches, which differ in their seeds alone.
func checkEquilibrium(t *testing.T, dir string, mean float64, distribution, nodeMeans []float64) {
	t.Helper()
	testkit.MeanIs(t, "the mean", testkit.Column(ask.Rows(t, dir, "errors"), "mean_n1"), mean)
	law, nodes := byKey(t, dir, "stationary", "n1", "probability"), byKey(t, dir, "node_means", "node", "mean")
	for n1, p := range distribution {
		testkit.MeanIs(t, fmt.Sprint("the chance of ", n1), slices.Concat(law[float64(n1)], make([]float64, batches))[:batches], p)
	}
	for node, mean := range nodeMeans {
		testkit.MeanIs(t, fmt.Sprint("the mean of node ", node), nodes[float64(node)], mean)
	}
}

func checkTrajectory(t *testing.T, dir string, meanAt map[string]float64) {
	t.Helper()
	curve := byKey(t, dir, "from trajectory where t < 20", "t", "mean_n1")
	for time, mean := range meanAt {
		testkit.MeanIs(t, "N1 at "+time, curve[testkit.Must(strconv.ParseFloat(time, 64))], mean)
	}
}

func TestTheWiderDynamicsThroughThePipeline(t *testing.T) {
	t.Parallel()
	cases := dynamicsCases()
	linear := []string{"voter", "activity", "link", "invasion"}
	for _, name := range append(linear, "random_ties", "biased", "rate_matrix", "threshold", "glauber", "campaign", "rewire_random", "rewire_same") {
		t.Run(name, func(t *testing.T) {
			c := cases[name]
			e := c.experiment(t, "runs=60", "until=300", "window=[100, 300]", fmt.Sprintf("sweep.seed={from: 1, to: %d, step: 1}", batches))
			dir := lab.Run(t, e)
			lab.Verify(t, dir)
			checkTrajectory(t, dir, c.Exact.MeanAt)

			predicted := testkit.Must(e.Scenarios[0].Predict())
			if name == "campaign" { // whose partial zealots are gone at equilibrium
				checkEquilibrium(t, dir, predicted.MeanN1, nil, predicted.Means)
				return
			}
			checkEquilibrium(t, dir, c.Exact.Mean, c.Exact.Distribution, c.Exact.NodeMeans)
			if !slices.Contains(linear, name) {
				c.Exact.Mean, c.Exact.NodeMeans = math.NaN(), nil
			}
			testkit.Near(t, "phi", e.Scenarios[0].Phi, math.NaN(), 0)
			testkit.Near(t, "the predicted mean", predicted.MeanN1, c.Exact.Mean, 1e-8)
			for node, mean := range c.Exact.NodeMeans {
				testkit.Near(t, fmt.Sprint("the predicted mean of node ", node), predicted.Means[node], mean, 1e-8)
			}
		})
	}
}

func TestPhiHoldsUnderEveryUpdateAndActivity(t *testing.T) {
	t.Parallel()
	cases := dynamicsCases()
	for _, name := range []string{"activity", "link", "invasion"} {
		e := cases[name].experiment(t, "noise=0", "runs=3000", "until=150", "window=[100, 150]",
			"zealots=[{opinion: 0, count: 1}, {opinion: 1, count: 2}]", "interventions=[{at: 1, until: 3, count: 2, place: pagerank, opinion: 0}]")
		testkit.Near(t, name+": phi", e.Scenarios[0].Phi, 6, 0)
		testkit.MeanIs(t, name, simulatedShares(t, lab.Run(t, e)), 2./3)
	}
}

// The reference has no case of invasion with noise, nor of one on an undirected graph, whose equations are scaled.
func TestPredictAgreesWithSimulationUnderInvasion(t *testing.T) {
	t.Parallel()
	cases := dynamicsCases()
	for _, name := range []string{"link", "invasion"} {
		e := cases[name].experiment(t, "update=invasion", "noise=0.1", "runs=2000", "until=150", "window=[100, 150]")
		testkit.MeanIs(t, name, simulatedShares(t, lab.Run(t, e)), testkit.Must(e.Scenarios[0].Predict()).MeanN1/9)
	}
}
