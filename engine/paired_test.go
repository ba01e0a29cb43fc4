package engine

import (
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// drawVoter draws a paired model under the voter rule. Its first group holds opinion 1.
func drawVoter(t *rapid.T) Model {
	graphs := []*graph.Graph{graph.Complete(14), graph.BarabasiAlbert(14, 2, 1), graph.ErdosRenyi(14, 0.15, true, 1), weightedDigraph()}
	m := Model{
		Graph: rapid.SampledFrom(graphs).Draw(t, "graph"), Until: 30, Paired: true,
		Noise: rapid.SampledFrom([]float64{0, 0, 0.1}).Draw(t, "noise"),
		Zealots: []Group{
			{Opinion: 1, Count: rapid.IntRange(0, 2).Draw(t, "z1"), Stubbornness: rapid.SampledFrom([]float64{1, 0.6}).Draw(t, "s1")},
			{Opinion: 0, Count: rapid.IntRange(0, 3).Draw(t, "z0"), Stubbornness: rapid.SampledFrom([]float64{1, 0.6}).Draw(t, "s0")},
		},
		Initial: rapid.SampledFrom([]Initial{{}, {Opinions: []int8{0}}, {Opinions: []int8{0}, Ones: 3}}).Draw(t, "initial"),
	}
	switch rapid.IntRange(0, 3).Draw(t, "clocks") {
	case 0:
		m.Activity = []float64{0.5, 2, 1, 0.25, 3, 1, 0, 1.5, 1, 9, 1, 1, 1, 1}
	case 1:
		m.Update = rapid.SampledFrom([]Update{LinkUpdate, InvasionUpdate}).Draw(t, "update")
	}
	return m
}

func TestMoreZealotsOfOpinion1NeverLowerN1(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		fewer := drawVoter(t)
		more := fewer
		in := Intervention{At: rapid.SampledFrom([]float64{0, 3.3, 20}).Draw(t, "at"), Count: rapid.IntRange(0, 2).Draw(t, "count")}
		in.Until = rapid.SampledFrom([]float64{0, 25}).Draw(t, "until")
		in.Add = fewer.Update == NodeUpdate && in.Until == 0 && rapid.Bool().Draw(t, "add")
		if in.Count > 0 {
			fewer.Interventions = []Intervention{in}
		}
		if rapid.Bool().Draw(t, "from the start") && in.Count == 0 {
			more.Zealots = slices.Clone(fewer.Zealots)
			more.Zealots[0].Count += 2
		} else {
			in.Count++
			more.Interventions = []Intervention{in}
		}

		lower, upper := histories(fewer, 0, 10), histories(more, 0, 10)
		for run := range lower {
			for _, time := range slices.Concat([]float64{0}, lower[run].T, upper[run].T) {
				if a, b := lower[run].n1At(time), upper[run].n1At(time); a > b {
					t.Fatalf("at %g in run %d, N1 is %g with fewer zealots and %g with more", time, run, a, b)
				}
			}
		}
	})
}

// The first run freezes long before its intervention, and passes over that time.
func TestPairedRunsHaveTheSameRingsWhateverHappensInThem(t *testing.T) {
	everyone := Intervention{At: 900, Count: 9, Opinion: new(0), Stubbornness: new(0.0)}
	ones := Intervention{At: 901.5, Count: 3, Stubbornness: new(0.0)}
	frozen := Model{Graph: nineNodes(true, nil), Until: 950, Paired: true, Interventions: []Intervention{everyone, ones}}
	busy := frozen
	busy.Interventions = []Intervention{{At: 1, Until: 899, Count: 2, Opinion: new(0)}, everyone, ones}
	busy.Zealots = []Group{{Opinion: 1, Count: 1}}
	// The campaign has taken the draws of the first conversion to 0, which takes all nodes anyway.
	after := func(h history) [2]any {
		first, _ := slices.BinarySearch(h.T, 901)
		return [2]any{h.T[first:], h.Source[first:]}
	}
	for run := range 20 {
		if a, b := histories(frozen, run, 1)[0], histories(busy, run, 1)[0]; !reflect.DeepEqual(after(a), after(b)) || a.T[len(a.T)-1] <= 901.5 {
			t.Errorf("run %d goes on as %v and as %v", run, after(a), after(b))
		}
	}
}

