package engine

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/quiet"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// nineNodes has a hub, and a node that hears nobody.
func nineNodes(directed bool, weight func(edge int) float64) *graph.Graph {
	edges := graph.Edges{From: []int32{1, 1, 1, 1, 1, 0, 2, 3, 4, 5, 6, 7, 0}, To: []int32{0, 2, 3, 4, 5, 3, 6, 4, 7, 6, 1, 1, 7}}
	for i := 0; weight != nil && i < len(edges.To); i++ {
		edges.Weights = append(edges.Weights, weight(i))
	}
	return graph.New(9, edges, directed)
}

func lawCases() map[string]textbookModel {
	values := []float64{0.5, 2, 1, 0.25, 3, 1, 0, 1.5, 1}
	partial := []Group{{Opinion: 0, Count: 1, Stubbornness: 1}, {Opinion: 1, Count: 2, Stubbornness: 0.7}}
	campaign := []Intervention{{At: 1, Until: 3, Add: true, Count: 1, Opinion: new(0), Stubbornness: new(0.5)}}
	cases := map[string]textbookModel{}
	for name, m := range map[string]Model{
		"plain":               {Zealots: sides(1, 1)},
		"noise":               {Noise: 0.2, Opinions: 3},
		"noise of two":        {Noise: 0.2, Zealots: sides(1, 1)},
		"partial zealots":     {Zealots: partial},
		"activity":            {Activity: values, Noise: 0.1, Zealots: partial, Interventions: campaign},
		"link":                {Update: LinkUpdate, Noise: 0.2, Interventions: campaign},
		"invasion":            {Update: InvasionUpdate, Noise: 0.1, Zealots: sides(1, 1), Interventions: campaign},
		"q = 2":               {Rule: "q_voter", Q: 2, Noise: 0.2, Zealots: partial},
		"q = 4":               {Rule: "q_voter", Q: 4, Noise: 0.1, Opinions: 3, Activity: values},
		"majority":            {Rule: "majority", Noise: 0.3, Zealots: partial, Activity: values},
		"majority, any tie":   {Rule: "majority", RandomTies: true, Noise: 0.1, Interventions: campaign},
		"majority of three":   {Rule: "majority", Opinions: 3, Noise: 0.2, Zealots: partial},
		"three, with any tie": {Rule: "majority", RandomTies: true, Opinions: 3, Zealots: sides(1, 1)},
	} {
		cases[name] = textbookModel{Model: m}
	}

	formula := func(source string, m Model, f func(own, to int, heard, total, ownHeard, x float64) float64) {
		m.Rule, m.Attributes = "rate", map[string][]float64{"x": values}
		m.Rate = testkit.Must(ParseRate(source, nil, max(m.Opinions, 2)))
		cases[source] = textbookModel{Model: m, formula: f}
	}
	share := func(heard, total float64) float64 { return heard / max(total, 1e-300) }
	formula("share * (to == 1 ? 1.5 : 1)", Model{Zealots: partial, Noise: 0.1}, func(_, to int, heard, total, _, _ float64) float64 {
		return share(heard, total) * (1 + 0.5*float64(to))
	})
	formula("own == 1 ? node.x : heard / 4", Model{Interventions: campaign, Noise: 0.1}, func(own, _ int, heard, _, _, x float64) float64 {
		return []float64{heard / 4, x}[own]
	})
	formula("exp(share - own_share) / (1 + to)", Model{Opinions: 3, Activity: values}, func(_, to int, heard, total, ownHeard, _ float64) float64 {
		return math.Exp(share(heard-ownHeard, total)) / float64(1+to)
	})
	formula("heard > 0 ? sqrt(heard / total - share / 2) : 0.1", Model{Opinions: 3}, func(_, _ int, heard, total, _, _ float64) float64 {
		return math.Sqrt(share(heard, total)/2) + 0.1*float64(hot.OneIf(heard == 0))
	})
	return cases
}

// laterLawCases has the formulas that engine 2 lacks.
func laterLawCases() map[string]textbookModel {
	earlier, cases := lawCases(), map[string]textbookModel{}
	add := func(source string, m Model, bound float64, f func(s seen) float64) {
		m.Rule, m.Rate = "rate", testkit.Must(ParseRate(source, nil, max(m.Opinions, 2)))
		cases[source] = textbookModel{Model: m, later: f, bound: bound}
	}
	add("share / (1 + age)", earlier["activity"].Model, 1, func(s seen) float64 { return s.shares[s.to] / (1 + s.age) })
	add("age < 0.8 ? 0 : share * age / (1 + age) * (1 + cos(2 * t))", Model{Opinions: 3}, 2, func(s seen) float64 {
		return float64(hot.OneIf(s.age >= 0.8)) * s.shares[s.to] * s.age / (1 + s.age) * (1 + math.Cos(2*s.t))
	})
	add("overall[to] ^ 2 + tanh(shares[1] * degree / 4) / 2", Model{Interventions: earlier["link"].Interventions}, 1.5, func(s seen) float64 {
		return s.overall[s.to]*s.overall[s.to] + math.Tanh(s.shares[1]*s.degree/4)/2
	})
	add("own == 2 ? share : to == 2 ? shares[1 - own] : floor(degree / 3) / 9", Model{Opinions: 3}, 1, func(s seen) float64 {
		if s.own == 2 {
			return s.shares[s.to]
		} else if s.to == 2 {
			return s.shares[1-s.own]
		}
		return math.Floor(s.degree/3) / 9
	})
	return cases
}

