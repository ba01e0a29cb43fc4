package expression

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

var anything = Span{Low: math.Inf(-1), High: math.Inf(1)}

// Enclose returns a span that holds every number that Value gives for values within the given spans. Unlike Span, it passes
// over NaN and may have infinite ends. So it finds that min(1 / age, 5) is at most 5.
//
// The engine draws rings by its results, so making them tighter changes events.
func (e *Expression) Enclose(values []Span) Span { return e.root.enclose(values) }

func (t *term) enclose(values []Span) Span {
	switch t.operation {
	case constant:
		return around(t.value)
	case variable:
		return values[t.position]
	case element:
		return t.encloseElements(t.a.enclose(values), t.b.enclose(values))
	case entry:
		return t.encloseEntries(t.a.enclose(values), values)
	case choice:
		switch condition := t.a.enclose(values); {
		case !condition.holdsZero():
			return t.b.enclose(values)
		case condition.isPoint():
			return t.c.enclose(values)
		}
		return t.b.enclose(values).union(t.c.enclose(values))
	}
	return t.operation.enclose(t.a.enclose(values), t.b.enclose(values))
}

// around returns the least span that holds those of the values that are numbers.
func around(values ...float64) Span {
	s := Span{Low: math.Inf(1), High: math.Inf(-1)}
	for _, x := range values {
		if !math.IsNaN(x) {
			s.Low, s.High = min(s.Low, x), max(s.High, x)
		}
	}
	if s.Low > s.High {
		return anything
	}
	return s
}

// positions returns the indices of a list that lie within a span, as the ends of a slice.
func (s Span) positions(length int) (from, to int) {
	from = int(min(max(math.Ceil(s.Low), 0), float64(length)))
	return from, int(min(max(math.Floor(s.High)+1, float64(from)), float64(length)))
}

func (t *term) encloseElements(rows, columns Span) Span {
	top, bottom := rows.positions(len(t.matrix))
	left, right := columns.positions(len(t.matrix[0]))
	if top == bottom || left == right {
		return anything
	}
	all := around(t.matrix[top][left])
	for _, row := range t.matrix[top:bottom] {
		all = all.union(around(row[left:right]...))
	}
	return all
}

func (t *term) encloseEntries(index Span, values []Span) Span {
	from, to := index.positions(t.length)
	if from == to {
		return anything
	}
	return unionOf(values[t.position+from : t.position+to])
}

// enclose takes the extremes from the corners, as span does. It first cuts each operand down to where the operation has a value.
func (o operation) enclose(x, y Span) Span {
	hasPole := (o == divide && y.holdsZero()) || (o == power && x.holdsZero() && y.Low < 0)
	switch {
	case hasPole: // on either side, as a 0 may be -0
		return anything
	case x.isPoint() && y.isPoint():
		return around(o.apply(x.Low, y.Low))
	case o == equal:
		return around(0, truth(x.Low <= y.High && y.Low <= x.High, 0, 0))
	case o == sine || o == cosine:
		return o.spanOfWave(x)
	case o == remainder:
		return encloseRemainder(x, y)
	case o == power && x.Low < 0 && !y.isPoint():
		return anything
	case o == squareRoot || o == logarithm || (o == power && y.Low != math.Floor(y.Low)):
		x.Low = max(x.Low, 0)
	}

	corners := around(o.apply(x.Low, y.Low), o.apply(x.Low, y.High), o.apply(x.High, y.Low), o.apply(x.High, y.High))
	switch {
	case o == power && x.holdsZero():
		return corners.union(around(0)).widened()
	case o == absolute && x.holdsZero():
		return corners.union(around(0))
	case o == power || o == exponential || o == logarithm || o == hyperbolicTangent:
		return corners.widened()
	}
	return corners
}

func encloseRemainder(x, y Span) Span {
	first, last := flooredRemainder(x.Low, y.Low), flooredRemainder(x.High, y.Low)
	if isOneLap := y.isPoint() && x.High-x.Low < y.Low/2 && first <= last; isOneLap {
		return Span{Low: first, High: last}
	}
	return around(0, y.Low, y.High)
}

// WhyUnbounded names the term that lets the expression pass a limit within the spans, and says how to cap it.
func (e *Expression) WhyUnbounded(values []Span, limit float64) string {
	t := e.root.firstUnbounded(values, limit)
	where := fmt.Sprintf("`%s` at %s", problem.Clip(t.node.String()), place(e.source, t.node.Location().From))
	if t.operation == element || t.operation == entry {
		return fmt.Sprintf("the index of %s is outside its list, or gives too large a number; give that case a value of its own with ? :", where)
	}

	formula := e.source
	if problem.Clip(formula) != formula {
		formula = "..."
	}
	return fmt.Sprintf("none up to %g is found for %s; cap the rate, as in min(%s, 100)", limit, where, formula)
}

// firstUnbounded takes a term that can pass the limit, and returns the part of it that can although its operands cannot.
func (t *term) firstUnbounded(values []Span, limit float64) *term {
	operands := []*term{t.a, t.b}
	if t.operation == choice {
		switch condition := t.a.enclose(values); {
		case !condition.holdsZero():
			operands = []*term{t.b}
		case condition.isPoint():
			operands = []*term{t.c}
		default:
			operands = []*term{t.b, t.c}
		}
	}
	for _, operand := range operands {
		if operand == nil || operand.node == nil {
			continue
		}
		if span := operand.enclose(values); max(-span.Low, span.High) > limit {
			return operand.firstUnbounded(values, limit)
		}
	}
	return t
}
