package expression

import (
	"math"
	"slices"
)

// Span is a range of numbers. One that is not Known stands for anything, NaN too.
type Span struct {
	Low, High float64
	Whole     bool // it holds whole numbers only
}

var unknown = Span{Low: math.NaN(), High: math.NaN()}

// Known reports whether the span holds finite numbers only.
func (s Span) Known() bool { return s.Low >= -math.MaxFloat64 && s.High <= math.MaxFloat64 }

// SpanOf returns the least span that holds the values, of which there is at least one.
func SpanOf(values ...float64) Span {
	isFraction := func(x float64) bool { return x != math.Floor(x) }
	return Span{Low: slices.Min(values), High: slices.Max(values), Whole: !slices.ContainsFunc(values, isFraction)}
}

func (s Span) isPoint() bool { return s.Low == s.High }

func (s Span) holdsZero() bool { return s.Low <= 0 && s.High >= 0 }

func (s Span) union(other Span) Span {
	return Span{Low: min(s.Low, other.Low), High: max(s.High, other.High), Whole: s.Whole && other.Whole}
}

func unionOf(spans []Span) Span {
	all := spans[0]
	for _, s := range spans[1:] {
		all = all.union(s)
	}
	return all
}

// Span returns a span that holds whatever Value gives for values within the given spans. This is interval arithmetic
// (Moore, 1966), so it may hold more.
func (e *Expression) Span(values []Span) Span { return e.root.span(values) }

func (t *term) span(values []Span) Span {
	switch t.operation {
	case constant:
		return SpanOf(t.value)
	case variable:
		return values[t.position]
	case element:
		return t.spanOfElements(t.a.span(values), t.b.span(values))
	case entry:
		index := t.a.span(values)
		if !index.Whole || !isIndex(index.Low, t.length) || !isIndex(index.High, t.length) {
			return unknown
		}
		return t.encloseEntries(index, values)
	case choice:
		switch condition := t.a.span(values); {
		case !condition.Known():
			return unknown
		case !condition.holdsZero():
			return t.b.span(values)
		case condition.isPoint():
			return t.c.span(values)
		}
		return t.b.span(values).union(t.c.span(values))
	}
	return t.operation.span(t.a.span(values), t.b.span(values))
}

func (t *term) spanOfElements(rows, columns Span) Span {
	const mostElements = 256 // this is asked for each pair of opinions, and a parameter may be large
	first, last := t.element(rows.Low, columns.Low), t.element(rows.High, columns.High)
	elements := float64((rows.High - rows.Low + 1) * (columns.High - columns.Low + 1))
	if !rows.Whole || !columns.Whole || math.IsNaN(first) || math.IsNaN(last) || elements > mostElements {
		return unknown
	}
	all := SpanOf(first)
	for _, row := range t.matrix[int(rows.Low) : int(rows.High)+1] {
		all = all.union(SpanOf(row[int(columns.Low) : int(columns.High)+1]...))
	}
	return all
}

// span relies on each operation being monotone in each operand, apart from the cases that it names. Then the extremes
// lie at the corners, also after rounding.
func (o operation) span(x, y Span) Span {
	if !x.Known() || !y.Known() {
		return unknown
	}
	corners := SpanOf(o.apply(x.Low, y.Low), o.apply(x.Low, y.High), o.apply(x.High, y.Low), o.apply(x.High, y.High))
	if x.isPoint() && y.isPoint() {
		return corners
	}

	corners.Whole = false
	switch o {
	case add, subtract, multiply, least, greatest:
		corners.Whole = x.Whole && y.Whole
	case less, lessOrEqual, roundDown:
		corners.Whole = true
	case sine, cosine:
		return o.spanOfWave(x)
	case equal:
		return SpanOf(0, truth(x.Low <= y.High && y.Low <= x.High, 0, 0))
	case divide:
		if y.holdsZero() {
			return unknown
		}
	case remainder:
		if y.Low <= 0 {
			return unknown
		}
		return Span{High: y.High}
	case absolute:
		if x.holdsZero() {
			corners.Low = 0
		}
	case power:
		return spanOfPower(x, y, corners)
	case exponential, logarithm, hyperbolicTangent:
		return corners.widened()
	}
	return corners
}

func spanOfPower(base, exponent, corners Span) Span {
	isProduct := exponent.isPoint() && exponent.Whole && exponent.Low > 0
	switch {
	case base.Low > 0, base.Low == 0 && exponent.Low >= 0:
		return corners.widened()
	case isProduct && base.holdsZero():
		return corners.union(SpanOf(0)).widened()
	case isProduct:
		return corners.widened()
	}
	return unknown
}

// spanOfWave relies on a sine or a cosine never being steeper than 1.
func (o operation) spanOfWave(x Span) Span {
	const slack, mostPrecise = 0x1p-36, 1e12
	if !(x.Low >= -mostPrecise && x.High <= mostPrecise) {
		return Span{Low: -1, High: 1}
	}
	middle := float64((x.Low + x.High) / 2)
	value, reach := o.apply(middle, 0), max(middle-x.Low, x.High-middle)+slack
	return Span{Low: max(value-reach, -1), High: min(value+reach, 1)}
}

// widened allows for a function whose last digits need not be monotone. Such a function is still on the right side of 0
// and of 1, which shows that 1 - exp(-heard) is never negative.
func (s Span) widened() Span {
	slack := func(x float64) float64 { return float64(0x1p-36 * min(math.Abs(x), math.MaxFloat64)) }
	wide := Span{Low: s.Low - slack(s.Low), High: s.High + slack(s.High)}
	if s.High <= 1 {
		wide.High = min(wide.High, 1)
	}
	if s.Low >= 1 {
		wide.Low = max(wide.Low, 1)
	}
	return wide
}
