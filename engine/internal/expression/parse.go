package expression

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// The limits of an expression.
const (
	mostBytes = 4096
	mostTerms = 1000
	mostDepth = 100
)

const grammar = "use numbers, + - * / % ^, comparisons, and, or, not, ? :, indexing, and functions such as exp and min"

// Parse checks a formula for a model with so many opinions. Each parameter is a float64, a []float64 or a [][]float64.
// An error in the formula begins with its column.
func Parse(source string, parameters map[string]any, opinions int) (*Expression, error) {
	return ofRates.parse(source, parameters, opinions)
}

// parse takes 0 for opinions that are continuous.
func (d dialect) parse(source string, parameters map[string]any, opinions int) (*Expression, error) {
	switch {
	case len(source) > mostBytes:
		return nil, fmt.Errorf("it has %d bytes, and the limit is %d; move its numbers into parameters", len(source), mostBytes)
	case strings.TrimSpace(source) == "":
		return nil, errors.New("it is empty; write a formula of " + d.names)
	}
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		if err := CheckParameter(name, parameters[name]); err != nil {
			return nil, err
		}
	}
	if err := refuseComments(source); err != nil {
		return nil, err
	}

	tree, err := parser.Parse(source)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		return nil, fmt.Errorf("%s: %s; check the brackets and operators there", place(source, syntax.From), problem.Clip(syntax.Message))
	} else if err != nil {
		return nil, err
	}
	t := translator{Expression: &Expression{source: source}, dialect: d, parameters: parameters, opinions: opinions}
	t.root = t.translate(tree.Node)
	if t.err != nil {
		return nil, t.err
	}
	t.Uses = usesOf(t.LaterNames)
	t.Ambiguity = findAmbiguity(source)
	return t.Expression, nil
}

// refuseComments keeps Python's `heard // 2` from being read as `heard`, which is what the parser would make of it.
func refuseComments(source string) error {
	before, _, found := strings.Cut(source, "//")
	if !found {
		return nil
	}
	return fmt.Errorf("%s: there is no operator //; divide with /, and write a comment with # outside the quotes",
		place(source, len([]rune(before))))
}

// place turns an offset in characters into words such as "column 7".
func place(source string, offset int) string {
	characters := []rune(source)
	lines := strings.Split(string(characters[:min(max(offset, 0), len(characters))]), "\n")
	column := len([]rune(lines[len(lines)-1])) + 1
	if len(lines) > 1 {
		return fmt.Sprintf("column %d of its line %d", column, len(lines))
	}
	return fmt.Sprintf("column %d", column)
}

// translator turns the parser's tree into terms. After the first error it only returns zeros.
type translator struct {
	*Expression
	dialect
	parameters map[string]any
	opinions   int

	terms, depth int
	branches     int // how many choices the present term lies in, which may keep it from being evaluated
	err          error
}

var (
	zero = &term{operation: constant}
	one  = &term{operation: constant, value: 1}
)

func (t *translator) fail(at ast.Node, message string, args ...any) *term {
	if t.err == nil {
		t.err = fmt.Errorf("%s: %s", place(t.source, at.Location().From), fmt.Sprintf(message, args...))
	}
	return zero
}

func (t *translator) translate(node ast.Node) *term {
	t.terms++
	t.depth++
	defer func() { t.depth-- }()
	if t.err != nil || t.terms > mostTerms || t.depth > mostDepth {
		return t.fail(node, "the expression passes the limit of %d terms or %d levels; move its numbers into parameters", mostTerms, mostDepth)
	}

	translated := t.translateKind(node)
	if t.err == nil {
		translated.node = node
	}
	return translated
}

