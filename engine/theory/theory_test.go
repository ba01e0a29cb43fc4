package theory

import (
	"math"
	"math/big"
	"math/bits"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestControlMatchesTheReference(t *testing.T) {
	for _, row := range testkit.ReadCSV(testkit.Data("reference/control.csv")) {
		x := func(key string) float64 { return testkit.Must(strconv.ParseFloat(row[key], 64)) }
		p := Control(Goal{N: int(x("n")), Z0: int(x("z0")), Target: x("target"), Backfire: x("backfire")})
		testkit.Near(t, "z1_real", p.Z1Real, x("z1_real"), 1e-8)
		testkit.Near(t, "reached_real", p.ReachedReal, x("reached_real"), 1e-8)
	}
}

// The plan is worked out again in exact fractions.
func TestPlanIsTheOneThatTheModelDescribes(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		for range 50 {
			n := int64(rapid.IntRange(2, 300).Draw(t, "n"))
			z0, l, a := rapid.Int64Range(1, n).Draw(t, "z0"), rapid.Int64Range(1, 99).Draw(t, "target"), rapid.Int64Range(0, 99).Draw(t, "backfire")
			g := Goal{N: int(n), Z0: int(z0), Target: float64(l) / 100, Backfire: float64(a) / 100, Add: rapid.Bool().Draw(t, "add"), Max: rapid.Ptr(rapid.IntRange(0, 100), true).Draw(t, "max")}
			best, limit := big.NewRat((n-z0)*100, 100+a), "group"
			if g.Add {
				if best = big.NewRat(1e15, 1); a > 0 {
					best = big.NewRat((n-z0)*100, a)
				}
			}
			if g.Max != nil && big.NewRat(int64(*g.Max), 1).Cmp(best) < 0 {
				best, limit = big.NewRat(int64(*g.Max), 1), "budget"
			}
			if d := 10000 - 100*l - l*a; d <= 0 {
				limit = "backfire"
			} else if ideal := big.NewRat(100*l*z0, d); ideal.Cmp(best) <= 0 {
				best, limit = ideal, "none"
			}
			z1 := new(big.Int).Quo(best.Num(), best.Denom()).Int64()
			radicalised := func(z int64) int64 { return (a*z + 50) / 100 }
			miss := func(z int64) *big.Rat {
				off := new(big.Rat).Sub(big.NewRat(z, z0+z+radicalised(z)), big.NewRat(l, 100))
				return off.Abs(off)
			}
			fits := func(z int64) bool {
				return radicalised(z)+map[bool]int64{false: z}[g.Add] <= n-z0 && (g.Max == nil || z <= int64(*g.Max))
			}
			if !best.IsInt() && fits(z1+1) && miss(z1+1).Cmp(miss(z1)) < 0 {
				z1++
			}
			optimum, _ := best.Float64()
			if p := Control(g); int64(p.Z1) != z1 || int64(p.Radicalised) != radicalised(z1) || !fits(z1) || math.Abs(p.Z1Real-optimum) > 1e-9*(1+optimum) ||
				(p.LimitedBy != limit && limit+p.LimitedBy != "groupbudget") {
				t.Fatalf("%+v, want z1 = %d of %g, limited by %s", p, z1, optimum, limit)
			}
		}
	})
}

func TestControlCountsTheZealotsAlreadyThere(t *testing.T) {
	if p := Control(Goal{N: 100, Z0: 20, Z1: 5, Target: 0.5}); p.Z1 != 15 || p.Reached != 0.5 {
		t.Errorf("%+v", p)
	}
	if p := Control(Goal{N: 100, Z0: 20, Z1: 30, Target: 0.5}); p.Z1 != 0 {
		t.Errorf("%+v", p)
	}
}

func randomSetting(t *rapid.T, n int) Setting {
	var edges graph.Edges
	for range rapid.IntRange(0, 3*n).Draw(t, "edges") {
		edges.From, edges.To = append(edges.From, rapid.Int32Range(0, int32(n-1)).Draw(t, "from")), append(edges.To, rapid.Int32Range(0, int32(n-1)).Draw(t, "to"))
		edges.Weights = append(edges.Weights, rapid.SampledFrom([]float64{0.1, 1, 1, 7}).Draw(t, "weight"))
	}
	s := Setting{Graph: graph.New(n, edges, rapid.Bool().Draw(t, "directed")), Opinions: 3, Noise: rapid.SampledFrom([]float64{0, 0, 0.2}).Draw(t, "noise"), Start: 1. / 3}
	for range n {
		s.Held = append(s.Held, rapid.SampledFrom([]int8{Free, Free, Free, Free, Free, 0, 1, 2}).Draw(t, "held"))
	}
	return s
}

// The standard is the limit of the dense matrix that moves the means one step on, with a last entry that stays 1.
func TestEquilibriumIsTheLimitOfTheMeans(t *testing.T) {
	testkit.Property(t, func(rt *rapid.T) {
		const n = 14
		s := randomSetting(rt, n)
		step, x := mat.NewDense(n+1, n+1, nil), slices.Repeat([]float64{s.Start}, n+1)
		for v := range n + 1 {
			if step.Set(v, v, 1); v == n || s.Held[v] != Free {
				x[v] = map[bool]float64{true: 1}[v == n || s.Held[v] == 1]
				continue
			}
			sources, weights := s.Graph.Sources(v)
			step.Set(v, n, s.Noise/6)
			step.Set(v, v, 1-s.Noise/2)
			for i, u := range sources {
				step.Set(v, int(u), (1-s.Noise)/2*weights[i]/mat.Sum(mat.NewVecDense(len(weights), weights)))
				step.Set(v, v, 0.5)
			}
		}
		for range 24 {
			step.Mul(step, step)
		}
		for v, mean := range testkit.Must(s.Solve()).Means {
			if want := mat.Dot(step.RowView(v), mat.NewVecDense(n+1, x)); math.Abs(mean-want) > 1e-7 {
				rt.Fatalf("node %d has the mean %g, want %g", v, mean, want)
			}
		}
	})
}

