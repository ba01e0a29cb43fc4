package crosscheck_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// withContacts gives a spec a contact list for its graph. The times are quarters, and so fall on samples and interventions.
func (d *drawer) withContacts(spec object) object {
	n, table := d.between(7, 10), "start,stop,source,target\n"
	for range d.between(3*n, 8*n) {
		start := d.IntN(16)
		table += fmt.Sprintf("%d,%d,%d,%d\n", 100+5*start, 100+5*(start+d.IntN(5)), d.between(1, n), d.between(1, n))
	}
	g, contacts := object{"columns": object{"time": "start"}}, object{"unit": 20}
	d.addTable(g, table)
	d.maybe(0.7, g, "direction", "undirected", "influences", "follows")
	d.maybe(0.2, g, "component", "largest")
	d.addAttributes(g, 1, n)

	switch d.IntN(4) {
	case 0:
		g["columns"] = object{"time": 1, "end": 2}
	case 1:
		contacts["duration"] = d.oneOf(10, 27.5)
	default:
		d.maybe(0.6, contacts, "chance", 0.3, 0.8)
	}
	d.maybe(0.6, contacts, "order", "observed", "reversed", "shuffled", "aggregated")
	d.maybe(0.5, contacts, "repeat", 2, 3)
	d.maybe(0.2, spec, "activity", 0.5, 3)
	d.maybe(0.3, spec, "sweep", sweep{{"contacts.order", list{"observed", "shuffled", "aggregated"}}})

	d.maybe(0.15, spec, "scenarios", list{object{"name": "first"}, object{"name": "second", "contacts": object{"unit": 10, "repeat": 2}}})

	spec["graph"], spec["contacts"] = g, contacts
	if d.chance(0.3) {
		delete(spec, "limit")
		delete(spec, "window")
		if spec["until"] != "consensus" {
			delete(spec, "until")
		}
	}
	return spec
}

const deadline = 2.5

// bestWithin returns the first node of a plan, with what it reaches. It holds that to every other node's. It reports false where there
// is no plan.
func bestWithin(t *testing.T, setting theory.Setting, err error) (node int32, reached float64, ok bool) {
	if problem.Is(err) || (err == nil && len(setting.FreeNodes()) < 2) {
		return 0, 0, false
	}
	testkit.Check(t, err)
	shareOf := func(nodes ...int32) float64 {
		share, _, err := setting.Share(nodes, 0)
		testkit.Check(t, err)
		return share
	}

	greedy := theory.NewGreedy(setting, setting.FreeNodes())
	first, second := testkit.Must(greedy.Next()), testkit.Must(greedy.Next())
	for _, other := range setting.FreeNodes() {
		if shareOf(other) > shareOf(first)+1e-8 || (other != first && shareOf(first, other) > shareOf(first, second)+1e-8) {
			t.Errorf("node %d beats the plan of %d and %d", other, first, second)
		}
	}
	at0, at1 := setting.Scale()
	return first, at0 + shareOf(first)*(at1-at0), true
}

// checkDeadline simulates a plan for a deadline.
func checkDeadline(t *testing.T, s *config.Scenario) {
	opinion := int(s.Seed) % s.About.Opinions
	setting, err := s.SettingWithin(opinion, deadline)
	node, reached, ok := bestWithin(t, setting, err)
	if !ok {
		return
	}

	m := testkit.Must(s.Model())
	m.Until, m.StopAtConsensus = deadline, false
	m.Interventions = []engine.Intervention{{Count: 1, Opinion: &opinion, Place: engine.Placement{Among: []int32{node}}}}
	var states []state
	sim := engine.NewSimulator(m)
	for run := range sampleRuns {
		simulate(sim, 1, "plan", run)
		opinions, _ := sim.Nodes()
		states = append(states, state{})
		for _, held := range opinions {
			states[run].opinions = append(states[run].opinions, int(held))
		}
	}
	share := func(s state) float64 { return s.holders(opinion) / float64(m.Graph.Len()) }
	checkMean(t, "the share at the deadline", states, share, reached, 1)
}

func checkContinuousDeadline(t *testing.T, m continuous.Model) {
	opinion := m.Low + 0.2*(m.High-m.Low)
	setting, err := theory.ContinuousSettingWithin(m, opinion, deadline)
	node, reached, ok := bestWithin(t, setting, err)
	if !ok {
		return
	}

	m.Values = append(slices.Clone(m.Values), opinion)
	m.Cast.Opinions = max(len(m.Values), 2)
	m.Cast.Interventions = []engine.Intervention{{Count: 1, Opinion: new(len(m.Values) - 1), Place: engine.Placement{Among: []int32{node}}}}
	course, _, err := theory.ContinuousMeansAt(t.Context(), m, []float64{deadline})
	testkit.Check(t, err)
	testkit.Near(t, "the mean at the deadline", reached, course[0], 1e-9*math.Abs(m.High-m.Low))
}
