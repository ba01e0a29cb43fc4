package engine

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/ringer"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// history is a run as the tests compare it.
type history struct {
	start int
	Events
}

func simulate(s *Simulator, run int) history { return simulateAs(s, 1, "test", run) }

func simulateAs(s *Simulator, seed int64, scenario string, run int) (h history) {
	s.Start(seed, scenario, run)
	h.start = s.N1()
	for more := true; more; {
		more = s.Advance(&h.Events)
	}
	return h
}

func (h history) n1At(t float64) float64 {
	i, _ := slices.BinarySearch(h.T, math.Nextafter(t, math.Inf(1)))
	if i == 0 {
		return float64(h.start)
	}
	return float64(h.N1[i-1])
}

func sample(m Model, runs int, measure func(history) float64) []float64 {
	s, values := NewSimulator(m), make([]float64, runs)
	for run := range values {
		values[run] = measure(simulate(s, run))
	}
	return values
}

// textbook is the model as the paper states it: every node has a clock, and each ring is drawn by itself.
func textbook(g *graph.Graph, z0, z1 int, until float64, r *rand.Rand) (h history) {
	n := g.Len()
	opinion, zealot := make([]int, n), make([]bool, n)
	for i, v := range r.Perm(n) {
		if opinion[v], zealot[v] = r.IntN(2), i < z0+z1; zealot[v] {
			opinion[v] = min(i/z0, 1)
		}
		h.start += opinion[v]
	}
	for t, n1 := r.ExpFloat64()/float64(n), h.start; t < until; t += r.ExpFloat64() / float64(n) {
		v, source, total := r.IntN(n), None, 0.0
		sources, weights := g.Sources(v)
		for u := range n {
			weight := 1.0
			if weights != nil && g.Influences(u, v) {
				weight = weights[slices.Index(sources, int32(u))]
			}
			if g.Influences(u, v) {
				if total += weight; r.Float64()*total < weight {
					source = u
				}
			}
		}
		if !zealot[v] && source != None && opinion[source] != opinion[v] {
			n1, opinion[v] = n1+opinion[source]-opinion[v], opinion[source]
			h.T, h.N1, h.Node, h.Source = append(h.T, t), append(h.N1, int32(n1)), append(h.Node, int32(v)), append(h.Source, int32(source))
		}
	}
	return h
}

func sameLaw(t *testing.T, what string, a, b []history) {
	t.Helper()
	share := func(nodes []int32) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return v != 1 })))
	}
	for name, measure := range map[string]func(history) float64{
		"events": func(h history) float64 { return float64(len(h.T)) }, "N1(1)": func(h history) float64 { return h.n1At(1) },
		"N1(30)^2": func(h history) float64 { return math.Pow(h.n1At(30), 2) }, "N1(29) N1(30)": func(h history) float64 { return h.n1At(29) * h.n1At(30) },
		"the first time":    func(h history) float64 { return append(h.T[:len(h.T):len(h.T)], 30)[0] },
		"changes of node 1": func(h history) float64 { return share(h.Node) }, "changes by node 1": func(h history) float64 { return share(h.Source) },
	} {
		differences := make([]float64, len(a))
		for i := range a {
			differences[i] = measure(a[i]) - measure(b[i])
		}
		testkit.MeanIs(t, what+": the difference in "+name, differences, 0)
	}
}

func histories(m Model, first, runs int) (all []history) {
	s := NewSimulator(m)
	for run := range runs {
		all = append(all, simulate(s, first+run))
	}
	return all
}

func weightedDigraph() *graph.Graph {
	var edges graph.Edges
	for v := range int32(14) {
		edges.From, edges.To = append(edges.From, v, v, 1), append(edges.To, (v+1)%13, (v*5)%13, v%13)
		edges.Weights = append(edges.Weights, 1, 0.2+float64(v), 3)
	}
	return graph.New(14, edges, true)
}

func TestAgreesInLawWithTheTextbookLoop(t *testing.T) {
	for name, g := range map[string]*graph.Graph{"complete": graph.Complete(14), "tree": graph.BarabasiAlbert(14, 1, 1), "weighted": weightedDigraph()} {
		r, standard := rand.New(rand.NewPCG(1, 2)), make([]history, 3000)
		for i := range standard {
			standard[i] = textbook(g, 2, 1, 30, r)
		}
		sameLaw(t, name, histories(Model{Graph: g, Until: 30, Zealots: sides(2, 1)}, 0, len(standard)), standard)
	}
}

