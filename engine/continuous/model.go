// Package continuous simulates opinions that are numbers: averaging and bounded confidence, with zealots.
//
// As in package engine, a run is a function of its model, seed, scenario name and number alone, and is the same on every CPU. All
// that decides a move, the order of every sum included, belongs to engine 3 and is frozen with it.
package continuous

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// Rule says what a node does at a ring. docs/continuous.md has the details.
type Rule string

// The rules. Under the first two a node meets one source, and under the others it averages over all.
const (
	Deffuant         Rule = "deffuant"
	Move             Rule = "move"
	HegselmannKrause Rule = "hegselmann_krause"
	FriedkinJohnsen  Rule = "friedkin_johnsen"
	DeGroot          Rule = "degroot"
)

// Meets reports whether a node draws one source at a ring.
func (r Rule) Meets() bool { return r == Deffuant || r == Move }

// Model describes a process. Package config makes one from a spec, and Validate checks one that was made by hand.
type Model struct {
	// Cast gives the Graph, Until, Activity, Contacts and Paired, and says who is a zealot when. Its opinions are positions in Values, from 1 on.
	Cast   engine.Model
	Values []float64

	Low, High float64   // the range of the opinions
	Initial   []float64 // one for each node, or a single one for all; nil draws them uniformly
	Noise     float64   // the chance that a ring gives a uniform opinion

	Rule        Rule
	Epsilon     []float64 // each node's bound of confidence, or one for all; nil for none
	Mu          float64   // under Deffuant, how much of the way a node moves
	Mutual      bool      // at a meeting, the source moves too
	Anchor      []float64 // under FriedkinJohnsen, like Epsilon; nil for 1 / (1 + the weight of the node's sources)
	Synchronous bool      // all nodes average at once, at each whole time
	Formula     *Formula  // under Move
	Attributes  map[string][]float64

	// With StopWhenSettled a run ends at the first whole time, after all interventions, at which no ring could move a node by more
	// than Tolerance.
	StopWhenSettled bool
	Tolerance       float64
}

// Formula gives a node's opinion after a meeting. Goroutines may share it.
type Formula struct{ expression *expression.Expression }

// ParseFormula checks the formula of the rule Move. Its parameters are as for engine.ParseRate.
func ParseFormula(source string, parameters map[string]any) (*Formula, error) {
	parsed, err := expression.ParseMove(source, parameters)
	if err != nil {
		return nil, err
	}
	return &Formula{parsed}, parsed.Ambiguity
}

// Attributes returns the NAME of each node.NAME in the formula.
func (f *Formula) Attributes() []string { return slices.Clone(f.expression.Attributes) }

// Parameters returns the names of the parameters that the formula uses.
func (f *Formula) Parameters() []string { return slices.Clone(f.expression.Parameters) }

// FarEnd returns the end of the range that is furthest from an opinion. From the middle, that is the low one.
func (m Model) FarEnd(opinion float64) float64 {
	if opinion-m.Low >= m.High-opinion {
		return m.Low
	}
	return m.High
}

// OpinionOf returns that of the zealots that a turn of the Cast's schedule makes.
func (m Model) OpinionOf(turn engine.Turn) float64 {
	if turn.Cause != engine.Backfire {
		return m.Values[turn.Opinion]
	}
	own := 1
	if given := m.Cast.Interventions[turn.Intervention].Opinion; given != nil {
		own = *given
	}
	return m.FarEnd(m.Values[own])
}

// LastingZealots returns the opinions of the zealots that are there at the end, and how many hold each. An opinion may occur twice.
func (m Model) LastingZealots() (opinions []float64, counts []int) {
	for _, group := range m.Cast.Zealots {
		if group.Stubbornness > 0 {
			opinions, counts = append(opinions, m.Values[group.Opinion]), append(counts, group.Count)
		}
	}
	for _, turn := range m.Cast.Schedule() {
		if turn.Stubbornness > 0 && !turn.Temporary {
			opinions, counts = append(opinions, m.OpinionOf(turn)), append(counts, turn.Count)
		}
	}
	return opinions, counts
}

func (m Model) hasInstants() bool { return m.Cast.Contacts != nil && !m.Cast.Contacts.List.HasSpells() }

// dependsOnTime reports whether the same meeting can end otherwise later.
func (m Model) dependsOnTime() bool { return m.Formula != nil && m.Formula.expression.Uses.Time }