// pinned is engine 2 with its choice of stepper taken away.
type pinned struct {
	switcher
	mode string // ringer, quiet or switching
	used map[string]int
}

func (p *pinned) Step(s *process.State, out *process.Events, end float64) {
	if p.law == nil || p.law.Nodes != len(s.Opinion) {
		p.setUp(s)
	}
	if direct, ok := p.quietStepper().(*quiet.Stepper); ok {
		direct.MaxEvents = 2
		p.used[kindOf(direct.Urn)]++
	}
	toRinger := p.ringer != nil && (p.mode == "ringer" || (p.mode == "switching" && p.current != process.Stepper(p.ringer)))
	p.handOver(s, toRinger)
	p.used[fmt.Sprintf("%T", p.current)]++
	if p.mode == "switching" && toRinger { // a block is longer than these runs
		end = min(end, s.Now+0.3)
	}
	p.current.Step(s, out, end)
}

// kindOf names an urn's type, and that of its tracker if it has one.
func kindOf(urn any) string {
	if tracker := reflect.ValueOf(urn).Elem().FieldByName("tracker"); tracker.IsValid() && !tracker.IsNil() {
		return fmt.Sprintf("%T %v", urn, tracker.Elem().Type())
	}
	return fmt.Sprintf("%T", urn)
}

// measures turns runs into numbers that between them depend on every part of the law.
func measures(runs []history) map[string][]float64 {
	all := map[string][]float64{}
	for _, h := range runs {
		count := func(column []int32, value int32) (sum float64) {
			for _, v := range column {
				sum += float64(hot.OneIf(v == value))
			}
			return sum
		}
		for name, value := range map[string]float64{
			"events": float64(len(h.T)), "the first time": append(slices.Clone(h.T), 5)[0],
			"N1(0.7)": h.n1At(0.7), "N1(2.5)": h.n1At(2.5), "N1(4) N1(5)": h.n1At(4) * h.n1At(5),
			"changes of the hub": count(h.Node, 1), "changes of node 8": count(h.Node, 8), "changes of node 9": count(h.Node, 9),
			"changes to 0": count(h.Opinion, 0), "changes by node 4": count(h.Source, 4), "changes by no node": count(h.Source, None),
		} {
			all[name] = append(all[name], value)
		}
	}
	return all
}

func sameMeasures(t *testing.T, what string, a, b map[string][]float64) {
	t.Helper()
	for name, values := range a {
		differences := slices.Clone(values)
		for i := range differences {
			differences[i] -= b[name][i]
		}
		testkit.MeanIs(t, what+": the difference in "+name, differences, 0)
	}
}

func TestEveryStepperAgreesInLawWithTheTextbookLoop(t *testing.T) {
	const runs, testVersion = 2000, 99
	graphs := map[string]*graph.Graph{
		"complete":      graph.Complete(9),
		"equal weights": nineNodes(false, func(int) float64 { return 0.7 }),
		"directed":      nineNodes(true, nil),
		"whole weights": nineNodes(false, func(edge int) float64 { return float64(1 + edge%3) }),
		"any weights":   nineNodes(true, func(edge int) float64 { return 0.1 + 0.3*float64(edge%5) }),
	}
	used := map[string]int{}
	defer delete(engines, testVersion)
	cases := lawCases()
	maps.Copy(cases, laterLawCases())
	for graphName, g := range graphs {
		for name, m := range cases {
			m.Graph, m.Until, m.Version = g, 5, testVersion
			r, standard := rand.New(rand.NewPCG(1, 2)), make([]history, runs)
			for i := range standard {
				standard[i] = m.run(r)
			}
			want := measures(standard)
			for _, mode := range []string{"ringer", "quiet", "switching"} {
				engines[testVersion] = func(*process.Model, *network.Network) process.Stepper { return &pinned{mode: mode, used: used} }
				sameMeasures(t, fmt.Sprintf("%s, %s, %s", name, graphName, mode), measures(histories(m.Model, 0, runs)), want)
			}
			m.Version, m.Paired = Version, true
			sameMeasures(t, fmt.Sprintf("%s, %s, paired", name, graphName), measures(histories(m.Model, 0, runs)), want)
		}
	}
	for _, kind := range []string{
		"*ringer.SmallStepper", "*ringer.VoterStepper", "*ringer.copyStepper", "*ringer.tableStepper", "*ringer.majorityStepper", "*ringer.formulaStepper",
		"*quiet.Stepper", "*quiet.classUrn", "*quiet.levelUrn", "*quiet.treeUrn *law.Cells", "*quiet.treeUrn *law.Tallies",
		"*ringer.movingStepper", "*quiet.Thinning",
	} {
		if used[kind] == 0 {
			t.Errorf("no case uses %s", kind)
		}
	}
}

