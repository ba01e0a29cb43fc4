package config

import (
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// readDynamics reads the keys that say how a node changes, beside the rule, which m has.
func (l *loader) readDynamics(v *value, m *scenario.Spec) {
	if ties := v.get("ties"); ties.word("keep", "keep", "random") == "random" {
		m.RandomTies = m.Rule == "majority"
		l.effects.note("ties", ties, m.RandomTies, "add `rule: majority`")
	}
	readActivity(v.get("activity"), m)
	if update := v.get("update"); update.word("node", "node", "link", "invasion") != "node" {
		m.Update = update.text
		m.Lines[capability.Update] = scenario.Line(update.line)
	}

	m.Rewiring = l.readRewiring(v.get("rewiring"), m)

	for _, key := range []string{"rate", "parameters"} {
		if given := v.get(key); given != nil && (given.isScalar() || len(given.items) > 0) {
			l.effects.note(key, given, m.Rule == "rate", "add `rule: rate`")
		}
	}
	if m.Rule == "rate" {
		m.Rate = l.readRate(v, m.Opinions)
	}
}

func readActivity(v *value, m *scenario.Spec) {
	switch q := readQuantity(v, engine.MaxActivity); {
	case q == nil:
	case q.Attribute != nil:
		m.Activity = q.Attribute
	case q.Number != 1:
		m.CommonActivity = &q.Number
	}
}

func (l *loader) readRewiring(v *value, m *scenario.Spec) *scenario.Rewiring {
	if v == nil || v.tag == "!!null" {
		return nil
	}
	l.needRoom(v, capability.Rewiring)
	m.Lines[capability.Rewiring] = scenario.Line(v.line)
	if v.tag != "!!map" {
		v.expected("a mapping, as in {p: 0.3, to: same}")
	}
	v.only("p", "to")
	return &scenario.Rewiring{
		P:      v.need("p", "0.3").float(0, 0, 1),
		ToSame: v.need("to", "same").word("", "same", "random") == "same",
	}
}

func (l *loader) readRate(v *value, opinions int) *scenario.Rate {
	formula := v.get("rate")
	if formula == nil {
		v.get("rule").fail("the rule rate needs a formula; add one, as in `rate: \"share * (1 + to)\"`")
		return nil
	}
	given := v.get("parameters")
	parameters := readParameters(given)
	parsed, err := engine.ParseRate(formula.string(""), parameters, opinions)
	if err != nil {
		formula.fail("rate: %v", err)
	}
	if v.err() != nil {
		return nil
	}

	used := l.usedParameters(given, parameters, parsed.Parameters(), "rate")
	return &scenario.Rate{Formula: formula.text, Parameters: used, Parsed: parsed, Line: scenario.Line(formula.line)}
}

// usedParameters returns those of the parameters that a key's formula uses, or nil if there is none.
func (l *loader) usedParameters(given *value, parameters map[string]any, used []string, key string) map[string]any {
	for i := range len(parameters) {
		name := given.keys[i]
		l.effects.note("the parameter "+name.text, name, slices.Contains(used, name.text), "use it in the "+key)
		if !slices.Contains(used, name.text) {
			delete(parameters, name.text)
		}
	}
	if len(parameters) == 0 {
		return nil
	}
	return parameters
}

func readParameters(v *value) map[string]any {
	if v == nil || v.tag == "!!null" {
		return nil
	}
	if v.tag != "!!map" {
		v.expected("a mapping from names to numbers, as in {bias: 0.1}")
	}
	if len(v.keys) > maxParameters {
		v.fail("there are more than the limit of %d parameters; put some into a list", maxParameters)
	}
	parameters := map[string]any{}
	for i, name := range v.keys {
		parameters[name.text] = readParameter(v.items[i])
		if err := engine.CheckParameter(name.text, parameters[name.text]); err != nil {
			name.fail("%v", err)
		}
	}
	return parameters
}

func readParameter(v *value) any {
	switch {
	case v.tag != "!!seq":
		return v.anyNumber()
	case len(v.items) == 0 || v.items[0].tag != "!!seq":
		return v.numbers()
	}
	var matrix [][]float64
	for _, row := range v.items {
		matrix = append(matrix, row.numbers())
	}
	return matrix
}

func (v *value) anyNumber() float64 {
	x, ok := v.number()
	if !ok {
		v.expected("a number")
		return 0
	}
	return x
}

func (v *value) numbers() (all []float64) {
	for _, item := range v.list() {
		all = append(all, item.anyNumber())
	}
	return all
}

// effects finds the keys that no scenario heeds, as those are most likely mistakes. One that only some heed is shared.
type effects struct {
	heeded map[string]bool
	first  []idleKey
}

type idleKey struct {
	name, remedy string
	at           *value
}

func (e *effects) note(name string, at *value, heeded bool, remedy string) {
	if e.heeded == nil {
		e.heeded = map[string]bool{}
	}
	before, seen := e.heeded[name]
	if !seen {
		e.first = append(e.first, idleKey{name: name, remedy: remedy, at: at})
	}
	e.heeded[name] = before || heeded
}

func (e *effects) check() error {
	for _, key := range e.first {
		if !e.heeded[key.name] {
			return key.at.errorf("%s has no effect; %s, or remove it", key.name, key.remedy)
		}
	}
	return nil
}
