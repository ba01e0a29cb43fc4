package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// findBound returns NaN unless the model has a Rate, and each of its values can be shown to be a rate.
func (l *law) findBound() float64 {
	if l.model.Rate == nil {
		return math.NaN()
	}
	bound := 0.0
	for _, values := range l.spans() {
		for own := range l.model.Opinions {
			for to := range l.model.Opinions {
				if to == own {
					continue
				}
				values[expression.Own] = expression.SpanOf(float64(own))
				values[expression.To] = expression.SpanOf(float64(to))
				span := l.model.Rate.formula.Span(values)
				if !isRate(span.Low) || !isRate(span.High) {
					return math.NaN()
				}
				bound = max(bound, span.High)
			}
		}
	}
	return bound
}

// spans returns the ranges of the variables among the nodes that have sources, and among those that have none.
func (l *law) spans() (cases [][]expression.Span) {
	least, most, someHearNobody := math.Inf(1), 0.0, false
	for v := range int32(l.nodes) {
		total := l.network.totalWeight(v)
		if total == 0 {
			someHearNobody = true
			continue
		}
		least, most = min(least, total), max(most, total)
	}

	zeros := func() []expression.Span {
		values := make([]expression.Span, expression.FirstAttribute)
		for _, attribute := range l.attributes {
			values = append(values, expression.SpanOf(attribute...))
		}
		return values
	}
	if someHearNobody {
		cases = append(cases, zeros())
	}
	if most > 0 {
		areCounts := l.network.weights == nil
		values := zeros()
		values[expression.Heard] = expression.Span{High: most, Whole: areCounts}
		values[expression.Total] = expression.Span{Low: least, High: most, Whole: areCounts}
		values[expression.Share].High = 1
		values[expression.OwnShare].High = 1
		cases = append(cases, values)
	}
	return cases
}

// Survey is what can be told of a model's rates without simulating it.
type Survey struct {
	// MostRate bounds how often a node changes in a unit of time, on average over the nodes. It may be infinite.
	MostRate float64
	// Doubt describes a situation in which the model's Rate would stop a run, if one was found. No run may ever come to it.
	Doubt error
}

// Survey looks at the rates on the model's own graph. The model must be valid.
func (m Model) Survey() Survey {
	activity := 1.0
	if m.Activity != nil {
		activity = 0
		for _, a := range m.Activity {
			activity += a / float64(len(m.Activity))
		}
	}
	if m.Rate == nil {
		return Survey{MostRate: activity}
	}

	m = m.withDefaults()
	l := newLaw(&m, newNetwork(m.Graph), nil)
	if bound := l.bound(); !math.IsNaN(bound) {
		return Survey{MostRate: activity * max(1, bound*float64(m.Opinions-1))}
	}
	table, doubt := l.tryTable()
	if table == nil && doubt == nil {
		doubt = l.tryUnanimousSources()
	}
	return Survey{MostRate: math.Inf(1), Doubt: doubt}
}

// tryUnanimousSources evaluates the rates of the first nodes, with all their sources at each opinion.
func (l *law) tryUnanimousSources() error {
	const mostEvaluations = 1 << 22
	opinions := l.model.Opinions
	for v := range int32(min(l.nodes, mostEvaluations/(opinions*opinions*opinions))) {
		total := l.network.totalWeight(v)
		for own := range int8(opinions) {
			for theirs := range opinions {
				at := l.place(v, own)
				clear(at.heard)
				at.heard[theirs], at.total = total, total
				l.weigh(at)
			}
		}
	}
	return l.fault
}