func TestNeutralExtensionsAgreeInLawWithThePlainModel(t *testing.T) {
	for _, g := range []*graph.Graph{graph.Complete(14), weightedDigraph()} {
		plain := Model{Graph: g, Until: 30, Zealots: sides(2, 1)}
		panel, quiet, firm := plain, plain, plain
		panel.Rule, panel.Q, quiet.Noise = "q_voter", 1, 1e-300
		firm.Zealots = sides(2, 1)
		firm.Zealots[0].Stubbornness = math.Nextafter(1, 0)
		for name, m := range map[string]Model{"q = 1": panel, "no noise": quiet, "stubbornness 1": firm} {
			if _, general := NewSimulator(m).originStepper.(*ringer.RuleStepper); !general {
				t.Fatalf("%s takes the plain path, so this would compare it with itself", name)
			}
			sameLaw(t, name, histories(m, 0, 3000), histories(plain, 3000, 3000))
		}
	}
}

func TestCompleteGraphFollowsTheory(t *testing.T) {
	const n, z0, z1 = 30, 3, 5
	runs := histories(Model{Graph: graph.Complete(n), Until: 60, Zealots: sides(z0, z1), Initial: Initial{Opinions: []int8{0}}}, 0, 8000)
	at := func(time float64, measure func(float64) float64) (values []float64) {
		for _, h := range runs {
			values = append(values, measure(h.n1At(time)))
		}
		return values
	}
	phi := float64(n*z1) / (z0 + z1)
	for _, time := range []float64{0.3, 2, 5, 12} {
		testkit.MeanIs(t, fmt.Sprint("N1 at ", time), at(time, func(x float64) float64 { return x }), phi+(z1-phi)*math.Exp(-time*(z0+z1)/(n-1)))
	}
	for n1 := z1; n1 <= n-z0; n1++ {
		free, ones := float64(n-z0-z1), float64(n1-z1) // N1 - z1 is beta-binomial
		p := combin.GeneralizedBinomial(free, ones) * mathext.Beta(ones+z1, free-ones+z0) / mathext.Beta(z1, z0)
		got := stat.Mean(at(60, func(x float64) float64 { return map[bool]float64{true: 1}[int(x) == n1] }), nil)
		testkit.Near(t, fmt.Sprint("the chance of ", n1), got, p, testkit.Sigmas*math.Sqrt(p*(1-p)/float64(len(runs))))
	}
}

// On so large a graph the wait has a random word of its own, and the first events come at a known rate.
func TestWaitsAreExponentialOnALargeGraph(t *testing.T) {
	const n = 6000
	m := Model{Graph: graph.Complete(n), Until: 0.01, Initial: Initial{Opinions: []int8{0}, Ones: n / 2}}
	first := func(h history) float64 { return h.T[0] * n * (n / 2) / (n - 1) }
	testkit.MeanIs(t, "the wait", sample(m, 4000, first), 1)
	testkit.MeanIs(t, "its square", sample(m, 4000, func(h history) float64 { return first(h) * first(h) }), 2)
}

func TestOneSideBringsConsensusAndTheRunEndsAtOnce(t *testing.T) {
	s := NewSimulator(Model{Graph: graph.WattsStrogatz(40, 4, 0.1, 1), Until: 1e9, Zealots: sides(0, 2)})
	for run := range 50 {
		h := simulate(s, run)
		if last := len(h.T) - 1; s.N1() != 40 || s.ConsensusTime() != h.T[last] || !slices.IsSorted(h.T) {
			t.Fatalf("run %d ends at N1 = %d, with consensus at %g and the last event at %g", run, s.N1(), s.ConsensusTime(), h.T[last])
		}
	}
}

func TestAFrozenRunWithoutConsensusEndsAtOnce(t *testing.T) {
	pairs := graph.New(4, graph.Edges{From: []int32{0, 2}, To: []int32{1, 3}}, false)
	for _, rule := range []string{"voter", "q_voter", "majority"} {
		s := NewSimulator(Model{Graph: pairs, Until: 1e9, Rule: rule, Q: 2, Initial: Initial{Opinions: []int8{0, 0, 1, 1}}})
		if h := simulate(s, 0); len(h.T) > 0 || !math.IsNaN(s.ConsensusTime()) || s.Time() != 1e9 {
			t.Errorf("%s: %d events, consensus at %g", rule, len(h.T), s.ConsensusTime())
		}
	}
}