func TestSlowlyMixingGraphsAreSolvedExactly(t *testing.T) {
	const rows, columns = 40, 500
	var chain graph.Edges
	for v := range int32(20_000) {
		chain.From, chain.To = append(chain.From, v, v+1), append(chain.To, v+1, v)
	}
	for width, g := range map[int]*graph.Graph{columns: graph.Lattice(rows, columns, false), 20_001: graph.New(20_001, chain, true)} {
		held := slices.Repeat([]int8{Free}, g.Len())
		for v := 0; v < g.Len(); v += width {
			held[v], held[v+width-1] = 0, 1
		}
		for v, mean := range testkit.Must(Setting{Graph: g, Held: held, Opinions: 2}.Solve()).Means {
			if want := float64(v%width) / float64(width-1); math.Abs(mean-want) > 1e-8 {
				t.Fatalf("node %d of %d has the mean %.10f, want %.10f", v, g.Len(), mean, want)
			}
		}
	}
}

func share(s Setting, nodes []int32) float64 {
	reached, _, err := s.Share(nodes, 0)
	return testkit.Must(reached, err)
}

func TestGreedyTakesTheBestNodeAndIsNearTheBestSet(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		s := randomSetting(t, 10)
		free := s.FreeNodes()
		greedy, k := NewGreedy(s, free), min(3, len(free))
		var chosen []int32
		for range k {
			before := slices.Clone(chosen)
			chosen = append(chosen, testkit.Must(greedy.Next()))
			for _, v := range free {
				if other := share(s, append(before, v)); other > share(s, chosen)+1e-6 {
					t.Fatalf("after %v, node %d reaches %g, and the choice %g", before, v, other, share(s, chosen))
				}
			}
		}
		start := share(s, nil)
		for mask := range uint(1) << len(free) {
			if bits.OnesCount(mask) == k {
				set := slices.DeleteFunc(slices.Clone(free), func(v int32) bool { return mask>>slices.Index(free, v)&1 == 0 })
				if share(s, chosen)-start < (1-1/math.E)*(share(s, set)-start)-1e-9 {
					t.Fatalf("%v gains far more than %v", set, chosen)
				}
			}
		}
	})
}

func TestGreedyMatchesTheReference(t *testing.T) {
	var cases []struct {
		File    string
		Zealots []string  `json:"zealots_0"`
		Reached []float64 `json:"greedy_reached"`
		Target  float64
	}
	testkit.ReadJSON(testkit.Data("reference/placement.json"), &cases)
	for _, c := range cases {
		g, _, err := graphio.ReadFile(testkit.Shared(t, "networks/"+c.File), graphio.Options{})
		testkit.Check(t, err)
		s := Setting{Graph: g, Opinions: 2}
		for v := range g.Len() {
			s.Held = append(s.Held, map[bool]int8{false: Free}[slices.Contains(c.Zealots, g.Name(v))])
		}
		greedy := NewGreedy(s, s.FreeNodes())
		var chosen []int32
		for range c.Reached {
			chosen = append(chosen, testkit.Must(greedy.Next()))
		}
		if got := share(s, chosen); got < c.Target {
			t.Errorf("%s: %d nodes reach %g", c.File, len(chosen), got)
		} else if t.Logf("%s: %g, approximate: %t", c.File, got, greedy.Approximate()); !greedy.Approximate() {
			testkit.Near(t, c.File, got, c.Reached[len(chosen)-1], 1e-7)
		}
	}
}

func TestBackfireIsAveragedOverTheFreeNodes(t *testing.T) {
	s := Setting{Graph: graph.BarabasiAlbert(12, 2, 1), Held: slices.Repeat([]int8{Free}, 12), Opinions: 2}
	s.Held[0] = 0
	var all []float64
	for pair := range 49 {
		if u, v := 5+pair/7, 5+pair%7; u < v {
			other := s
			other.Held = slices.Clone(s.Held)
			other.Held[u], other.Held[v] = 0, 0
			all = append(all, share(other, []int32{1, 2, 3, 4}))
		}
	}
	got, stderr, err := s.Share([]int32{1, 2, 3, 4}, 0.5)
	testkit.Check(t, err)
	testkit.Near(t, "the share", got, mat.Sum(mat.NewVecDense(len(all), all))/float64(len(all)), testkit.Sigmas*stderr)
}

// A new field may change the law, and then no theory holds for it until the table in package capability says otherwise.
func TestTheTheoryKnowsEveryFieldOfAModel(t *testing.T) {
	var fields []string
	for _, part := range []any{engine.Model{}, engine.Group{}, engine.Intervention{}} {
		for field := range reflect.TypeOf(part).Fields() {
			fields = append(fields, field.Name)
		}
	}
	const considered = "Version Graph Until Opinions Noise Rule Q Zealots Initial Interventions StopAtConsensus RandomTies Update Activity Rate Attributes " +
		"Rewiring Paired Contacts Opinion Count Stubbornness Place At Count Add Radicalised Place Opinion Stubbornness Until"
	if got := strings.Join(fields, " "); got != considered {
		t.Errorf("the fields are now %s", got)
	}
}