func TestAPairedRunIgnoresItsScenariosNameAndOnlyThat(t *testing.T) {
	s := NewSimulator(Model{Graph: graph.Complete(9), Until: 5, Paired: true, Zealots: sides(1, 1)})
	times := func(seed int64, name string, run int) []float64 { return simulateAs(s, seed, name, run).T }
	first := times(1, "a", 0)
	if !slices.Equal(first, times(1, "b", 0)) || slices.Equal(first, times(2, "a", 0)) || slices.Equal(first, times(1, "a", 1)) {
		t.Error("a run does not go by its seed and number alone")
	}
}

// A higher rate needs more rings, and keeps those of the lower.
func TestAHigherRateToOpinion1NeverLowersN1(t *testing.T) {
	runsOf := func(formula string) []history {
		m := withFormula(weightedDigraph(), formula)
		m.Paired, m.Zealots = true, sides(2, 1)
		return histories(m, 0, 30)
	}
	fair, biased := runsOf("share"), runsOf("share * (1 + 1.5 * to)")
	for run := range fair {
		for _, time := range slices.Concat(fair[run].T, biased[run].T) {
			if fair[run].n1At(time) > biased[run].n1At(time) {
				t.Fatalf("the bias lowers N1 at %g in run %d", time, run)
			}
		}
	}
}

// Groups share their random numbers, and each must still be uniform among what the others leave.
func TestPairedZealotsArePlacedByTheSameLaw(t *testing.T) {
	some := Placement{Among: []int32{0, 1, 2, 3}}
	m := Model{
		Graph: graph.Complete(8), Until: 1, Opinions: 3, Initial: Initial{Opinions: []int8{0}, Ones: 1},
		Zealots: []Group{
			{Opinion: 1, Count: 1, Stubbornness: 1, Place: some}, {Opinion: 2, Count: 2, Stubbornness: 1},
			{Opinion: 0, Count: 1, Stubbornness: 1, Place: some}, {Opinion: 1, Count: 1, Stubbornness: 1},
		},
	}
	const runs = 6000
	starts := func(paired bool) (holds [8 * 3][runs]float64) {
		m.Paired = paired
		s := NewSimulator(m)
		for run := range runs {
			s.Start(1, "", run)
			opinions, _ := s.Nodes()
			for v, opinion := range opinions {
				holds[3*v+int(opinion)][run] = 1
			}
		}
		return holds
	}
	got, want := starts(true), starts(false)
	for cell := range got {
		for run := range runs {
			got[cell][run] -= want[cell][run]
		}
		testkit.MeanIs(t, "the difference in how often a node has an opinion", got[cell][:], 0)
	}
}

func TestPairingMeasuresOneConversionWithAThirdOfTheError(t *testing.T) {
	spread := func(paired bool) float64 {
		const runs = 400
		base := Model{Graph: graph.ErdosRenyi(200, 0.04, false, 1), Until: 50, Zealots: sides(10, 10), Paired: paired}
		treated := base
		treated.Interventions = []Intervention{{At: 10, Count: 1}}
		without, with := NewSimulator(base), NewSimulator(treated)
		var differences []float64
		for run := range runs {
			differences = append(differences, simulateAs(with, 1, "with", run).n1At(50)-simulate(without, run).n1At(50))
		}
		return stat.StdDev(differences, nil)
	}
	if paired, unpaired := spread(true), spread(false); !(paired < unpaired/3) {
		t.Errorf("the differences scatter by %g paired, and by %g unpaired", paired, unpaired)
	} else {
		t.Logf("the differences scatter by %g paired, and by %g unpaired", paired, unpaired)
	}
}
