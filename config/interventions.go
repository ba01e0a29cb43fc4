package config

import (
	"cmp"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
)

// Intervention is an intervention as planned in whole people.
type Intervention struct {
	At          float64 `json:"at"`
	Mode        string  `json:"mode"`
	Target      float64 `json:"target,omitempty"`
	Backfire    float64 `json:"backfire"`
	Max         *int    `json:"max,omitempty"`
	Count       int     `json:"count"`
	Radicalised int     `json:"radicalised"`
	LimitedBy   string  `json:"limited_by,omitempty"`
}

func (m *model) readInterventions(list *value) {
	items := limited(list)
	at := func(v *value) float64 { return v.need("at", "50").float(0, 0, m.Until) }
	for _, v := range items {
		at(v.only("at", "target", "count", "backfire", "mode", "max", "place", "where"))
	}
	slices.SortStableFunc(items, func(a, b *value) int { return cmp.Compare(at(a), at(b)) })
	for _, v := range items {
		plan := m.planIntervention(v, at(v))
		in := engine.Intervention{At: plan.At, Count: plan.Count, Add: plan.Mode == "add", Radicalised: plan.Radicalised}
		free, needed := m.n-m.allZealots(), in.Radicalised
		if in.Add {
			if other := cmp.Or(v.get("place"), v.get("where")); other != nil && other.text != "random" {
				other.fail("%s chooses members to convert, and `mode: add` converts none; remove one of the two", other.name)
			}
			m.n, m.added = m.n+in.Count, m.added || in.Count > 0
		} else {
			needed, in.Place = needed+in.Count, m.readPlacement(v, 1)
		}
		if needed > free || m.n > graph.MaxNodes {
			v.fail("%d new zealots and %d radicalised nodes do not fit: the group has %d free nodes at time %g, and may grow to %d; lower the count, or give a target or a max",
				in.Count, in.Radicalised, free, in.At, graph.MaxNodes)
		}
		if !in.Add {
			m.claim(v, claim{Placement: in.Place, count: in.Count, opinion: 1})
		}
		m.claim(v, claim{count: in.Radicalised})
		m.zealots[1], m.zealots[0] = m.zealots[1]+in.Count, m.zealots[0]+in.Radicalised
		m.Interventions, m.planned = append(m.Interventions, in), append(m.planned, plan)
	}
}

func (m *model) planIntervention(v *value, at float64) Intervention {
	plan := Intervention{At: at, Mode: v.get("mode").word("convert", "convert", "add"), Backfire: v.get("backfire").float(0, 0, 1)}
	if plan.Backfire == 1 {
		v.get("backfire").expected("below 1, as the model assumes that a zealot radicalises less than one other node")
	}
	if v.get("max") != nil {
		plan.Max = new(v.get("max").int(0, 0, graph.MaxNodes))
	}
	if v.oneOf("target", "count") == "count" {
		if plan.Count = v.get("count").int(0, 0, graph.MaxNodes); plan.Max != nil {
			plan.Count = min(plan.Count, *plan.Max)
		}
		plan.Radicalised = theory.Radicalised(plan.Backfire, plan.Count)
		return plan
	}
	if plan.Target = v.get("target").float(0, 0, 1); plan.Target == 0 || plan.Target == 1 {
		v.get("target").expected("a share strictly between 0 and 1")
	}
	opposed := m.allZealots() - m.zealots[1]
	if opposed == 0 {
		v.fail("a target needs zealots of opinion 0 to balance, as without them one new zealot wins everyone; add some, or give a count")
	}
	p := theory.Control(theory.Goal{
		N: m.n, Z0: opposed, Z1: m.zealots[1], Target: plan.Target, Backfire: plan.Backfire, Add: plan.Mode == "add", Max: plan.Max,
	})
	plan.Count, plan.Radicalised, plan.LimitedBy = p.Z1, p.Radicalised, p.LimitedBy
	return plan
}
