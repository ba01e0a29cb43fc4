package law

import (
	"iter"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// findBound returns NaN unless the model has a Rate, and each of its values can be shown to be a rate.
func (l *Law) findBound() float64 {
	if l.Model.Rate == nil {
		return math.NaN()
	}
	return l.boundIn(l.spans())
}

func (l *Law) boundIn(cases [][]expression.Span) (bound float64) {
	for values := range l.moves(cases) {
		span := l.Model.Rate.Span(values)
		if !isRate(span.Low) || !isRate(span.High) {
			return math.NaN()
		}
		bound = max(bound, span.High)
	}
	return bound
}

// moves yields each case once for every pair of an own opinion and another.
func (l *Law) moves(cases [][]expression.Span) iter.Seq[[]expression.Span] {
	return func(yield func([]expression.Span) bool) {
		opinions := l.Model.Opinions
		for _, values := range cases {
			for pair := range opinions * opinions {
				own, to := pair/opinions, pair%opinions
				values[expression.Own] = expression.SpanOf(float64(own))
				values[expression.To] = expression.SpanOf(float64(to))
				if own != to && !yield(values) {
					return
				}
			}
		}
	}
}

// spans returns the ranges of the variables during a run, among the nodes that have no sources, and among those that have some.
func (l *Law) spans() (cases [][]expression.Span) {
	least, most, someHearNobody := math.Inf(1), 0.0, false
	degrees := expression.Span{Low: math.Inf(1), Whole: true}
	for v := range int32(l.Nodes) {
		total := l.Network.TotalWeight(v)
		if total == 0 {
			someHearNobody = true
			continue
		}
		least, most = min(least, total), max(most, total)
		degree := float64(l.Network.Clock(int(v)).Degree)
		degrees.Low, degrees.High = min(degrees.Low, degree), max(degrees.High, degree)
	}
	if l.Model.HasSpells() {
		least, most, someHearNobody = 1, float64(l.Network.Widest), true
		degrees.Low, degrees.High = least, most
	}

	zeros := func() []expression.Span {
		values := make([]expression.Span, expression.FirstAttribute)
		values[expression.Time].High = l.Model.Until
		values[expression.Age].High = l.Model.Until
		for opinion := range l.Model.Opinions {
			values[expression.Overall+opinion].High = 1
		}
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
		values[expression.Degree] = degrees
		for opinion := range l.Model.Opinions {
			values[expression.Shares+opinion].High = 1
		}
		cases = append(cases, values)
	}
	return cases
}

// TryUnanimousSources evaluates the rates of the first nodes, with all their sources at each opinion. It tries rates that move at
// some times during a run, for a node that has never changed.
func (l *Law) TryUnanimousSources() error {
	times := []float64{0}
	if l.Model.RatesMove() {
		times = nil
		for t := l.Model.Until; t > 0.01 || times == nil; t /= 1.5 {
			times = append(times, t)
		}
		slices.Reverse(times)
	}

	const mostEvaluations = 1 << 22
	opinions := l.Model.Opinions
	nodes := min(l.Nodes, mostEvaluations/(opinions*opinions*opinions*len(times)*len(times)))
	for _, t := range times {
		l.at.values[expression.Time] = t
		l.at.values[expression.Age] = t
		for v := range int32(nodes) {
			l.tryUnanimous(v)
		}
	}
	return l.Fault
}

func (l *Law) tryUnanimous(v int32) {
	total, itself := l.Network.TotalWeight(v), 1/float64(l.Nodes)
	overall := l.at.values[expression.Overall:][:l.Model.Opinions]
	for own := range int8(l.Model.Opinions) {
		for theirs := range l.Model.Opinions {
			at := l.place(v, own)
			clear(at.Heard)
			at.Heard[theirs], at.total = total, total
			clear(overall)
			overall[theirs] = 1 - itself
			overall[own] += itself
			l.Weigh(at)
		}
	}
}