func (t *translator) translateKind(node ast.Node) *term {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return &term{operation: constant, value: float64(n.Value)}
	case *ast.FloatNode:
		return &term{operation: constant, value: n.Value}
	case *ast.BoolNode:
		return &term{operation: constant, value: truth(n.Value, 0, 0)}
	case *ast.IdentifierNode:
		return t.name(n)
	case *ast.MemberNode:
		return t.member(n)
	case *ast.UnaryNode:
		return t.unary(n)
	case *ast.BinaryNode:
		return t.binary(n)
	case *ast.ConditionalNode:
		return &term{operation: choice, a: t.translate(n.Cond), b: t.branch(n.Exp1), c: t.branch(n.Exp2)}
	case *ast.BuiltinNode:
		return t.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		return t.call(n.Callee, n.Callee.String(), n.Arguments)
	case *ast.StringNode:
		return t.fail(n, "a rate works on numbers, and %q is a text; give the attribute numbers in the table of nodes", problem.Clip(n.Value))
	case *ast.ArrayNode:
		return t.fail(n, "a list cannot stand here; name it in parameters")
	}
	return t.fail(node, "a rate cannot hold this; %s", grammar)
}

func (t *translator) branch(node ast.Node) *term {
	t.branches++
	defer func() { t.branches-- }()
	return t.translate(node)
}

// combine works out at once what does not depend on a variable.
func combine(at ast.Node, o operation, a, b *term) *term {
	combined := &term{operation: o, a: a, b: b, offset: at.Location().From}
	if a.operation == constant && b.operation == constant {
		return &term{operation: constant, value: o.apply(a.value, b.value), offset: combined.offset}
	}
	return combined
}

func not(at ast.Node, a *term) *term { return combine(at, equal, a, zero) }

func (t *translator) unary(n *ast.UnaryNode) *term {
	operand := t.translate(n.Node)
	switch n.Operator {
	case "-":
		return combine(n, subtract, zero, operand)
	case "+":
		return operand
	}
	return not(n, operand)
}

var operators = map[string]operation{
	"+": add, "-": subtract, "*": multiply, "/": divide, "%": remainder, "^": power, "**": power,
	"<": less, "<=": lessOrEqual, "==": equal,
}

func (t *translator) binary(n *ast.BinaryNode) *term {
	left := t.translate(n.Left)
	switch n.Operator {
	case "and", "&&":
		return &term{operation: choice, a: left, b: not(n, not(n, t.branch(n.Right))), c: zero}
	case "or", "||":
		return &term{operation: choice, a: left, b: one, c: not(n, not(n, t.branch(n.Right)))}
	case ">":
		return combine(n, less, t.translate(n.Right), left)
	case ">=":
		return combine(n, lessOrEqual, t.translate(n.Right), left)
	case "!=":
		return not(n, combine(n, equal, left, t.translate(n.Right)))
	}
	o, known := operators[n.Operator]
	if !known {
		return t.fail(n, "a rate has no operator %s; %s", n.Operator, grammar)
	}
	return combine(n, o, left, t.translate(n.Right))
}

var functions = map[string]operation{
	"exp": exponential, "log": logarithm, "sqrt": squareRoot, "abs": absolute, "min": least, "max": greatest,
	"tanh": hyperbolicTangent, "sin": sine, "cos": cosine, "floor": roundDown,
}

func (t *translator) call(at ast.Node, name string, arguments []ast.Node) *term {
	o, known := functions[name]
	if o > logarithm {
		t.LaterNames = appendIfNew(t.LaterNames, name)
	}
	takesMany := o == least || o == greatest
	switch {
	case !known:
		names := slices.Sorted(maps.Keys(functions))
		return t.fail(at, "there is no function %q%s The functions are %s",
			problem.Clip(name), problem.Suggest(name, slices.Values(names)), strings.Join(names, ", "))
	case takesMany && len(arguments) < 2:
		return t.fail(at, "%s takes two numbers or more, as in %[1]s(share, 0.5)", name)
	case !takesMany && len(arguments) != 1:
		return t.fail(at, "%s takes one number, as in %[1]s(share)", name)
	case !takesMany:
		return combine(at, o, t.translate(arguments[0]), zero)
	}

	result := t.translate(arguments[0])
	for _, argument := range arguments[1:] {
		t.terms++ // for the pair, so that the limit also bounds the depth of the terms
		result = combine(at, o, result, t.translate(argument))
	}
	return result
}
