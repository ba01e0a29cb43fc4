package scenario

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Continuous is what a spec says of opinions that are numbers. Its JSON is part of a dataset's identity, as that of Spec is.
type Continuous struct {
	Rule   continuous.Rule `json:"rule"`
	Low    float64         `json:"low"`
	High   float64         `json:"high"`
	Values []float64       `json:"values"` // that the opinions of the Spec's groups and interventions stand for, from 1 on
	Noise  float64         `json:"noise,omitzero"`

	Initial  *Quantity `json:"initial,omitzero"` // nil for random or Even
	Even     bool      `json:"even,omitzero"`
	Meanings []Meaning `json:"meanings,omitzero"` // of the values of Initial's attribute; nil if those are the opinions

	Epsilon     *Quantity `json:"epsilon,omitzero"`
	Mu          float64   `json:"mu,omitzero"`
	Mutual      *bool     `json:"mutual,omitzero"` // nil if the graph decides
	Anchor      *Quantity `json:"anchor,omitzero"`
	Synchronous bool      `json:"synchronous,omitzero"`
	Move        *Move     `json:"move,omitzero"`
	Tolerance   float64   `json:"tolerance,omitzero"`
}

// Quantity is a number for all nodes, or else the attribute that gives each its own.
type Quantity struct {
	Number    float64  `json:"number,omitzero"`
	Attribute *Literal `json:"attribute,omitzero"`
}

// Move is the formula of the rule move.
type Move struct {
	Formula    string              `json:"formula"`
	Parameters map[string]any      `json:"parameters,omitzero"` // those that it uses
	Parsed     *continuous.Formula `json:"-"`
	Line       Line                `json:"-"`
}

// setContinuous makes the model of continuous opinions, all but its Cast and its initial opinions.
func (b *builder) setContinuous(whole *Spec) (err error) {
	spec := whole.Continuous
	m := &continuous.Model{
		Values: slices.Clone(spec.Values), Low: spec.Low, High: spec.High, Noise: spec.Noise,
		Rule: spec.Rule, Mu: spec.Mu, Synchronous: spec.Synchronous, Tolerance: spec.Tolerance,
		Mutual: spec.Rule.Meets() && !b.Model.Graph.Directed(),
	}
	b.Continuous = m
	if spec.Mutual != nil {
		m.Mutual = *spec.Mutual
	}

	m.Epsilon, err = b.nodes.quantity(spec.Epsilon, 0, math.Inf(1), "a bound is a distance, so make it at least 0")
	if err != nil {
		return err
	}
	m.Anchor, err = b.nodes.quantity(spec.Anchor, 0, 1, "an anchor is a share, so make it from 0 to 1")
	if err != nil {
		return err
	}
	if err := b.setFormula(spec.Move); err != nil {
		return err
	}
	return b.prepareOptimal(whole)
}

func (b *builder) setFormula(move *Move) (err error) {
	if move == nil {
		return nil
	}
	m := b.Continuous
	m.Formula, m.Attributes = move.Parsed, map[string][]float64{}
	for _, name := range m.Formula.Attributes() {
		m.Attributes[name], err = b.nodes.numberOfEach(Literal{Text: name, Line: move.Line + ": move"})
		if err != nil {
			return err
		}
	}
	return nil
}

// prepareOptimal refuses optimal zealots where no equations give them. It also sets the opinion of the kind 0, which backfire makes.
func (b *builder) prepareOptimal(spec *Spec) error {
	m, line := b.Continuous, spec.Lines[capability.Optimal]
	if !spec.placesOptimally() {
		return nil
	}
	m.Cast = b.Model
	if obstacle := theory.ContinuousObstacle(*m); obstacle != "" {
		return line.errorf("optimal placement needs exact means, and %s; use highest_degree", obstacle)
	}

	var farEnds []float64
	hasOutsiders := false
	for _, in := range spec.Interventions {
		if in.Placement.Place == Optimal && (hasOutsiders || len(slices.Compact(farEnds)) > 1) {
			return in.Line.errorf("optimal zealots are not known after outsiders, or after backfire at both ends of the range; use highest_degree")
		}
		hasOutsiders = hasOutsiders || in.Add
		if in.Backfire > 0 {
			farEnds = append(farEnds, m.FarEnd(m.Values[in.opinion()]))
			m.Values[0] = farEnds[0]
		}
	}
	return nil
}

