package zealot_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
	"github.com/zealot-sim/zealot/queries"
)

// batches is the number of scenarios, all alike, whose spread gives each figure's standard error.
const batches = 60

// byKey returns a column of a query, with the values of all scenarios for each value of another column.
func byKey(t *testing.T, dir, query, key, value string) map[float64][]float64 {
	values := map[float64][]float64{}
	for _, r := range ask.With(t, dir, query, queries.Options{Step: 0.5}) {
		values[r.Number(key)] = append(values[r.Number(key)], r.Number(value))
	}
	return values
}

// The engine's tests hold every reference model to its law. These two show that the pipeline and the queries keep it.
func TestReferenceModelsThroughThePipeline(t *testing.T) {
	t.Parallel()
	cases := reference.Cases()
	for _, name := range []string{"three_opinions", "rewire_same"} {
		t.Run(name, func(t *testing.T) {
			seeds := fmt.Sprintf("sweep.seed={from: 1, to: %d, step: 1}", batches)
			dir := lab.Run(t, cases[name].Experiment(t, "runs=60", "until=300", "window=[100, 300]", seeds))
			lab.Verify(t, dir)

			exact := cases[name].Exact
			testkit.MeanIs(t, "the mean", testkit.Column(ask.Rows(t, dir, "errors"), "mean_n1"), exact.Mean)
			law := byKey(t, dir, "stationary", "n1", "probability")
			for n1, chance := range exact.Distribution {
				withZeros := slices.Concat(law[float64(n1)], make([]float64, batches))[:batches]
				testkit.MeanIs(t, fmt.Sprint("the chance of ", n1), withZeros, chance)
			}
			nodes := byKey(t, dir, "node_means", "node", "mean")
			for node, mean := range exact.NodeMeans {
				testkit.MeanIs(t, fmt.Sprint("the mean of node ", node), nodes[float64(node)], mean)
			}
			curve := byKey(t, dir, "from trajectory where t < 20", "t", "mean_n1")
			for time, mean := range exact.MeanAt {
				testkit.MeanIs(t, "N1 at "+time, curve[reference.Time(time)], mean)
			}
		})
	}
}
