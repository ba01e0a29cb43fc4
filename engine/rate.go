package engine

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// Rate is the formula of the rule "rate", which docs/model.md describes. Goroutines may share it.
type Rate struct{ formula *expression.Expression }

// ParseRate checks a formula for a model with so many opinions. Each parameter is a float64, a []float64 or a [][]float64,
// and must not be changed afterwards. An error names the column of the mistake.
func ParseRate(formula string, parameters map[string]any, opinions int) (*Rate, error) {
	parsed, err := expression.Parse(formula, parameters, opinions)
	if err != nil {
		return nil, err
	}
	return &Rate{parsed}, nil
}

// CheckParameter says why ParseRate would refuse a parameter.
func CheckParameter(name string, value any) error { return expression.CheckParameter(name, value) }

// Attributes returns the NAME of each node.NAME in the formula, and where it first stands, as in "column 7".
func (r *Rate) Attributes() (names, places []string) {
	return slices.Clone(r.formula.Attributes), slices.Clone(r.formula.Places)
}

// Parameters returns the names of the parameters that the formula uses.
func (r *Rate) Parameters() []string { return slices.Clone(r.formula.Parameters) }

// Warnings returns what in the formula may not mean what its author thinks.
func (r *Rate) Warnings() []string { return slices.Clone(r.formula.Warnings) }

// Ambiguity says where the formula needs brackets, as `not share > 0.5` and `a == b == c` do, or returns nil. Only engine 2 runs
// such a formula.
func (r *Rate) Ambiguity() error { return r.formula.Ambiguity }
