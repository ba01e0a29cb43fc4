package law

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// findBound returns NaN unless the model has a Rate, and each of its values can be shown to be a rate.
func (l *Law) findBound() float64 {
	if l.Model.Rate == nil {
		return math.NaN()
	}
	bound := 0.0
	for _, values := range l.spans() {
		for own := range l.Model.Opinions {
			for to := range l.Model.Opinions {
				if to == own {
					continue
				}
				values[expression.Own] = expression.SpanOf(float64(own))
				values[expression.To] = expression.SpanOf(float64(to))
				span := l.Model.Rate.Span(values)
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
func (l *Law) spans() (cases [][]expression.Span) {
	least, most, someHearNobody := math.Inf(1), 0.0, false
	for v := range int32(l.Nodes) {
		total := l.Network.TotalWeight(v)
		if total == 0 {
			someHearNobody = true
			continue
		}
		least, most = min(least, total), max(most, total)
	}

	zeros := func() []expression.Span {
		values := make([]expression.Span, expression.FirstAttribute)
		for _, attribute := range l.Attributes {
			values = append(values, expression.SpanOf(attribute...))
		}
		return values
	}
	if someHearNobody {
		cases = append(cases, zeros())
	}
	if most > 0 {
		areCounts := l.Network.Weights == nil
		values := zeros()
		values[expression.Heard] = expression.Span{High: most, Whole: areCounts}
		values[expression.Total] = expression.Span{Low: least, High: most, Whole: areCounts}
		values[expression.Share].High = 1
		values[expression.OwnShare].High = 1
		cases = append(cases, values)
	}
	return cases
}

// TryUnanimousSources evaluates the rates of the first nodes, with all their sources at each opinion.
func (l *Law) TryUnanimousSources() error {
	const mostEvaluations = 1 << 22
	opinions := l.Model.Opinions
	for v := range int32(min(l.Nodes, mostEvaluations/(opinions*opinions*opinions))) {
		total := l.Network.TotalWeight(v)
		for own := range int8(opinions) {
			for theirs := range opinions {
				at := l.place(v, own)
				clear(at.Heard)
				at.Heard[theirs], at.total = total, total
				l.Weigh(at)
			}
		}
	}
	return l.Fault
}
