package graph

import (
	"fmt"
	"math"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// New drops loops and repeats, so a graph that had any would lack degrees.
func TestEveryNodeOfARegularGraphHasItsDegree(t *testing.T) {
	for n := 2; n < 30; n++ {
		for k := n % 2 * 2; k < n; k += 1 + n%2 {
			g := RandomRegular(n, k, int64(n*k))
			for v := range n {
				if g.Degree(v) != k {
					t.Fatalf("node %d of %d has the degree %d, want %d", v, n, g.Degree(v), k)
				}
			}
		}
	}
}

// In a uniformly drawn regular graph, the number of triangles tends to a Poisson law with the mean (k-1)^3 / 6.
func TestARegularGraphIsRandom(t *testing.T) {
	counts := make([]float64, 400)
	for seed := range counts {
		g := RandomRegular(1000, 4, int64(seed))
		for v := range g.Len() {
			sources, _ := g.Sources(v)
			for i, a := range sources {
				for _, b := range sources[:i] {
					if g.Influences(int(a), int(b)) {
						counts[seed] += 1. / 3
					}
				}
			}
		}
	}
	testkit.MeanIs(t, "the triangles", counts, 27./6)
}

func TestTheDegreesFollowThePowerLaw(t *testing.T) {
	const n, exponent, least = 50_000, 2.5, 2
	g, all := PowerLaw(n, exponent, least, n-1, 1), 0.0
	for degree := least; degree < n; degree++ {
		all += math.Pow(float64(degree), -exponent)
	}
	counts := map[int]float64{}
	for v := range n {
		counts[g.Degree(v)]++
	}
	for _, degree := range []int{0, 1, 2, 3, 5, 10, 30} {
		want := 0.0
		if degree >= least {
			want = n * math.Pow(float64(degree), -exponent) / all
		}
		testkit.Near(t, fmt.Sprint("the nodes of degree ", degree), counts[degree], want, testkit.Sigmas*math.Sqrt(want))
	}
}
