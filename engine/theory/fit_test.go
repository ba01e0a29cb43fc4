package theory

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestTheLawAfterSomeTimeHasTheKnownMean(t *testing.T) {
	c := newChain(60, 7, 12)
	for _, time := range []float64{0, 1e-3, 0.7, 9, 124, 125, 1e6} {
		law, mean := c.lawAfter(15, time), 0.0
		for i, chance := range law {
			mean += float64(12+i) * chance
		}
		testkit.Near(t, "the sum", sum(law), 1, 1e-10)
		testkit.Near(t, "the mean", mean, c.meanAfter(15, time), 1e-8)
	}
}

func TestADeadlineTakesTheFewestZealotsThatMeetIt(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		g := Goal{
			N: 40 + source.IntN(100), Z0: 1 + source.IntN(20), Z1: source.IntN(10),
			Target: 0.05 + 0.9*source.Float64(), Backfire: float64(source.IntN(4)) / 5, Within: 20 * source.Float64(),
		}
		fewest := -1
		for k := 0; fewest < 0 && g.Z0+g.Z1+k+Radicalised(g.Backfire, k) <= g.N; k++ {
			n, ones, all := float64(g.N), float64(g.Z1+k), float64(g.Z0+g.Z1+k+Radicalised(g.Backfire, k))
			if ones/all+(ones/n-ones/all)*math.Exp(-all*g.Within/(n-1)) >= g.Target {
				fewest = k
			}
		}
		if p := Control(g); (fewest >= 0) != (p.LimitedBy == "none") || (fewest >= 0 && p.Z1 != fewest) {
			t.Fatalf("%+v takes %d, and the plan is %+v", g, fewest, p)
		}
	}
}
