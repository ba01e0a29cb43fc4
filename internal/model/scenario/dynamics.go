package scenario

import (
	"errors"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// setDynamics gives the model what its rates depend on.
func (b *builder) setDynamics(spec *Spec) error {
	b.Model.Paired = spec.Paired
	b.Model.RandomTies = spec.RandomTies
	b.Model.Update = engine.Update(spec.Update)
	if r := spec.Rewiring; r != nil {
		b.Model.Rewiring = &engine.Rewiring{P: r.P, ToSame: r.ToSame}
	}
	if spec.Activity != nil {
		if err := b.setActivity(*spec.Activity); err != nil {
			return err
		}
	}
	if spec.CommonActivity != nil {
		b.Model.Activity = slices.Repeat([]float64{*spec.CommonActivity}, b.Nodes)
	}
	if spec.Contacts != nil {
		b.setContacts(spec)
	}
	if spec.Rate == nil {
		return nil
	}

	b.Model.Rate = spec.Rate.Parsed
	if err := b.Model.Rate.Ambiguity(); err != nil {
		if b.Model.Version >= SoundEngine {
			return spec.Rate.Line.errorf("rate: %v", err)
		}
		b.warn(spec.Rate.Line, "rate: %v. Engine %d goes on reading it as it always has", err, b.Model.Version)
	}
	for _, warning := range b.Model.Rate.Warnings() {
		b.warn(spec.Rate.Line, "rate: %s", warning)
	}
	b.Model.Attributes = map[string][]float64{}
	names, places := b.Model.Rate.Attributes()
	for i, name := range names {
		values, err := b.nodes.numberOfEach(Literal{Text: name, Line: spec.Rate.Line + Line(": rate: "+places[i])})
		if err != nil {
			return err
		}
		b.Model.Attributes[name] = values
	}
	return nil
}

func (b *builder) setContacts(spec *Spec) {
	if spec.placesOptimally() {
		b.warn(spec.Lines[capability.Optimal], "optimal goes by the equilibrium of the aggregated network; "+
			"`zealot control --budget K --within T --nodes` finds the nodes for this very sequence")
	}
	b.Model.Contacts = spec.Contacts.Play(b.circumstances.Contacts)
}

// checkCombination refuses features that do not combine. It takes the model before its zealots are placed, which can take long.
func (b *builder) checkCombination(spec *Spec) error {
	features := capability.Set(b.Model.Features()).
		Add(capability.Optimal, spec.placesOptimally()).
		Add(capability.Continuous, spec.Continuous != nil).
		Add(capability.Contacts, spec.Contacts != nil).
		Add(capability.Partial, spec.Lines[capability.Partial] != "").
		Add(capability.Outsiders, slices.ContainsFunc(spec.Interventions, func(in Intervention) bool { return in.Add }))

	if conflict, found := errors.AsType[*capability.Conflict](features.Check()); found {
		return spec.Lines[conflict.Feature].errorf("%v", conflict)
	}
	return nil
}

func (spec *Spec) placesOptimally() bool {
	return slices.ContainsFunc(spec.Zealots, func(g Group) bool { return g.Placement.Place == Optimal }) ||
		slices.ContainsFunc(spec.Interventions, func(in Intervention) bool { return in.Placement.Place == Optimal })
}

// warnOfOldRanks tells of an intervention that goes by a network which will have changed by its time.
func (b *builder) warnOfOldRanks(in Intervention) {
	if r := b.Model.Rewiring; r != nil && r.P > 0 && in.At > 0 && in.Placement.Place != "" {
		b.warn(in.Line, "%s goes by the network at time 0, not as it has been rewired by then", in.Placement.Place)
	}
}

func (b *builder) setActivity(attribute Literal) (err error) {
	b.Model.Activity, err = b.nodes.numberOfEach(attribute)
	for v, activity := range b.Model.Activity {
		if activity < 0 || activity > engine.MaxActivity {
			return attribute.Line.errorf("node %q has %s = %g; an activity is the rate of a clock, so make it from 0 to %g",
				b.Model.Graph.Name(v), attribute.Text, activity, engine.MaxActivity)
		}
	}
	return err
}

// numberOfEach is numbers for an attribute that every node must have.
func (f nodeFinder) numberOfEach(attribute Literal) ([]float64, error) {
	values, err := f.numbers(attribute)
	for v, value := range values {
		if math.IsNaN(value) {
			return nil, attribute.Line.errorf("node %q has no %s; give every node a number", f.graph.Name(v), attribute.Text)
		}
	}
	return values, err
}

// numbers reads an attribute of every node, and gives NaN for one that lacks it. A truth value counts as 1 or 0.
func (f nodeFinder) numbers(attribute Literal) ([]float64, error) {
	key, err := f.attribute(attribute)
	if err != nil {
		return nil, err
	}
	decimalMark := DecimalMark(f.valuesOf(key))
	values := make([]float64, f.graph.Len())
	for v := range values {
		text, ok := f.graph.Attribute(v, key)
		if !ok {
			values[v] = math.NaN()
			continue
		}
		values[v], ok = parseNumber(text, decimalMark)
		if !ok {
			return nil, attribute.Line.errorf("node %q has %s = %q, which is no number, or not plainly one; "+
				"write all its values with a decimal point, and without marks for thousands",
				f.graph.Name(v), attribute.Text, problem.Clip(text))
		}
	}
	return values, nil
}

// withDecimalComma matches the numbers whose comma cannot be a mark for thousands, as that of 1,250 could.
var withDecimalComma = regexp.MustCompile(`^[-+]?(0,\d+|\d{4,},\d+|\d+,(\d{1,2}|\d{4,}))([eE][-+]?\d+)?$`)

// DecimalMark returns "," if one of a column's values plainly has a decimal comma, and else ".".
func DecimalMark(column iter.Seq[string]) string {
	for text := range column {
		if strings.Contains(text, ",") && withDecimalComma.MatchString(text) {
			return ","
		}
	}
	return "."
}

func parseNumber(text, decimalMark string) (x float64, ok bool) {
	switch text = strings.TrimSpace(text); strings.ToLower(text) {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	if decimalMark != "." && strings.Contains(text, ".") {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(text, decimalMark, ".", 1), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}
