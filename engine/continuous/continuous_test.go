package continuous

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func modelOn(g *graph.Graph, rule Rule, until float64) Model {
	return Model{Cast: engine.Model{Graph: g, Until: until, Opinions: 3}, Values: []float64{0, 0.9, 0.2}, High: 1, Rule: rule, Mu: 0.5}
}

func drawModel(t *rapid.T) Model {
	n := rapid.IntRange(6, 30).Draw(t, "n")
	graphs := []*graph.Graph{graph.Complete(n), graph.BarabasiAlbert(n, 2, 1), graph.ErdosRenyi(n, 0.15, true, 1)}
	rules := []Rule{Deffuant, HegselmannKrause, FriedkinJohnsen, DeGroot}
	m := modelOn(rapid.SampledFrom(graphs).Draw(t, "graph"), rapid.SampledFrom(rules).Draw(t, "rule"), 60)
	m.Mu = rapid.SampledFrom([]float64{0.5, 0.3, 1}).Draw(t, "mu")
	m.Epsilon = rapid.SampledFrom([][]float64{nil, {0.2}}).Draw(t, "epsilon")
	m.Noise = rapid.SampledFrom([]float64{0, 0, 0.1}).Draw(t, "noise")
	m.Mutual = m.Rule.Meets() && rapid.Bool().Draw(t, "mutual")
	m.Synchronous = !m.Rule.Meets() && rapid.Bool().Draw(t, "synchronous")
	m.StopWhenSettled, m.Tolerance = m.Noise == 0 && rapid.Bool().Draw(t, "settles"), 1e-3
	m.Cast.Zealots = []engine.Group{{Opinion: 1, Count: rapid.IntRange(0, 2).Draw(t, "zealots"), Stubbornness: 1}}
	m.Cast.Interventions = rapid.SampledFrom([][]engine.Intervention{
		nil, {{At: 0, Count: 2, Add: true}}, {{At: 2, Until: 7.5, Count: 1, Opinion: new(2), Radicalised: 1}, {At: 7.5, Count: 1, Add: true, Until: 9}},
	}).Draw(t, "interventions")
	return m
}

// play makes run 0, and stops at every multiple of a step on the way.
func play(s *Simulator, step float64, beforeEach func()) (moves Moves) {
	s.Start(1, "", 0)
	for until := step; !s.Ended(); until += step {
		for more := true; more; {
			beforeEach()
			more = s.Advance(&moves, until)
		}
	}
	return moves
}

func rowsOf(m Moves) (rows []move) {
	for i := range m.T {
		row := m.at(i)
		if math.IsNaN(row.previous) {
			row.previous = -1
		}
		rows = append(rows, row)
	}
	return rows
}

func TestNeitherTheFastLoopsNorTheStopsChangeAMove(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		s := NewSimulator(drawModel(t))
		want := play(s, math.Inf(1), func() {})
		settledAt := s.SettledTime()
		got := play(s, rapid.Float64Range(0.01, 3).Draw(t, "step"), func() { s.fast.run = nil })
		if s.Err() != nil || !reflect.DeepEqual(rowsOf(got), rowsOf(want)) || (settledAt != s.SettledTime() && settledAt >= 0) {
			t.Fatalf("%d moves against %d, with the error %v", len(got.T), len(want.T), s.Err())
		}
	})
}

func TestTheRefereeAcceptsARunAndNoChangeOfIt(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		m := drawModel(t)
		s := NewSimulator(m)
		s.Start(1, "", 0)
		first, _, isZealot := s.Nodes()
		first, isZealot = slices.Clone(first), slices.Clone(isZealot)
		moves := play(s, math.Inf(1), func() {})

		referee := NewReferee(m)
		judge := func() error {
			referee.Start(first, isZealot, s.Conversions())
			if _, err := referee.Judge(&moves); err != nil {
				return err
			}
			_, _, err := referee.End(s.SettledTime())
			return err
		}
		if err := judge(); err != nil {
			t.Fatal(err)
		}

		if m.Noise == 0 && len(moves.T) > 0 { // noise can give any opinion
			row := rapid.IntRange(0, len(moves.T)-1).Draw(t, "row")
			moves.Opinion[row] = math.Nextafter(moves.Opinion[row], 2)
			if judge() == nil {
				t.Fatalf("the last digit of move %d has changed unnoticed", row)
			}
		}
	})
}

