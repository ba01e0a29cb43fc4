package config

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

func (l *loader) readModel(v *value, until float64, sweepsRule bool) *scenario.Spec {
	m := &scenario.Spec{Paired: l.paired, Lines: map[string]scenario.Line{}}
	if isContinuous(v) {
		l.readContinuous(v, m)
	} else {
		l.readDiscrete(v, m, sweepsRule)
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
	if m.Continuous == nil {
		m.Initial = readInitial(v.get("initial"), m.Opinions)
	}

	for _, item := range limited(v.get("interventions")) {
		m.Interventions = append(m.Interventions, readIntervention(item, m, until))
	}
	slices.SortStableFunc(m.Interventions, func(a, b scenario.Intervention) int { return cmp.Compare(a.At, b.At) })
	return m
}

func (l *loader) readDiscrete(v *value, m *scenario.Spec, sweepsRule bool) {
	refuseContinuousKeys(v)
	m.Opinions = v.get("opinions").int(2, 2, engine.MaxOpinions)
	m.Noise = v.get("noise").float(0, 0, 1)
	m.Rule = v.get("rule").word("voter", engine.Rules()...)
	m.Q = v.get("q").int(2, 1, 1000)
	if q := v.get("q"); q != nil && m.Rule != "q_voter" && !sweepsRule {
		q.fail("q has no effect under the rule %s; add `rule: q_voter`, or remove q", m.Rule)
	}
	if m.Rule == "q_voter" && m.Q == 1 {
		m.Rule = "voter"
	}
	l.readDynamics(v, m)
}

// readZealotry reads the opinion and the stubbornness of a group or an intervention.
func readZealotry(v *value, m *scenario.Spec) (opinion int, stubbornness float64) {
	stubbornness = v.get("stubbornness").float(1, 0, 1)
	if m.Continuous == nil {
		return v.get("opinion").int(1, 0, m.Opinions-1), stubbornness
	}
	if stubbornness > 0 && stubbornness < 1 {
		m.Lines[capability.Partial] = scenario.Line(v.line)
		m.Lines[capability.Continuous] = scenario.Line(v.line)
	}
	return kindOf(v, m), stubbornness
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
	v.need("opinion", "1")
	group := scenario.Group{Line: scenario.Line(v.line)}
	group.Opinion, group.Stubbornness = readZealotry(v, m)
	group.Count = v.get("count").int(0, 0, 1<<40)
	group.Share = v.get("share").float(0, 0, 1)
	group.Nodes, group.Placement = readChoice(v, m)
	return group
}

// readChoice reads whom a group or an intervention takes: named nodes, or else those of a placement.
func readChoice(v *value, m *scenario.Spec) ([]scenario.Literal, scenario.Placement) {
	if v.get("nodes") == nil {
		p := readPlace(v.get("place"), m)
		p.Where = readWhere(v.get("where"))
		return nil, p
	}
	if other := cmp.Or(v.get("place"), v.get("where")); other != nil {
		other.fail("%s has no effect on named nodes; remove it, or use count in place of nodes", other.name)
	}
	return literals(v.get("nodes").list()), scenario.Placement{}
}

func readPlace(v *value, m *scenario.Spec) (p scenario.Placement) {
	if v != nil && v.tag == "!!map" {
		p.Highest = new(v.only("highest").need("highest", "followers").literal())
		return p
	}
	place := v.word("random", "random", scenario.HighestDegree, scenario.LowestDegree, scenario.PageRank, scenario.Optimal)
	if place == scenario.Optimal {
		m.Lines[capability.Optimal] = scenario.Line(v.line)
	}
	if place != "random" {
		p.Place = place
	}
	return p
}

func readWhere(where *value) []scenario.Condition {
	if where == nil {
		return nil
	}
	if where.tag != "!!map" {
		where.expected("a mapping from an attribute to a value, as in {leaning: left}")
	}
	conditions := []scenario.Condition{}
	for _, i := range where.storedOrder() {
		values := []*value{where.items[i]}
		if where.items[i].tag == "!!seq" {
			values = where.items[i].items
		}
		conditions = append(conditions, scenario.Condition{Attribute: where.keys[i].literal(), Values: literals(values)})
	}
	return conditions
}

func readInitial(v *value, opinions int) (initial scenario.Initial) {
	if v.isScalar() {
		if v.text != "random" {
			v.expected("random, {opinion: 0}, {n1: 10}, {share: 0.3} or {attribute: leaning}")
		}
		return initial
	}
	form := v.only("opinion", "n1", "share", "attribute", "values").oneOf("opinion", "n1", "share", "attribute")
	if values := v.get("values"); values != nil && form != "attribute" {
		values.fail("values has no effect without attribute; add that key, or remove this one")
	}
	initial.Line = scenario.Line(v.line)
	switch form {
	case "opinion":
		initial.Opinion = new(v.get("opinion").int(0, 0, opinions-1))
	case "n1":
		initial.N1 = new(v.get("n1").int(0, 0, 1<<40))
	case "share":
		initial.Share = new(v.get("share").float(0, 0, 1))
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

// tryOpinion returns the fault of a value that is no opinion, and does not count it against the spec.
func tryOpinion(v *value, opinions int) (int, error) {
	apart := *v
	apart.fault = new(error)
	opinion := apart.int(0, 0, opinions-1)
	return opinion, apart.err()
}

func readIntervention(v *value, m *scenario.Spec, until float64) scenario.Intervention {
	v.only("at", "target", "count", "backfire", "mode", "max", "place", "where", "nodes", "opinion", "stubbornness", "until")
	in := scenario.Intervention{
		At:       v.need("at", "50").float(0, 0, until),
		Add:      v.get("mode").word("convert", "convert", "add") == "add",
		Count:    v.get("count").int(0, 0, graph.MaxNodes),
		Target:   v.get("target").float(0, 0, 1),
		Backfire: v.get("backfire").float(0, 0, 1),
		Line:     scenario.Line(v.line),
	}
	if target := v.get("target"); target != nil && m.Continuous != nil {
		target.fail("target is a share of one opinion, which continuous opinions lack; give a count, as `zealot control --target` finds it")
	}
	if v.oneOf("target", "count", "nodes") == "target" && (in.Target == 0 || in.Target == 1) {
		v.get("target").expected("a share strictly between 0 and 1")
	}
	if in.Backfire == 1 {
		v.get("backfire").expected("below 1, as the model assumes that a zealot radicalises less than one other node")
	}
	if v.get("max") != nil {
		in.Max = new(v.get("max").int(0, 0, graph.MaxNodes))
	}

	opinion, stubbornness := readZealotry(v, m)
	if opinion != 1 {
		in.Opinion = &opinion
	}
	if stubbornness != 1 {
		in.Stubbornness = &stubbornness
	}
	if end := v.get("until"); end != nil {
		in.Until = end.anyNumber()
		if in.Until <= in.At || in.Until > until {
			end.expected(fmt.Sprintf("a time after the intervention's start at %g, and at most the run's end at %g", in.At, until))
		}
	}

	if !in.Add {
		in.Nodes, in.Placement = readChoice(v, m)
	} else if other := cmp.Or(v.get("nodes"), v.get("where"), v.get("place")); other != nil && other.text != "random" {
		other.fail("%s chooses members to convert, and `mode: add` converts none; remove one of the two", other.name)
	}
	return in
}
