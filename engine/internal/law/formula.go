package law

import (
	"fmt"
	"math"
	"strings"

	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

func init() { Rules["rate"] = rateRule{} }

// mostRate leaves room for the sum of all nodes' rates.
const mostRate = 1e200

// rateRule takes a node's rate of moving to each opinion from the model's formula.
type rateRule struct{}

func (rateRule) chances(m *process.Model, at *Situation, p []float64) {
	for to := range p {
		if to != int(at.own) {
			p[to] = Towards(m.Rate, to, at)
		}
	}
}

// Towards returns the value of a formula for a move to an opinion.
func Towards(formula *expression.Expression, to int, at *Situation) float64 {
	values := at.values
	values[expression.Own] = float64(at.own)
	values[expression.To] = float64(to)
	values[expression.Heard] = at.Heard[to]
	values[expression.Total] = at.total
	values[expression.Share] = at.share(to)
	values[expression.OwnShare] = at.share(int(at.own))
	return formula.Value(values)
}

func isRate(x float64) bool { return x >= 0 && x <= mostRate }

// explain describes a value of the formula that no rate can have.
func explain(formula *expression.Expression, to int, at *Situation, nodeName string) error {
	value := Towards(formula, to, at)
	var given []string
	for i, name := range expression.Variables {
		given = append(given, fmt.Sprintf("%s = %g", name, at.values[i]))
	}
	for i, name := range formula.Attributes {
		given = append(given, fmt.Sprintf("node.%s = %g", name, at.values[expression.FirstAttribute+i]))
	}

	remedy := "a rate cannot be negative, so change the formula or put it in max(0, ...)"
	switch {
	case math.IsNaN(value):
		remedy = formula.WhyUndefined(at.values) + ", so give that case a value of its own with ? :"
	case value > 0:
		remedy = fmt.Sprintf("a rate cannot be above %g, so give that case a value of its own with ? : or min", mostRate)
	}
	return fmt.Errorf("the rate is %g for node %q with %s; %s", value, nodeName, strings.Join(given, ", "), remedy)
}