// Both rules have a way of their own for a complete graph, with running sums.
func TestACompleteGraphGivesWhatItsListedEdgesGive(t *testing.T) {
	const n = 60
	for _, rule := range []Rule{HegselmannKrause, FriedkinJohnsen} {
		var ends [2][]float64
		for i, g := range []*graph.Graph{graph.Complete(n), graph.ErdosRenyi(n, 1, true, 1)} {
			m := modelOn(g, rule, 12)
			m.Synchronous = true
			for v := range n {
				m.Epsilon = append(m.Epsilon, 0.05+float64(v%4)/20)
			}
			s := NewSimulator(m)
			play(s, 12, func() {})
			ends[i], _, _ = s.Nodes()
		}
		for v := range n {
			testkit.Near(t, string(rule), ends[0][v], ends[1][v], 1e-13)
		}
	}
}

func TestASmallVarianceKeepsItsDigits(t *testing.T) {
	mean, variance := MeanAndVariance([]float64{1e6 - 0x1p-20, 1e6, 1e6 + 0x1p-20})
	testkit.Near(t, "the mean", mean, 1e6, 0)
	testkit.Near(t, "the variance", variance, 0x1p-40*2/3, 1e-28)
}

func TestPairedRunsShareTheirRingsUpToAnIntervention(t *testing.T) {
	m := modelOn(graph.BarabasiAlbert(50, 2, 1), DeGroot, 10)
	m.Cast.Paired = true
	without := NewSimulator(m)
	m.Values[1], m.Cast.Interventions = 1, []engine.Intervention{{At: 4, Count: 1}}
	with := NewSimulator(m)

	without.Start(1, "without", 3)
	with.Start(1, "with", 3)
	for until := 1.0; until <= 10; until++ {
		var moves Moves
		for without.Advance(&moves, until) || with.Advance(&moves, until) {
			moves.Reset()
		}
		low, _, _ := without.Nodes()
		high, _, _ := with.Nodes()
		isBelow := func(a, b float64) bool { return a <= b+1e-15 }
		if slices.Equal(low, high) != (until < 4) || !slices.EqualFunc(low, high, isBelow) {
			t.Fatalf("at %g, a zealot at the top has lowered an opinion, or acts at the wrong time", until)
		}
	}
}

func TestAWrongModelSaysWhy(t *testing.T) {
	for says, spoil := range map[string]func(*Model){
		"put Low below High":     func(m *Model) { m.Low = 1 },
		"Initial does not fit":   func(m *Model) { m.Initial = []float64{2} },
		"Epsilon does not fit":   func(m *Model) { m.Epsilon = []float64{0.1, 0.2} },
		"nodes meet in pairs":    func(m *Model) { m.Synchronous = true },
		"partial zealots":        func(m *Model) { m.Cast.Zealots = []engine.Group{{Opinion: 1, Count: 1, Stubbornness: 0.5}} },
		"no run settles":         func(m *Model) { m.StopWhenSettled, m.Noise = true, 0.1 },
		"make one with Parse":    func(m *Model) { m.Rule = Move },
		`the move is NaN for no`: func(m *Model) { m.Rule, m.Formula = Move, testkit.Must(ParseFormula("sqrt(other - own)", nil)) },
	} {
		m := modelOn(graph.Complete(5), Deffuant, 5)
		spoil(&m)
		s := NewSimulator(m)
		play(s, 5, func() {})
		testkit.Fails(t, s.Err(), says)
	}
}

// BenchmarkStep sets a synchronous step of a million nodes beside a sort of as many numbers.
func BenchmarkStep(b *testing.B) {
	m := modelOn(graph.Complete(1_000_000), HegselmannKrause, 10)
	m.Synchronous, m.Epsilon = true, []float64{0.05}
	s := NewSimulator(m)
	b.Run("ten steps", func(b *testing.B) {
		var moves Moves
		for b.Loop() {
			for s.Start(1, "", 0); s.Advance(&moves, 10); {
				moves.Reset()
			}
		}
	})
	b.Run("one sort", func(b *testing.B) {
		s.Start(1, "", 0)
		opinions, _, _ := s.Nodes()
		for b.Loop() {
			slices.Sort(slices.Clone(opinions))
		}
	})
}
