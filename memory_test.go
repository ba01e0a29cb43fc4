package zealot_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/ask"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/internal/testkit/reference"
	"github.com/zealot-sim/zealot/queries"
)

func TestModelsWithMemoryHaveTheirLawPairedOrNot(t *testing.T) {
	const runs = 10_000
	for name, c := range reference.MemoryCases() {
		for _, paired := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", paired ", paired), func(t *testing.T) {
				t.Parallel()
				dir := lab.Run(t, c.Experiment(t, "until=8", fmt.Sprint("runs=", runs), fmt.Sprint("paired=", paired)))
				curve := ask.With(t, dir, "trajectory", queries.Options{Step: 1})
				for time, want := range c.Exact.MeanAt {
					row := curve[int(reference.Time(time))]
					stderr := math.Hypot(row.Number("sd_n1")/math.Sqrt(runs), c.Exact.Stderr[time])
					testkit.Near(t, "N1 at "+time, row.Number("mean_n1"), want, testkit.Sigmas*stderr)
				}
			})
		}
	}
}
