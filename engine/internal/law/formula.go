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
	at.describe()
	for to := range p {
		if to != int(at.own) {
			p[to] = m.Rate.Value(at.aim(to))
		}
	}
}

// describe sets the variables that are the same for every move.
func (at *Situation) describe() {
	at.values[expression.Own] = float64(at.own)
	at.values[expression.Total] = at.total
	at.values[expression.OwnShare] = at.share(int(at.own))
	if at.uses.Shares {
		for opinion := range at.Heard {
			at.values[expression.Shares+opinion] = at.share(opinion)
		}
	}
}

// aim sets the other variables for a move to an opinion, and returns them all.
func (at *Situation) aim(to int) []float64 {
	at.values[expression.To] = float64(to)
	at.values[expression.Heard] = at.Heard[to]
	at.values[expression.Share] = at.share(to)
	return at.values
}

// Towards returns the rate of a move to an opinion under the model's formula, without guard and activity. It notes a Fault if
// the formula's value is no rate.
func (l *Law) Towards(to int, at *Situation) float64 {
	at.describe()
	value := l.Model.Rate.Value(at.aim(to))
	if !isRate(value) {
		l.refuse(to, at)
		value = 0
	}
	return float64(l.Pull(at.Node)*value) + l.Noise
}

func isRate(x float64) bool { return x >= 0 && x <= mostRate }

// explain describes a value of the formula that no rate can have.
func explain(formula *expression.Expression, to int, at *Situation, nodeName string) error {
	value := formula.Value(at.aim(to))
	var given []string
	for i, name := range expression.Variables {
		given = append(given, fmt.Sprintf("%s = %g", name, at.values[i]))
	}
	given = append(given, at.laterValues()...)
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

// laterValues spells out those of the later variables that the formula uses.
func (at *Situation) laterValues() (given []string) {
	opinions := len(at.Heard)
	for _, v := range []struct {
		name  string
		used  bool
		value any
	}{
		{"t", at.uses.Time, at.values[expression.Time]},
		{"age", at.uses.Age, at.values[expression.Age]},
		{"degree", at.uses.Degree, at.values[expression.Degree]},
		{"shares", at.uses.Shares, at.values[expression.Shares:][:opinions]},
		{"overall", at.uses.Overall, at.values[expression.Overall:][:opinions]},
	} {
		if v.used {
			given = append(given, fmt.Sprintf("%s = %g", v.name, v.value))
		}
	}
	return given
}
