package theory

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestAHeavyEdgeBetweenTwoFreeNodes(t *testing.T) {
	path := graph.New(4, graph.Edges{From: []int32{0, 1, 2}, To: []int32{1, 2, 3}, Weights: []float64{1, 1e14, 3}}, false)
	e := testkit.Must(Setting{Graph: path, Held: []int8{0, Free, Free, 1}, Opinions: 2}.Solve())
	testkit.Near(t, "the mean of N1", e.N1(), 2.5, 1e-12)
}

// rationalMeans solves the equations in exact fractions. Every free node must be reached by a zealot or by noise.
func rationalMeans(s Setting) (means []float64) {
	n := len(s.Held)
	fraction := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	rows := make([][]*big.Rat, n)
	for v := range rows {
		for range n + 1 {
			rows[v] = append(rows[v], new(big.Rat))
		}
		if s.Held[v] != Free {
			rows[v][v].SetInt64(1)
			rows[v][n].SetInt64(int64(s.Held[v]))
			continue
		}
		copied := new(big.Rat).Sub(fraction(s.Noise), fraction(1))
		sources, weights := s.Graph.Sources(v)
		for i, u := range sources {
			rows[v][v].Add(rows[v][v], fraction(weights[i]))
			rows[v][u].Mul(fraction(weights[i]), copied)
		}
		rows[v][n].Mul(rows[v][v], fraction(s.Noise/2))
	}
	for v := range rows {
		for u := range rows {
			factor := new(big.Rat).Quo(rows[u][v], rows[v][v])
			for k := 0; u != v && k <= n; k++ {
				rows[u][k].Sub(rows[u][k], new(big.Rat).Mul(factor, rows[v][k]))
			}
		}
	}
	for v := range rows {
		mean, _ := new(big.Rat).Quo(rows[v][n], rows[v][v]).Float64()
		means = append(means, mean)
	}
	return means
}

func TestMeansAreThoseOfExactArithmeticForAnyWeights(t *testing.T) {
	eliminated, iterated := 0, 0
	testkit.Property(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for _, decades := range []float64{1, 5, 9, 17, 100} { // to either side of 1
			n := 4 + r.IntN(5)
			var edges graph.Edges
			for i := range n + r.IntN(2*n) {
				from, to := i, (i+1)%n // a ring first, so that zealots reach everyone
				if i >= n {
					from, to = r.IntN(n), r.IntN(n)
				}
				edges.From, edges.To = append(edges.From, int32(from)), append(edges.To, int32(to))
				edges.Weights = append(edges.Weights, math.Pow(10, decades*(2*r.Float64()-1)))
			}
			s := Setting{Graph: graph.New(n, edges, r.IntN(2) == 0), Held: slices.Repeat([]int8{Free}, n), Opinions: 2}
			s.Noise = []float64{0, 0, 0, 1e-30, 1e-12, 0.1}[r.IntN(6)]
			s.Held[0], s.Held[1+r.IntN(n-1)] = 0, 1

			got := testkit.Must(s.Solve())
			for v, want := range rationalMeans(s) {
				if !(math.Abs(got.Means[v]-want) <= mostError) {
					t.Fatalf("with the edges %v, node %d has the mean %g, want %g", edges, v, got.Means[v], want)
				}
			}
			if got.stiff {
				eliminated++
			} else {
				iterated++
			}
		}
	})
	if min(eliminated, iterated) < 30 {
		t.Errorf("%d cases were solved by elimination and %d by iteration", eliminated, iterated)
	}
}

// Each step away from the middle has the chance 1e-200, so the chances of reaching either end are far below any double.
func TestChancesBelowTheSmallestDouble(t *testing.T) {
	const arm = 4
	var edges graph.Edges
	hears := func(listener, source int, weight float64) {
		edges.From, edges.To = append(edges.From, int32(source)), append(edges.To, int32(listener))
		edges.Weights = append(edges.Weights, weight)
	}
	hears(arm, arm-1, 1)
	hears(arm, arm+1, 3)
	for step := 1; step < arm; step++ {
		for _, side := range []int{-1, 1} {
			hears(arm+side*step, arm+side*(step-1), 1e100)
			hears(arm+side*step, arm+side*(step+1), 1e-100)
		}
	}
	held := slices.Repeat([]int8{Free}, 2*arm+1)
	held[0], held[2*arm] = 0, 1
	e := testkit.Must(Setting{Graph: graph.New(2*arm+1, edges, true), Held: held, Opinions: 2}.Solve())
	testkit.Near(t, "the middle's mean", e.Means[arm], 0.75, 1e-12)
}

func TestWhatCannotBeSolvedIsNotCalledExact(t *testing.T) {
	const n = 20_000
	random := graph.ErdosRenyi(n, 12./n, false, 1)
	var edges graph.Edges
	r := rand.New(rand.NewPCG(1, 1))
	for v := range n {
		sources, _ := random.Sources(v)
		for _, u := range sources {
			edges.From, edges.To = append(edges.From, u), append(edges.To, int32(v))
			edges.Weights = append(edges.Weights, math.Pow(10, 100*r.Float64()))
		}
	}
	zealot := func(opinion int) engine.Group {
		return engine.Group{Opinion: opinion, Count: 1, Stubbornness: 1, Place: engine.Placement{InOrder: true}}
	}
	p := testkit.Must(Predict(engine.Model{Graph: graph.New(n, edges, false), Zealots: []engine.Group{zealot(0), zealot(1)}}))
	if p.Method != "simulate" || !math.IsNaN(p.MeanN1) || !strings.Contains(p.Note, "differ too widely") {
		t.Errorf("the prediction is %g by %s: %s", p.MeanN1, p.Method, p.Note)
	}
}
