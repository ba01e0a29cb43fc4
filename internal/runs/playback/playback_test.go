package playback_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestARewiringComesJustBeforeTheEventWithItsSeq(t *testing.T) {
	c := playback.Changes{
		Seq:       10,
		Events:    engine.Events{T: []float64{1, 3, 4}},
		Rewirings: engine.Rewirings{Seq: []int64{10, 11, 11, 13}},
	}
	var got []string
	for kind, i := range c.All() {
		got = append(got, fmt.Sprint(map[playback.Kind]string{playback.Event: "e", playback.Rewiring: "r"}[kind], i))
	}
	if want := []string{"r0", "e0", "r1", "r2", "e1", "e2", "r3"}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}

const rewired = `{until: 20, noise: 0.05, graph: {model: erdos_renyi, n: 40, p: 0.1}, rewiring: {p: 0.4, to: random},
  interventions: [{at: 5, until: 9, count: 3}]}`

// story plays a run with some stops, and returns all that happens in it, and then how it ends.
func story(s *config.Scenario, stops []float64) (lines []string, err error) {
	player := testkit.Must(playback.NewSimulation(s).Play(3))
	if err := player.Follow(s); err != nil {
		return nil, err
	}
	for _, stop := range append(stops, math.Inf(1)) {
		err := player.PlayTo(context.Background(), stop, func(c *playback.Changes) error {
			if c.Last() > stop {
				return fmt.Errorf("a change at %g comes before the stop at %g", c.Last(), stop)
			}
			for kind, i := range c.All() {
				if kind == playback.Event {
					lines = append(lines, fmt.Sprint("event ", c.Seq+int64(i), c.Events.T[i], c.Events.Node[i]))
				} else {
					lines = append(lines, fmt.Sprint("rewiring ", c.Rewirings.T[i], c.Rewirings.Node[i]))
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return append(lines, fmt.Sprint(player.Opinion, player.Held, player.N1), fmt.Sprint(player.Network.Members().Adjacency())), nil
}

func TestStopsChangeNothingOfARun(t *testing.T) {
	s := testkit.Must(config.Parse([]byte(rewired), "study.yaml")).Scenarios[0]
	want := testkit.Must(story(s, nil))
	if len(want) < 50 {
		t.Fatalf("the run has only %d changes", len(want))
	}
	testkit.Property(t, func(t *rapid.T) {
		stops := rapid.SliceOfN(rapid.Float64Range(0, 21), 1, 8).Draw(t, "stops")
		slices.Sort(stops)
		if got, err := story(s, stops); err != nil || !slices.Equal(got, want) {
			t.Errorf("the run is another (%v)", err)
		}
	})
}

func TestAPlayerShowsACampaignWhileItLasts(t *testing.T) {
	s := testkit.Must(config.Parse([]byte(rewired), "study.yaml")).Scenarios[0]
	player := testkit.Must(playback.NewSimulation(s).Play(0))
	for _, at := range []struct {
		t       float64
		zealots int
	}{{4.99, 0}, {5, 3}, {8.99, 3}, {9, 0}} {
		testkit.Check(t, player.PlayTo(t.Context(), at.t, nil))
		if zealots := slices.DeleteFunc(slices.Clone(player.Held), func(held int8) bool { return held == engine.None }); len(zealots) != at.zealots {
			t.Errorf("at %g there are %d zealots, want %d", at.t, len(zealots), at.zealots)
		}
	}
}

func TestANetworkRefusesChangesThatDoNotFit(t *testing.T) {
	path := graph.New(4, graph.Edges{From: []int32{0, 1, 2}, To: []int32{1, 2, 3}}, false)
	n := playback.NewNetwork(path, true)
	if n.Rewire(0, 2, 3) || n.Rewire(1, 0, 2) || n.Rewire(0, 1, 0) || n.Add(4) || playback.NewNetwork(path, false).Rewire(0, 1, 3) {
		t.Error("a change that cannot be is taken")
	}
	if !n.Rewire(0, 1, 3) || !n.Hears(3, 0) || n.Hears(1, 0) {
		t.Error("the edge has not moved")
	}
	n.Reset()
	if n.Hears(3, 0) || !n.Hears(1, 0) {
		t.Error("the edge has not moved back")
	}
}
