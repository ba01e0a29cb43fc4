package engine

import (
	"fmt"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func named(nodes ...int32) Placement { return Placement{Among: nodes, InOrder: true} }

func TestACampaignEndsAndTheRadicalisedStay(t *testing.T) {
	s := NewSimulator(Model{
		Graph: graph.New(3, graph.Edges{}, false), Until: 9, Initial: Initial{Opinions: []int8{1}},
		Interventions: []Intervention{
			{At: 1, Until: 4, Count: 2, Place: named(0, 1), Opinion: new(0), Stubbornness: new(0.5), Radicalised: 1},
			{At: 4, Count: 1, Place: named(1)},
			{At: 5, Until: 6, Count: 1, Place: named(0), Stubbornness: new(0.0)},
		},
	})
	h := simulate(s, 0)
	testkit.Check(t, s.Err())
	const want = "[{1 0 0 convert -1 0.5} {1 1 0 convert -1 0.5} {1 2 1 backfire -1 1} {4 0 0 release -1 0} {4 1 0 release -1 0} " +
		"{4 1 1 convert -1 1} {5 0 1 convert -1 0}]"
	if got := fmt.Sprint(s.Conversions()); got != want {
		t.Errorf("the conversions are %s", got)
	}
	if _, stubbornness := s.Nodes(); !slices.Equal(h.T, []float64{1, 1, 4, 5}) || !slices.Equal(stubbornness, []float64{0, 1, 1}) {
		t.Errorf("the events are at %v, and the stubbornness ends as %v", h.T, stubbornness)
	}
}

func TestACampaignThatEndsLeavesTheZealotsFixed(t *testing.T) {
	base := []Group{{Opinion: 0, Count: 1, Stubbornness: 1, Place: named(0)}}
	drawn := Intervention{At: 1, Until: 3, Count: 2}
	for want, interventions := range map[string][]Intervention{
		"[0 -1 -1 -1] true":  {drawn},
		"[0 -1 1 -1] true":   {drawn, {At: 3, Count: 1, Place: named(2)}},
		"[0 -1 -1 -1] false": {drawn, {At: 2, Count: 1, Place: named(1, 2, 3)}},
		"[0 -1 -1 1] true":   {{At: 1, Until: 3, Count: 1, Place: named(2)}, {At: 2, Count: 1, Place: named(2, 3)}},
	} {
		held, all, err := Model{Graph: graph.Complete(4), Until: 5, Zealots: base, Interventions: interventions}.FixedZealots()
		testkit.Check(t, err)
		if got := fmt.Sprint(held, all); got != want {
			t.Errorf("the fixed zealots are %s, want %s", got, want)
		}
	}
}

func TestOnlyWhatIsNewTakesEngine2(t *testing.T) {
	m := Model{Graph: graph.Complete(4), Until: 5, Noise: 0.1, Interventions: []Intervention{{At: 1, Count: 1, Opinion: new(1), Radicalised: 1}}}
	if version := m.withDefaults().Version; version != 1 {
		t.Errorf("a model of the first release has version %d", version)
	}
	m.Interventions[0].Until = 2
	if version := m.withDefaults().Version; version != 2 {
		t.Errorf("a campaign has version %d", version)
	}
	m.Version = 1
	testkit.Fails(t, m.Validate(), "Version is 1, which lacks an intervention with")
}
