package graph

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func valuesOf(g *Graph, key string) (values []string) {
	for v := range g.Len() {
		value, _ := g.Attribute(v, key)
		values = append(values, value)
	}
	return values
}

func TestDrawnNumbersFollowTheirDistributions(t *testing.T) {
	const nodes = 20_000
	for name, c := range map[string]struct {
		drawn Distribution
		known interface{ CDF(float64) float64 }
	}{
		"uniform":     {Uniform(-1, 3), distuv.Uniform{Min: -1, Max: 3}},
		"normal":      {Normal(2, 0.5), distuv.Normal{Mu: 2, Sigma: 0.5}},
		"lognormal":   {Lognormal(1, 2), distuv.LogNormal{Mu: 1, Sigma: 2}},
		"pareto":      {Pareto(1.2, 3), distuv.Pareto{Xm: 3, Alpha: 1.2}},
		"beta":        {Beta(2, 5), distuv.Beta{Alpha: 2, Beta: 5}},
		"beta, small": {Beta(0.3, 1), distuv.Beta{Alpha: 0.3, Beta: 1}},
	} {
		var tenths [10]float64
		for _, text := range valuesOf(Complete(nodes).WithDrawn("x", c.drawn, 1), "x") {
			tenths[min(int(10*c.known.CDF(testkit.Must(strconv.ParseFloat(text, 64)))), 9)]++
		}
		for i, count := range tenths {
			testkit.Near(t, fmt.Sprint(name, ": tenth ", i), count, nodes/10, testkit.Sigmas*math.Sqrt(nodes*0.1*0.9))
		}
	}
}

func TestSharesAreDealtOutExactlyAndAtRandom(t *testing.T) {
	d := Shares([]string{"a", "b", "c", "none"}, []float64{0.26, 0.37, 0.37, 0})
	var firstIsA []float64
	for seed := range int64(2000) {
		values := valuesOf(Complete(10).WithDrawn("camp", d, seed), "camp")
		if got := fmt.Sprint(slices.Sorted(slices.Values(values))); got != "[a a b b b b c c c c]" {
			t.Fatalf("the nodes have %s", got)
		}
		firstIsA = append(firstIsA, float64(len(slices.DeleteFunc(values[:1], func(v string) bool { return v != "a" }))))
	}
	testkit.MeanIs(t, "how often node 0 has a", firstIsA, 0.2)
}

func TestAnAttributeGoesByItsOwnKeyAndSeed(t *testing.T) {
	g, d := Lattice(2, 3, false), Uniform(0, 1)
	alone, both := g.WithDrawn("x", d, 1), g.WithDrawn("y", d, 1).WithDrawn("x", d, 1)
	x := valuesOf(alone, "x")
	if !slices.Equal(x, valuesOf(both, "x")) || slices.Equal(x, valuesOf(both, "y")) || slices.Equal(x, valuesOf(g.WithDrawn("x", d, 2), "x")) {
		t.Errorf("x is %v alone, and %v beside %v", x, valuesOf(both, "x"), valuesOf(both, "y"))
	}
	if g.Attributes(0) != nil {
		t.Error("the first graph has changed")
	}
}
