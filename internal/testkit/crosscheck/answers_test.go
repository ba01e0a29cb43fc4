package crosscheck_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// addExtra gives a graph some more edges among the nodes 1 to 6.
func (d *drawer) addExtra(g object) {
	table := "source,target\n"
	for range d.between(1, 3) {
		table += fmt.Sprintf("%d,%d\n", d.between(1, 3), d.between(4, 6))
	}
	g["extra"] = d.write("csv", table)
}

// checkAnswers holds the followers, each opinion's means and the discords to each other, and to simulated runs.
func checkAnswers(t *testing.T, s *config.Scenario) {
	m := testkit.Must(s.Model())
	zealots, _, err := theory.ZealotsOf(m)
	testkit.Check(t, err)
	if s.Network.Redrawn || zealots == nil {
		return
	}

	for opinion := range s.About.Opinions {
		own, all := 0.0, 0.0
		for _, z := range zealots {
			own, all = own+z.Followers*oneIf(z.Opinion == opinion), all+z.Followers
		}
		if p := testkit.Must(s.PredictOpinion(opinion)); !math.IsNaN(p.MeanN1) {
			fromNoise := (float64(s.N) - all) / float64(s.About.Opinions)
			testkit.Near(t, fmt.Sprint("the followers of opinion ", opinion), own+fromNoise, p.MeanN1, 1e-7)
			if m.Noise == 0 {
				testkit.Near(t, "all followers", all, float64(s.N), 1e-7)
			}
		}
	}

	edges, _, err := theory.EdgesOf(t.Context(), m)
	testkit.Check(t, err)
	if edges == nil {
		return
	}
	var discords, weights []float64
	states := observe(s, settled)[0]
	for _, e := range edges {
		differs := func(s state) float64 { return oneIf(s.opinions[e.Source] != s.opinions[e.Target]) }
		checkMean(t, fmt.Sprint("the discord of ", e), states, differs, e.Discord, 1)
		discords, weights = append(discords, e.Discord), append(weights, 1)
		for u, weight := range m.Graph.Weighted(int(e.Target)) {
			if u == e.Source {
				weights[len(weights)-1] = weight
			}
		}
	}
	testkit.Near(t, "the mean discord", stat.Mean(discords, weights), testkit.Must(s.Spread(t.Context())).ActiveLinks, 1e-9)
}

// checkLinks holds each link of a plan to every other pair. settingOn makes the setting afresh for a graph.
func checkLinks(t *testing.T, g *graph.Graph, settingOn func(*graph.Graph) (theory.Setting, error)) (theory.LinkPlan, *graph.Graph) {
	setting, err := settingOn(g)
	if err != nil {
		return theory.LinkPlan{}, nil // there is no exact answer
	}
	linking := theory.Linking{Setting: setting}
	plan := testkit.Must(linking.Optimal(t.Context(), min(3, linking.Room())))
	at0, at1 := setting.Scale()
	varianceWith := func(u, v int32) float64 {
		linked, err := settingOn(g.WithEdges(graph.Edges{From: []int32{u}, To: []int32{v}}))
		if err != nil {
			return math.NaN() // the link has made synchronous steps periodic
		}
		return stat.PopVariance(testkit.Must(linked.Solve()).Means, nil) * (at1 - at0) * (at1 - at0)
	}

	for _, link := range plan.Links {
		if own := varianceWith(link.Source, link.Target); math.Abs(own-link.Variance) > 1e-8 || g.Influences(int(link.Source), int(link.Target)) {
			t.Errorf("the link %v leaves %g, or is not new", link, own)
		}
		for _, u := range setting.FreeNodes() {
			for _, v := range setting.FreeNodes() {
				if u != v && !g.Influences(int(u), int(v)) && varianceWith(u, v) < link.Variance-1e-6 {
					t.Errorf("a link from %d to %d leaves %g, and beats %v; approximate: %t", u, v, varianceWith(u, v), link, plan.Approximate)
				}
			}
		}
		g = g.WithEdges(graph.Edges{From: []int32{link.Source}, To: []int32{link.Target}})
	}
	return plan, g
}

// pinned returns the groups on the nodes that they have, so that a link does not move them.
func pinned(groups []engine.Group, g *graph.Graph) (_ []engine.Group, ok bool) {
	held, groups := slices.Repeat([]int8{engine.None}, g.Len()), slices.Clone(groups)
	for i, group := range groups {
		nodes, fixed, _ := group.Place.Fixed(g, held, group.Count)
		if !fixed || group.Count == 0 {
			return nil, false
		}
		for _, v := range nodes {
			held[v] = int8(group.Opinion)
		}
		groups[i].Place = engine.Placement{Among: nodes, InOrder: true}
	}
	return groups, true
}

func checkDiscreteLinks(t *testing.T, s *config.Scenario) {
	var ok bool
	m := testkit.Must(s.Model())
	m.Interventions, m.StopAtConsensus = nil, false
	if m.Zealots, ok = pinned(m.Zealots, m.Graph); !ok {
		return
	}
	plan, linked := checkLinks(t, m.Graph, func(g *graph.Graph) (theory.Setting, error) {
		m.Graph = g
		return theory.SettingFor(m, 1)
	})
	if linked == nil {
		return
	}

	m.Graph = linked
	end := testkit.Must(theory.MeansAt(t.Context(), m, []float64{1e7}))
	testkit.Near(t, "N1 after the links", stat.Mean(plan.After, nil)*float64(linked.Len()), end.MeanN1[0], 1e-6)
}

func checkContinuousLinks(t *testing.T, m continuous.Model) {
	var ok bool
	m.Cast.Interventions = nil
	if m.Cast.Zealots, ok = pinned(m.Cast.Zealots, m.Cast.Graph); ok {
		checkLinks(t, m.Cast.Graph, func(g *graph.Graph) (theory.Setting, error) {
			m.Cast.Graph = g
			return theory.ContinuousSettingFor(m, m.Low)
		})
	}
}

// checkApproximations holds them to the start, and to what is possible.
func checkApproximations(t *testing.T, s *config.Scenario) {
	times := []float64{0, 0.9}
	exact := testkit.Must(s.MeansAt(t.Context(), times)).MeanN1
	for _, method := range theory.Methods()[1:] {
		curves := testkit.Must(s.Follow(t.Context(), method, times))
		if math.IsNaN(curves.MeanN1[1]) {
			continue
		}
		if !s.Network.Redrawn {
			checkMean(t, "the start of "+method.Name, observe(s, 0)[0], state.n1, curves.MeanN1[0], 1)
		}
		if !math.IsNaN(exact[0]) {
			testkit.Near(t, "the start of "+method.Name, curves.MeanN1[0], exact[0], 1e-9)
		}
		if n1, links := curves.MeanN1[1], curves.ActiveLinks[1]; !(n1 > -1e-9 && n1 < float64(s.N)+1e-9 && links > -1e-9 && links < 1+1e-9) {
			t.Errorf("%s gives %+v", method.Name, curves)
		}
	}
}
