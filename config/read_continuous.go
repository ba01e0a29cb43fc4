package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// The keys and the rules that only one family of opinions has.
var (
	discreteKeys    = []string{"q", "ties", "rate", "published"}
	continuousKeys  = []string{"range", "epsilon", "mu", "mutual", "anchor", "move", "tolerance"}
	continuousRules = []string{
		string(continuous.Deffuant), string(continuous.HegselmannKrause), string(continuous.FriedkinJohnsen),
		string(continuous.DeGroot), string(continuous.Move),
	}
)

// isContinuous takes the whole spec of a scenario.
func isContinuous(v *value) bool {
	opinions := v.get("opinions")
	return opinions != nil && opinions.text == "continuous"
}

// refuseContinuousKeys is for a scenario of discrete opinions.
func refuseContinuousKeys(v *value) {
	if opinions := v.get("opinions"); opinions != nil && opinions.tag == "!!str" {
		opinions.expected(fmt.Sprintf("a whole number from 2 to %d, or continuous", engine.MaxOpinions))
	}
	if rule := v.get("rule"); rule != nil && slices.Contains(continuousRules, rule.text) {
		rule.fail("the rule %s is for opinions that are numbers; add `opinions: continuous`", rule.text)
	}
	for _, key := range continuousKeys {
		if given := v.get(key); given != nil {
			given.fail("%s is for opinions that are numbers; add `opinions: continuous`, or remove it", key)
		}
	}
}

func refuseDiscreteKeys(v *value) {
	if rule := v.get("rule"); rule != nil && slices.Contains(engine.Rules(), rule.text) {
		rule.fail("the rule %s is for discrete opinions; remove `opinions: continuous`, or use a rule such as deffuant", rule.text)
	}
	for _, key := range discreteKeys {
		if given := v.get(key); given != nil {
			given.fail("%s is for discrete opinions; remove it, or `opinions: continuous`", key)
		}
	}
}

// readContinuous reads all but the zealots and the interventions.
func (l *loader) readContinuous(v *value, m *scenario.Spec) {
	l.needRoom(v.get("opinions"), capability.Continuous)
	refuseDiscreteKeys(v)
	m.Rule, m.Opinions = "voter", 2 // for the casting, in which nobody moves
	readActivity(v.get("activity"), m)
	m.Rewiring = l.readRewiring(v.get("rewiring"), m)
	m.Lines[capability.Continuous] = cmp.Or(m.Lines[capability.Rewiring], scenario.Line(v.get("opinions").line))

	c := &scenario.Continuous{
		Rule:        continuous.Rule(v.get("rule").word(string(continuous.Deffuant), continuousRules...)),
		Noise:       v.get("noise").float(0, 0, 1),
		Synchronous: v.get("update").word("node", "node", "synchronous") == "synchronous",
		Values:      []float64{0},
	}
	m.Continuous = c
	c.Low, c.High = readRange(v.get("range"))
	readFirstOpinions(v.get("initial"), c)
	l.readRuleKeys(v, c)
}

// readRuleKeys reads the keys that only some rules heed. In a sweep of rules, each takes its own.
func (l *loader) readRuleKeys(v *value, c *scenario.Continuous) {
	heeded := func(key string, heeds bool, remedy string) *value {
		given := v.get(key)
		if given == nil || given.tag == "!!null" {
			return nil
		}
		l.effects.note(key, given, heeds, remedy)
		if !heeds {
			return nil
		}
		return given
	}

	isBounded := c.Rule == continuous.Deffuant || c.Rule == continuous.HegselmannKrause
	c.Epsilon = readQuantity(heeded("epsilon", isBounded, "use the rule deffuant or hegselmann_krause, or for a formula put it in parameters"), math.Inf(1))
	c.Anchor = readQuantity(heeded("anchor", c.Rule == continuous.FriedkinJohnsen, "use the rule friedkin_johnsen"), 1)
	if mu := heeded("mu", c.Rule == continuous.Deffuant, "use the rule deffuant, or for a formula put it in parameters"); c.Rule == continuous.Deffuant {
		c.Mu = mu.float(0.5, 0, 1)
	}
	if mutual := heeded("mutual", c.Rule.Meets(), "use the rule deffuant or move"); mutual != nil {
		c.Mutual = new(mutual.bool(false))
	}

	settles := v.get("until").text == "settled"
	if tolerance := heeded("tolerance", settles, "add `until: settled`"); settles {
		c.Tolerance = tolerance.float(1e-6, 0, c.High-c.Low)
	}

	formula := heeded("move", c.Rule == continuous.Move, "add `rule: move`")
	parameters := heeded("parameters", c.Rule == continuous.Move, "add `rule: move`")
	if c.Rule == continuous.Move {
		c.Move = l.readMove(cmp.Or(formula, v.need("move", `"own + 0.3 * (other - own)"`)), parameters)
	}
}

