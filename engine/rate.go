package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/internal/expression"
)

func init() { rules["rate"] = rateRule{} }

// mostRate leaves room for the sum of all nodes' rates.
const mostRate = 1e200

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

// rateRule takes a node's rate of moving to each opinion from the model's formula.
type rateRule struct{}

func (rateRule) chances(m *Model, at *situation, p []float64) {
	for to := range p {
		if to != int(at.own) {
			p[to] = m.Rate.towards(to, at)
		}
	}
}

func (r *Rate) towards(to int, at *situation) float64 {
	values := at.values
	values[expression.Own] = float64(at.own)
	values[expression.To] = float64(to)
	values[expression.Heard] = at.heard[to]
	values[expression.Total] = at.total
	values[expression.Share] = at.share(to)
	values[expression.OwnShare] = at.share(int(at.own))
	return r.formula.Value(values)
}

func isRate(x float64) bool { return x >= 0 && x <= mostRate }

// explain describes a value of the formula that no rate can have.
func (r *Rate) explain(to int, at *situation, nodeName string) error {
	value := r.towards(to, at)
	var given []string
	for i, name := range expression.Variables {
		given = append(given, fmt.Sprintf("%s = %g", name, at.values[i]))
	}
	for i, name := range r.formula.Attributes {
		given = append(given, fmt.Sprintf("node.%s = %g", name, at.values[expression.FirstAttribute+i]))
	}

	remedy := "a rate cannot be negative, so change the formula or put it in max(0, ...)"
	switch {
	case math.IsNaN(value):
		remedy = r.formula.WhyUndefined(at.values) + ", so give that case a value of its own with ? :"
	case value > 0:
		remedy = fmt.Sprintf("a rate cannot be above %g, so give that case a value of its own with ? : or min", mostRate)
	}
	return fmt.Errorf("the rate is %g for node %q with %s; %s", value, nodeName, strings.Join(given, ", "), remedy)
}