// Validate returns the first thing that keeps m from being simulated.
func (m Model) Validate() error {
	if err := m.Cast.Validate(); err != nil {
		return fmt.Errorf("in the model's Cast, %w", err)
	}
	for _, check := range []func() error{m.validateNumbers, m.validateRule, m.validateZealots} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// fits reports whether values are nil, one for all nodes or one for each, and lie between two limits.
func (m Model) fits(values []float64, least, most float64) bool {
	isOutside := func(x float64) bool { return !(x >= least && x <= most) }
	return (values == nil || len(values) == 1 || len(values) == m.Cast.Graph.Len()) && !slices.ContainsFunc(values, isOutside)
}

func (m Model) validateNumbers() error {
	const widest = 1e100 // so that no sum of squares overflows
	switch {
	case !(m.Low < m.High && m.Low >= -widest && m.High <= widest):
		return fmt.Errorf("the model's range is from %g to %g; put Low below High", m.Low, m.High)
	case !m.fits(m.Initial, m.Low, m.High):
		return errors.New("the model's Initial does not fit; give one opinion within the range for all nodes, or one for each")
	case !m.fits(m.Epsilon, 0, math.Inf(1)):
		return errors.New("the model's Epsilon does not fit; give one number from 0 on for all nodes, or one for each")
	case !m.fits(m.Anchor, 0, 1):
		return errors.New("the model's Anchor does not fit; give one number from 0 to 1 for all nodes, or one for each")
	case !m.fits([]float64{m.Mu}, 0, 1) || !m.fits([]float64{m.Noise}, 0, 1) || !(m.Tolerance >= 0):
		return errors.New("the model's Mu and Noise must be from 0 to 1, and its Tolerance from 0 on")
	}
	return nil
}

func (m Model) validateRule() error {
	switch {
	case !slices.Contains([]Rule{Deffuant, Move, HegselmannKrause, FriedkinJohnsen, DeGroot}, m.Rule):
		return fmt.Errorf("the model's Rule is %q; use one of the package's constants", m.Rule)
	case (m.Rule == Move) != (m.Formula != nil):
		return errors.New("the model needs both the Rule Move and a Formula, or neither; make one with ParseFormula")
	case m.Synchronous && m.Rule.Meets():
		return fmt.Errorf("`update: synchronous` does not combine with the rule %s, under which nodes meet in pairs; remove one of the two", m.Rule)
	case m.Synchronous && m.Cast.Activity != nil:
		return errors.New("`update: synchronous` does not combine with activity, as it has no clocks; remove one of the two")
	case m.hasInstants() && !m.Rule.Meets():
		return fmt.Errorf("a list of instants does not combine with the rule %s: at an instant a node hears only one other; "+
			"give the contacts a `duration`, or use the rule deffuant or move", m.Rule)
	case m.StopWhenSettled && m.Cast.Contacts != nil:
		return errors.New("`until: settled` does not combine with contacts, of which any later one may move a node; remove until")
	case m.StopWhenSettled && m.Noise > 0:
		return errors.New("`until: settled` does not combine with noise, under which no run settles; give until a time")
	case m.StopWhenSettled && m.dependsOnTime():
		return errors.New("`until: settled` does not combine with t in a formula, which may move a node at any later time; give until a time")
	case m.Formula == nil:
		return nil
	}
	for _, name := range m.Formula.expression.Attributes {
		if values := m.Attributes[name]; values == nil || !m.fits(values, -math.MaxFloat64, math.MaxFloat64) {
			return fmt.Errorf("the model's Formula uses node.%s; give each node a finite number in Attributes[%[1]q]", name)
		}
	}
	return nil
}

func (m Model) validateZealots() error {
	kinds := slices.Clone(m.Cast.Zealots)
	for _, turn := range m.Cast.Schedule() {
		if turn.Cause == engine.Convert || turn.Cause == engine.Add {
			kinds = append(kinds, engine.Group{Opinion: turn.Opinion, Stubbornness: turn.Stubbornness})
		}
	}
	for _, kind := range kinds {
		switch {
		case kind.Stubbornness != 0 && kind.Stubbornness != 1:
			return errors.New("the model has partial zealots, which continuous opinions lack; give them a stubbornness of 0 or 1")
		case kind.Opinion < 1 || kind.Opinion >= len(m.Values) || !m.fits(m.Values[kind.Opinion:][:1], m.Low, m.High):
			return fmt.Errorf("the model has zealots of opinion %d; give it a number within the range at that position of Values", kind.Opinion)
		}
	}
	return nil
}
