// Package expression reads and evaluates the formula of a rate.
//
// A formula may come from anyone. expr-lang/expr only parses it, and never runs it: the syntax tree is turned into terms
// that know arithmetic and nothing else. The results are part of engine 2, and are the same on every CPU.
package expression

import (
	"fmt"
	"math"

	"github.com/expr-lang/expr/ast"

	"github.com/zealot-sim/zealot/engine/internal/portable"
)

// Expression is a checked formula, with the values of its parameters in place.
type Expression struct {
	Attributes []string // the NAME of each node.NAME
	Places     []string // where each of those first stands, as in "column 7"
	Parameters []string // those that it uses
	LaterNames []string // the variables and functions in it that engine 2 lacks
	Uses       Uses
	Warnings   []string
	Ambiguity  error // where it lacks brackets that would make it mean the same in every language

	root   *term
	source string
}

type operation uint8

const (
	constant operation = iota
	variable
	element // of a list or a matrix
	entry   // of a variable that is a list
	choice  // a ? b : c

	// These always evaluate both operands. A function of one argument ignores the second.
	add
	subtract
	multiply
	divide
	remainder
	power
	less
	lessOrEqual
	equal
	least
	greatest
	absolute
	squareRoot
	exponential
	logarithm

	// Engine 2 lacks these.
	hyperbolicTangent
	sine
	cosine
	roundDown
)

// term is a node of the formula's tree.
type term struct {
	operation operation
	a, b, c   *term
	value     float64     // of a constant
	position  int         // of a variable, or of the list whose entry a it is
	length    int         // of that list
	matrix    [][]float64 // of an element, whose row is a and whose column is b; a list is one row
	offset    int         // where it stands in the source, in characters
	node      ast.Node    // what it was made of; nil for a term that the source does not spell out
}

// Value evaluates the expression. An undefined operation or an index outside its list gives NaN, and so does whatever
// depends on a NaN, even through a comparison.
func (e *Expression) Value(values []float64) float64 { return e.root.evaluate(values) }

func (t *term) evaluate(values []float64) float64 {
	switch t.operation {
	case constant:
		return t.value
	case variable:
		return values[t.position]
	case element:
		return t.element(t.a.evaluate(values), t.b.evaluate(values))
	case entry:
		if index := t.a.evaluate(values); isIndex(index, t.length) {
			return values[t.position+int(index)]
		}
		return math.NaN()
	case choice:
		switch condition := t.a.evaluate(values); {
		case math.IsNaN(condition):
			return condition
		case condition != 0:
			return t.b.evaluate(values)
		}
		return t.c.evaluate(values)
	}

	// Most operands are leaves and most operations are these, so they are spared a call.
	x, y := t.a.value, t.b.value
	if t.a.operation == variable {
		x = values[t.a.position]
	} else if t.a.operation != constant {
		x = t.a.evaluate(values)
	}
	if t.b.operation == variable {
		y = values[t.b.position]
	} else if t.b.operation != constant {
		y = t.b.evaluate(values)
	}
	switch t.operation {
	case add:
		return x + y
	case multiply:
		return float64(x * y)
	case divide:
		return x / y
	}
	return t.operation.apply(x, y)
}

func (t *term) element(row, column float64) float64 {
	if !isIndex(row, len(t.matrix)) || !isIndex(column, len(t.matrix[0])) {
		return math.NaN()
	}
	return t.matrix[int(row)][int(column)]
}

func isIndex(x float64, length int) bool { return x >= 0 && x < float64(length) && x == math.Floor(x) }

func (o operation) apply(x, y float64) float64 {
	switch o {
	case add:
		return x + y
	case subtract:
		return x - y
	case multiply:
		return float64(x * y)
	case divide:
		return x / y
	case remainder:
		return flooredRemainder(x, y)
	case power:
		return portable.Pow(x, y)
	case less:
		return truth(x < y, x, y)
	case lessOrEqual:
		return truth(x <= y, x, y)
	case equal:
		return truth(x == y, x, y)
	case least:
		return min(x, y)
	case greatest:
		return max(x, y)
	case absolute:
		return math.Abs(x)
	case squareRoot:
		return math.Sqrt(x)
	case exponential:
		return portable.Exp(x)
	case hyperbolicTangent:
		return portable.Tanh(x)
	case sine:
		return portable.Sin(x)
	case cosine:
		return portable.Cos(x)
	case roundDown:
		return math.Floor(x)
	}
	return portable.Log(x)
}

// flooredRemainder has the sign of y, as in Python and R, so that (own - 1) % 3 is an opinion.
func flooredRemainder(x, y float64) float64 {
	rest := math.Mod(x, y)
	if rest != 0 && (rest < 0) != (y < 0) {
		rest += y
	}
	return rest
}

// truth gives a comparison of x and y as a number.
func truth(holds bool, x, y float64) float64 {
	switch {
	case holds:
		return 1
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	}
	return 0
}

// WhyUndefined says where a value that is NaN comes from, as in "the index at column 3 is outside its list".
func (e *Expression) WhyUndefined(values []float64) string {
	t := e.root.firstUndefined(values)
	if t.operation == element || t.operation == entry {
		return fmt.Sprintf("the index at %s is outside its list", place(e.source, t.offset))
	}
	return fmt.Sprintf("the operation at %s has no value, like 0 / 0", place(e.source, t.offset))
}

// firstUndefined takes a term that is NaN, and returns the part of it that is NaN although its operands are not.
func (t *term) firstUndefined(values []float64) *term {
	operands := []*term{t.a, t.b}
	if t.operation == choice && t.a.evaluate(values) == 0 {
		operands = []*term{t.c}
	}
	for _, operand := range operands {
		if operand != nil && math.IsNaN(operand.evaluate(values)) {
			return operand.firstUndefined(values)
		}
	}
	return t
}
