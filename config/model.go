package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

// model is an engine.Model with what its reading has found out.
type model struct {
	engine.Model
	scenario *Scenario
	nodes    nodeFinder
	n        int
	zealots  [engine.MaxOpinions]int
	planned  []Intervention
	claims   []claim // the placements so far, in the engine's order
	chosen   bool    // some zealots are not drawn uniformly
	partial  bool
	added    bool
}

func readModel(s *Scenario, g *graph.Graph) model {
	spec := s.spec
	m := model{scenario: s, nodes: nodeFinder{graph: g}, n: g.Len(), Model: engine.Model{
		Graph: g, Until: s.Until, Opinions: spec.get("opinions").int(2, 2, engine.MaxOpinions),
		Noise: spec.get("noise").float(0, 0, 1), Rule: spec.get("rule").word("voter", engine.Rules()...),
	}}
	if q := spec.get("q"); q != nil && m.Rule != "q_voter" && !slices.ContainsFunc(s.swept, func(s setting) bool { return s.path == "rule" }) {
		q.fail("q has no effect under the rule %s; add `rule: q_voter`, or remove q", m.Rule)
	}
	if m.Q = spec.get("q").int(2, 1, 1000); m.Rule == "q_voter" && m.Q == 1 {
		m.Rule = "voter"
	}
	m.readZealots(spec.get("zealots"))
	m.readInitial(spec.get("initial"))
	m.readInterventions(spec.get("interventions"))
	return m
}

func (m *model) allZealots() (sum int) {
	for _, count := range m.zealots[:m.Opinions] {
		sum += count
	}
	return sum
}

// whyNotLinear returns what keeps the mean opinions from solving a linear system, or "".
func (m *model) whyNotLinear() string {
	switch {
	case m.Rule != "voter":
		return "the rule is " + m.Rule
	case m.partial:
		return "some zealots are only partly stubborn"
	}
	return ""
}

// whyNoTheorem returns "" where the mean of N1 at equilibrium is n z1 / (all zealots). Placement does not matter on a
// complete graph, or when all zealots agree.
func (m *model) whyNoTheorem(network *Network) string {
	alike := m.Graph.IsComplete() || slices.Max(m.zealots[:]) == m.allZealots()
	switch {
	case m.whyNotLinear() != "":
		return m.whyNotLinear()
	case m.Noise > 0:
		return "there is noise"
	case m.allZealots() == 0:
		return "there are no zealots"
	case !network.Connected && m.Graph.Directed():
		return "the graph is not strongly connected"
	case !network.Connected:
		return "the graph is not connected"
	case m.chosen && !alike:
		return "the zealots are not placed at random"
	case m.added && !alike:
		return "outsiders are added to a graph that is not complete"
	}
	return ""
}

func limited(v *value) []*value {
	if len(v.list()) > maxGroups {
		v.fail("%s has more than the limit of %d items; merge some", v.name, maxGroups)
	}
	return slices.Clone(v.list())
}

func (m *model) readZealots(list *value) {
	groups := limited(list)
	for _, v := range groups {
		v.only("opinion", "nodes", "count", "share", "place", "where", "stubbornness").oneOf("count", "share", "nodes")
	}
	named := func(v *value) int { return min(v.index("nodes"), 0) }
	slices.SortStableFunc(groups, func(a, b *value) int { return named(b) - named(a) })
	var counts []string
	total := 0
	for _, v := range groups {
		group := engine.Group{
			Opinion: v.need("opinion", "1").int(0, 0, m.Opinions-1), Stubbornness: v.get("stubbornness").float(1, 0, 1),
			Count: v.get("count").int(int(float64(v.get("share").float(0, 0, 1)*float64(m.n))+0.5+1e-9), 0, 1<<40),
		}
		if nodes := v.get("nodes"); nodes != nil {
			if other := cmp.Or(v.get("place"), v.get("where")); other != nil {
				other.fail("%s has no effect on named nodes; remove it, or use count in place of nodes", other.name)
			}
			group.Place = engine.Placement{Among: m.nodes.named(nodes), InOrder: true}
			group.Count = len(group.Place.Among)
		} else {
			group.Place = m.readPlacement(v, group.Opinion)
		}
		if counts, total = append(counts, fmt.Sprint(group.Count)), total+group.Count; total > m.n {
			v.fail("%s zealots do not fit in a graph of %d nodes; lower a count or raise graph.n", strings.Join(counts, " + "), m.n)
		}
		m.claim(v, claim{group.Place, group.Count, group.Opinion, group.Stubbornness == 0})
		if m.Zealots = append(m.Zealots, group); group.Stubbornness > 0 && group.Count > 0 {
			m.zealots[group.Opinion] += group.Count
			m.partial = m.partial || group.Stubbornness < 1
		}
	}
}

func (m *model) readInitial(v *value) {
	if v.isScalar() {
		if v.text != "random" {
			v.expected("random, {opinion: 0}, {n1: 10} or {attribute: leaning}")
		}
		return
	}
	form := v.only("opinion", "n1", "attribute", "values").oneOf("opinion", "n1", "attribute")
	if values := v.get("values"); values != nil && form != "attribute" {
		values.fail("values has no effect without attribute; add that key, or remove this one")
	}
	switch form {
	case "opinion":
		m.Initial.Opinions = []int8{int8(v.get("opinion").int(0, 0, m.Opinions-1))}
	case "attribute":
		m.Initial.Opinions = m.nodes.opinions(v, m.Opinions, m.surelyZealots())
	case "n1":
		ones, others := 0, 0
		for _, group := range m.Zealots {
			if group.Opinion == 1 {
				ones += group.Count
			} else {
				others += group.Count
			}
		}
		n1 := v.get("n1").int(0, 0, 1<<40)
		if n1 < ones || n1 > m.n-others {
			v.fail("n1 counts the %d zealots of opinion 1, and %d of the %d nodes are other zealots; make it from %d to %d", ones, others, m.n, ones, m.n-others)
		}
		m.Initial = engine.Initial{Opinions: []int8{0}, Ones: n1 - ones}
	}
}