func TestARunDoesNotDependOnThoseBeforeIt(t *testing.T) {
	m := Model{Graph: weightedDigraph(), Until: 20, Zealots: sides(2, 1), Interventions: []Intervention{{At: 5, Count: 2, Add: true, Radicalised: 1}}}
	if a, b := histories(m, 0, 4)[3], histories(m, 3, 1)[0]; !slices.Equal(a.T, b.T) || !slices.Equal(a.Source, b.Source) || len(a.T) < 5 {
		t.Error("run 3 differs")
	}
}

func TestTheSmallPathAndTheAssemblyDrawTheSameEvents(t *testing.T) {
	available := ringer.Accelerated
	defer func() { ringer.Accelerated = available }()
	for _, g := range []*graph.Graph{graph.Complete(2), graph.Complete(ringer.MaxSmallNodes), graph.ErdosRenyi(200, 0.01, true, 1), graph.BarabasiAlbert(ringer.MaxSmallNodes, 3, 1)} {
		m := Model{Graph: g, Until: 20, Opinions: 3, Zealots: sides(0, 1), Interventions: []Intervention{{At: 3, Count: 1}, {At: 15, Count: 2, Add: true}}}
		fast, general := NewSimulator(m), NewSimulator(m)
		general.originStepper = new(ringer.VoterStepper)
		if _, small := fast.originStepper.(*ringer.SmallStepper); !small {
			t.Fatal("the graph is not small")
		}
		for run := range 20 {
			ringer.Accelerated = available
			quickest, prefetched := simulate(fast, run), simulate(general, run)
			ringer.Accelerated = false
			if want := simulate(general, run); !reflect.DeepEqual(quickest, want) || !reflect.DeepEqual(prefetched, want) || !reflect.DeepEqual(simulate(fast, run), want) {
				t.Fatalf("run %d on %d nodes differs", run, g.Len())
			}
		}
	}
}

func TestTheAssemblyDrawsTheEventsOfThePortablePath(t *testing.T) {
	available := ringer.Accelerated
	defer func() { ringer.Accelerated = available }()
	weighted := graph.New(3, graph.Edges{From: []int32{0, 1, 2}, To: []int32{1, 2, 0}, Weights: []float64{1, 2, 3}}, false)
	for _, g := range []*graph.Graph{weighted, graph.BarabasiAlbert(1000, 2, 1), graph.Complete(5000)} { // the last gives waits their own words
		for i, rule := range slices.Repeat([]string{"voter", "q_voter", "majority"}, 2) {
			s := NewSimulator(Model{Version: 1 + i/3, Graph: g, Until: 3, Opinions: 3, Rule: rule, Q: 2, Zealots: sides(1, 1)})
			for run := range 5 {
				ringer.Accelerated = available
				got := simulate(s, run)
				if ringer.Accelerated = false; !reflect.DeepEqual(got, simulate(s, run)) {
					t.Fatalf("run %d of %s on %d nodes differs", run, rule, g.Len())
				}
			}
		}
	}
}

func TestAnAddedNodeIsHeardByItsTwinAndThoseWhoHearIt(t *testing.T) {
	path := graph.New(3, graph.Edges{From: []int32{0, 1}, To: []int32{1, 2}, Weights: []float64{4, 6}}, true)
	s := NewSimulator(Model{Graph: path})
	s.state.Network = s.origin.Growable()
	testkit.Check(t, s.state.Network.Add([]int32{1}, path.Reversed()))
	if got := fmt.Sprint(s.state.Network.Present().Adjacency()); got != "[0 0 2 4 4] [0 3 1 3] [4 4 6 6]" {
		t.Errorf("the adjacency is %s", got)
	}
}

func TestEventsAllocateNothing(t *testing.T) {
	s, events := NewSimulator(Model{Graph: graph.BarabasiAlbert(100, 3, 1), Until: 1e6, Zealots: sides(20, 40)}), new(Events)
	s.Start(1, "test", 0)
	(*process.Events)(events).Resize(2 * process.BlockSize)
	if n := testing.AllocsPerRun(200, func() { events.Reset(); s.Advance(events) }); n != 0 {
		t.Errorf("%g allocations for a block", n)
	}
}