// quantity returns nil for one that is not given. The remedy is for a node's value that lies outside the limits.
func (f nodeFinder) quantity(q *Quantity, least, most float64, remedy string) ([]float64, error) {
	switch {
	case q == nil:
		return nil, nil
	case q.Attribute == nil:
		return []float64{q.Number}, nil
	}
	values, err := f.numberOfEach(*q.Attribute)
	for v, x := range values {
		if x < least || x > most {
			return nil, q.Attribute.Line.errorf("node %q has %s = %g; %s", f.graph.Name(v), q.Attribute.Text, x, remedy)
		}
	}
	return values, err
}

// firstOpinions is called once the groups of zealots have their room. A node that is in one in every run needs no opinion.
func (b *builder) firstOpinions(spec *Continuous) ([]float64, error) {
	switch {
	case spec.Even:
		return evenlySpaced(b.Model.Graph.Len(), spec.Low, spec.High), nil
	case spec.Initial == nil:
		return nil, nil
	case spec.Initial.Attribute == nil:
		return []float64{spec.Initial.Number}, nil
	}

	attribute := *spec.Initial.Attribute
	opinions, err := b.numbersMeant(attribute, spec.Meanings)
	for v, opinion := range opinions {
		switch name := b.Model.Graph.Name(v); {
		case b.room.isTaken(v):
			opinions[v] = spec.Low
		case math.IsNaN(opinion):
			return nil, attribute.Line.errorf("node %q has no %s; give every node one, or start from another form of initial", name, attribute.Text)
		case opinion < spec.Low || opinion > spec.High:
			return nil, attribute.Line.errorf("node %q has %s = %g, which lies outside the range from %g to %g; "+
				"set `range` to hold it, or rescale the attribute", name, attribute.Text, opinion, spec.Low, spec.High)
		}
	}
	return opinions, err
}

// numbersMeant reads an attribute through its meanings, if it has any. It gives NaN for a node that lacks the attribute.
func (b *builder) numbersMeant(attribute Literal, meanings []Meaning) ([]float64, error) {
	if meanings == nil {
		numbers, err := b.nodes.numbers(attribute)
		if _, unknown := b.nodes.attribute(attribute); err != nil && unknown == nil {
			err = problem.New("%w, or map its values to opinions, as in `values: {left: 0, right: 1}`", err)
		}
		return numbers, err
	}

	g := b.Model.Graph
	key, err := b.nodes.attribute(attribute)
	if err != nil {
		return nil, err
	}
	numbers := slices.Repeat([]float64{math.NaN()}, g.Len())
	for v := range numbers {
		value, hasValue := g.Attribute(v, key)
		if !hasValue || b.room.isTaken(v) {
			continue
		}
		i := meaningOf(value, meanings)
		if i < 0 {
			return nil, attribute.Line.errorf("node %q has %s = %[3]q, which stands for no opinion; map it in `values`, as in `values: {%[3]q: 0.5}`",
				g.Name(v), attribute.Text, problem.Clip(value))
		}
		numbers[v] = meanings[i].Number
	}
	return numbers, nil
}

// evenlySpaced multiplies before it divides, so that whole numbers come out whole.
func evenlySpaced(count int, low, high float64) []float64 {
	numbers := make([]float64, count)
	for i := range numbers {
		numbers[i] = min(low+float64(float64(i)*(high-low))/float64(max(count-1, 1)), high)
	}
	numbers[count-1] = high
	return numbers
}