// countSwitches plays a run, and returns how often the quiet stepper took over.
func countSwitches(s *Simulator, run int) (h history, switches int) {
	s.Start(1, "test", run)
	h.start = s.N1()
	w := s.stepper.(*switcher)
	for more := true; more; {
		before := w.current
		more = s.Advance(&h.Events)
		switches += hot.OneIf(w.current != before && w.current == process.Stepper(w.quiet))
	}
	return h, switches
}

// With so little noise the group rests at a consensus for long, and is busy whenever it crosses to the other.
func TestRunsThatSwitchByThemselvesKeepTheLaw(t *testing.T) {
	const runs = 150
	for _, g := range []*graph.Graph{graph.Complete(40), graph.WattsStrogatz(40, 4, 0.2, 1)} {
		m := Model{Graph: g, Until: 20_000, Noise: 2e-4, Initial: Initial{Opinions: []int8{0}}}
		first := NewSimulator(m)
		m.Version = 2
		second := NewSimulator(m)
		var events, ones []float64
		all := 0
		for run := range runs {
			h, switches := countSwitches(second, run)
			standard := simulate(first, runs+run)
			events = append(events, float64(len(h.T)-len(standard.T)))
			ones = append(ones, h.n1At(5000)-standard.n1At(5000))
			all += switches
		}
		testkit.MeanIs(t, "the difference in events", events, 0)
		testkit.MeanIs(t, "the difference in N1", ones, 0)
		if all < 3*runs {
			t.Errorf("%d runs switch only %d times", runs, all)
		}
	}
}

func TestShareAsARateAgreesInLawWithTheVoter(t *testing.T) {
	for _, g := range []*graph.Graph{graph.Complete(9), nineNodes(false, nil), weightedDigraph()} {
		voter := Model{Graph: g, Until: 5, Zealots: sides(1, 2)}
		formula := voter
		formula.Rule, formula.Rate = "rate", testkit.Must(ParseRate("share", nil, 2))
		got := measures(histories(formula, 0, 5000))
		delete(got, "changes by node 4")
		delete(got, "changes by no node")
		sameMeasures(t, "share", got, measures(histories(voter, 5000, 5000)))
	}
}

func TestTheBusyPlainVoterHasTheEventsOfEngine1(t *testing.T) {
	for _, g := range []*graph.Graph{graph.Complete(100), graph.BarabasiAlbert(1000, 3, 1), weightedDigraph()} {
		m := Model{Graph: g, Until: 300, Zealots: sides(4, 4), Interventions: []Intervention{{At: 50, Count: 2, Add: true, Radicalised: 1}}}
		first := histories(m, 0, 3)
		m.Version = 2
		if !reflect.DeepEqual(first, histories(m, 0, 3)) {
			t.Errorf("the events differ on %d nodes", g.Len())
		}
	}
}

func TestARunOfEngine2DoesNotDependOnThoseBeforeIt(t *testing.T) {
	for name, m := range lawCases() {
		for _, g := range []*graph.Graph{graph.Complete(9), nineNodes(true, nil)} {
			m.Graph, m.Until, m.Version, m.Noise = g, 3000, 2, m.Noise/100
			if !reflect.DeepEqual(histories(m.Model, 0, 3)[2], histories(m.Model, 2, 1)[0]) {
				t.Errorf("%s: run 2 differs", name)
			}
		}
	}
}

func TestAFrozenRunOfEngine2EndsAtOnce(t *testing.T) {
	threshold := testkit.Must(ParseRate("share > 0.9", nil, 2))
	for _, g := range []*graph.Graph{graph.Complete(100), graph.Lattice(10, 10, true)} {
		for _, m := range []Model{{Rule: "majority"}, {Rule: "q_voter", Q: 2}, {Update: LinkUpdate}, {Rule: "rate", Rate: threshold}} {
			m.Graph, m.Until, m.Version = g, 1e9, 2
			s := NewSimulator(m)
			if simulate(s, 0); s.Time() != 1e9 || s.Err() != nil {
				t.Errorf("%s ends at %g with %v", m.Rule, s.Time(), s.Err())
			}
		}
	}
}

func TestARunThatStopsAtConsensusIsTheStartOfOneThatGoesOn(t *testing.T) {
	for _, opinions := range []int{2, 3} {
		m := Model{Version: 2, Graph: graph.Complete(6), Until: 500, Noise: 0.1, Opinions: opinions}
		whole := NewSimulator(m)
		m.StopAtConsensus = true
		stopping := NewSimulator(m)
		for run := range 100 {
			want, got := simulate(whole, run), simulate(stopping, run)
			events, _ := slices.BinarySearch(want.T, math.Nextafter(whole.ConsensusTime(), math.Inf(1)))
			opinion, _ := stopping.Nodes()
			agreed := slices.Repeat([]int8{int8(whole.ConsensusOpinion())}, 6)
			if !slices.Equal(got.T, want.T[:events]) || !slices.Equal(opinion, agreed) || stopping.N1() != 6*hot.OneIf(opinion[0] == 1) {
				t.Fatalf("run %d has %d events, want %d, and ends with %v", run, len(got.T), events, opinion)
			}
		}
	}
}