func (l *loader) readMove(formula, given *value) *scenario.Move {
	parameters := readParameters(given)
	parsed, err := continuous.ParseFormula(formula.string(""), parameters)
	if err != nil {
		formula.fail("move: %v", err)
	}
	if formula.err() != nil {
		return nil
	}
	used := l.usedParameters(given, parameters, parsed.Parameters(), "move")
	return &scenario.Move{Formula: formula.text, Parameters: used, Parsed: parsed, Line: scenario.Line(formula.line)}
}

func readRange(v *value) (low, high float64) {
	const widest = 1e15
	if v == nil {
		return 0, 1
	}
	if v.tag != "!!seq" || len(v.items) != 2 {
		v.expected("its two ends, as in [-1, 1]")
		return 0, 1
	}
	low, high = v.items[0].float(0, -widest, widest), v.items[1].float(0, -widest, widest)
	if low >= high {
		v.fail("the range [%g, %g] is empty; give its lower end first", low, high)
		return 0, 1
	}
	return low, high
}

// readQuantity reads a number from 0 to most, or an attribute. It returns nil for a key that is absent.
func readQuantity(v *value, most float64) *scenario.Quantity {
	switch {
	case v == nil:
		return nil
	case v.tag == "!!map":
		return &scenario.Quantity{Attribute: new(v.only("attribute").need("attribute", "NAME").literal())}
	}
	x, ok := v.number()
	if !ok || x < 0 || x > most {
		limits := "from 0 on"
		if !math.IsInf(most, 1) {
			limits = "from 0 to " + shortest(most)
		}
		v.expected("a number " + limits + ", or {attribute: NAME}")
	}
	return &scenario.Quantity{Number: x}
}

func readFirstOpinions(v *value, c *scenario.Continuous) {
	if v.isScalar() {
		if v.text != "random" && v.text != "even" {
			v.expected("random, even, {opinion: 0.5} or {attribute: leaning}")
		}
		c.Even = v.text == "even"
		return
	}

	form, values := v.only("opinion", "attribute", "values").oneOf("opinion", "attribute"), v.get("values")
	if form != "attribute" {
		c.Initial = &scenario.Quantity{Number: opinionIn(v.get("opinion"), c)}
		if values != nil {
			values.fail("values has no effect without attribute; add that key, or remove this one")
		}
		return
	}

	c.Initial = &scenario.Quantity{Attribute: new(v.get("attribute").literal())}
	if values == nil {
		return
	}
	if values.tag != "!!map" {
		values.expected("a mapping from the attribute's values to opinions, as in {l: 0, n: 0.5, c: 1}")
	}
	for _, i := range values.storedOrder() {
		c.Meanings = append(c.Meanings, scenario.Meaning{Value: values.keys[i].literal(), Number: opinionIn(values.items[i], c)})
	}
}

// opinionIn reads an opinion within the range. One that is absent is the range's upper end.
func opinionIn(v *value, c *scenario.Continuous) float64 {
	if v == nil {
		return c.High
	}
	x, ok := v.number()
	if !ok || x < c.Low || x > c.High {
		v.expected(fmt.Sprintf("a number from %s to %s, or set `range` to hold it", shortest(c.Low), shortest(c.High)))
	}
	return x
}

// kindOf reads the opinion of a group or an intervention, and returns its position among the model's values.
func kindOf(v *value, m *scenario.Spec) int {
	c := m.Continuous
	opinion := opinionIn(v.get("opinion"), c)
	if i := slices.Index(c.Values[1:], opinion); i >= 0 {
		return i + 1
	}
	if len(c.Values) == engine.MaxOpinions {
		v.fail("the zealots hold more than the limit of %d different opinions; "+
			"for more, use the rule friedkin_johnsen, and give them an anchor of 1", engine.MaxOpinions-1)
		return 1
	}
	c.Values = append(c.Values, opinion)
	m.Opinions = len(c.Values)
	return len(c.Values) - 1
}
