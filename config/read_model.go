package config

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/scenario"
)

func readModel(v *value, until float64, sweepsRule bool) *scenario.Spec {
	m := &scenario.Spec{
		Opinions: v.get("opinions").int(2, 2, engine.MaxOpinions),
		Noise:    v.get("noise").float(0, 0, 1),
		Rule:     v.get("rule").word("voter", engine.Rules()...),
		Q:        v.get("q").int(2, 1, 1000),
	}
	if q := v.get("q"); q != nil && m.Rule != "q_voter" && !sweepsRule {
		q.fail("q has no effect under the rule %s; add `rule: q_voter`, or remove q", m.Rule)
	}
	if m.Rule == "q_voter" && m.Q == 1 {
		m.Rule = "voter"
	}

	var named, others []scenario.Group
	for _, item := range limited(v.get("zealots")) {
		if group := readGroup(item, m); group.Nodes != nil {
			named = append(named, group)
		} else {
			others = append(others, group)
		}
	}
	m.Zealots = slices.Concat(named, others)
	m.Initial = readInitial(v.get("initial"), m.Opinions)

	for _, item := range limited(v.get("interventions")) {
		m.Interventions = append(m.Interventions, readIntervention(item, m, until))
	}
	slices.SortStableFunc(m.Interventions, func(a, b scenario.Intervention) int { return cmp.Compare(a.At, b.At) })
	return m
}

func limited(v *value) []*value {
	if len(v.list()) > maxGroups {
		v.fail("%s has more than the limit of %d items; merge some", v.name, maxGroups)
	}
	return v.list()
}

func (v *value) literal() scenario.Literal {
	l := scenario.Literal{Text: v.string(""), Line: scenario.Line(v.line)}
	switch v.tag {
	case "!!int", "!!float":
		l.Kind = scenario.Number
	case "!!bool":
		l.Kind = scenario.Truth
	}
	return l
}

// literals never returns nil.
func literals(items []*value) []scenario.Literal {
	all := make([]scenario.Literal, len(items))
	for i, item := range items {
		all[i] = item.literal()
	}
	return all
}

func readGroup(v *value, m *scenario.Spec) scenario.Group {
	v.only("opinion", "nodes", "count", "share", "place", "where", "stubbornness").oneOf("count", "share", "nodes")
	group := scenario.Group{
		Opinion:      v.need("opinion", "1").int(0, 0, m.Opinions-1),
		Stubbornness: v.get("stubbornness").float(1, 0, 1),
		Count:        v.get("count").int(0, 0, 1<<40),
		Share:        v.get("share").float(0, 0, 1),
		Line:         scenario.Line(v.line),
	}
	if v.get("nodes") == nil {
		group.Placement = readPlacement(v, m.Rule)
		return group
	}
	if other := cmp.Or(v.get("place"), v.get("where")); other != nil {
		other.fail("%s has no effect on named nodes; remove it, or use count in place of nodes", other.name)
	}
	group.Nodes = literals(v.get("nodes").list())
	return group
}

func readPlacement(v *value, rule string) (p scenario.Placement) {
	place := v.get("place").word("random", "random", scenario.HighestDegree, scenario.LowestDegree, scenario.Optimal)
	if place == scenario.Optimal && rule != "voter" {
		v.get("place").fail("optimal placement needs the voter rule, whose means are exact; use highest_degree")
	}
	if place != "random" {
		p.Place = place
	}

	where := v.get("where")
	if where == nil {
		return p
	}
	if where.tag != "!!map" {
		where.expected("a mapping from an attribute to a value, as in {leaning: left}")
	}
	p.Where = []scenario.Condition{}
	for _, i := range where.storedOrder() {
		values := []*value{where.items[i]}
		if where.items[i].tag == "!!seq" {
			values = where.items[i].items
		}
		p.Where = append(p.Where, scenario.Condition{Attribute: where.keys[i].literal(), Values: literals(values)})
	}
	return p
}

func readInitial(v *value, opinions int) (initial scenario.Initial) {
	if v.isScalar() {
		if v.text != "random" {
			v.expected("random, {opinion: 0}, {n1: 10} or {attribute: leaning}")
		}
		return initial
	}
	form := v.only("opinion", "n1", "attribute", "values").oneOf("opinion", "n1", "attribute")
	if values := v.get("values"); values != nil && form != "attribute" {
		values.fail("values has no effect without attribute; add that key, or remove this one")
	}
	initial.Line = scenario.Line(v.line)
	switch form {
	case "opinion":
		initial.Opinion = new(v.get("opinion").int(0, 0, opinions-1))
	case "n1":
		initial.N1 = new(v.get("n1").int(0, 0, 1<<40))
	case "attribute":
		initial.Attribute = new(v.get("attribute").literal())
		initial.Meanings = readMeanings(v.get("values"), opinions)
	}
	return initial
}

// readMeanings takes each opinion's number to stand for it, where the spec gives no values.
func readMeanings(values *value, opinions int) (meanings []scenario.Meaning) {
	if values == nil {
		for opinion := range opinions {
			number := scenario.Literal{Text: strconv.Itoa(opinion), Kind: scenario.Number}
			meanings = append(meanings, scenario.Meaning{Value: number, Opinion: opinion})
		}
		return meanings
	}
	if values.tag != "!!map" {
		values.expected("a mapping from the attribute's values to opinions, as in {l: 0, c: 1}")
	}
	for _, i := range values.storedOrder() {
		m := scenario.Meaning{Value: values.keys[i].literal()}
		m.Opinion, m.Invalid = tryOpinion(values.items[i], opinions)
		meanings = append(meanings, m)
	}
	return meanings
}

func tryOpinion(v *value, opinions int) (opinion int, err error) {
	defer catch(&err)
	return v.int(0, 0, opinions-1), nil
}

func readIntervention(v *value, m *scenario.Spec, until float64) scenario.Intervention {
	v.only("at", "target", "count", "backfire", "mode", "max", "place", "where")
	in := scenario.Intervention{
		At:       v.need("at", "50").float(0, 0, until),
		Add:      v.get("mode").word("convert", "convert", "add") == "add",
		Count:    v.get("count").int(0, 0, graph.MaxNodes),
		Target:   v.get("target").float(0, 0, 1),
		Backfire: v.get("backfire").float(0, 0, 1),
		Line:     scenario.Line(v.line),
	}
	if v.oneOf("target", "count") == "target" && (in.Target == 0 || in.Target == 1) {
		v.get("target").expected("a share strictly between 0 and 1")
	}
	if in.Backfire == 1 {
		v.get("backfire").expected("below 1, as the model assumes that a zealot radicalises less than one other node")
	}
	if v.get("max") != nil {
		in.Max = new(v.get("max").int(0, 0, graph.MaxNodes))
	}

	if !in.Add {
		in.Placement = readPlacement(v, m.Rule)
	} else if other := cmp.Or(v.get("place"), v.get("where")); other != nil && other.text != "random" {
		other.fail("%s chooses members to convert, and `mode: add` converts none; remove one of the two", other.name)
	}
	return in
}
