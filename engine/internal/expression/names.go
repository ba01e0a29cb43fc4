package expression

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// CheckParameter says why an expression could not use a parameter of this name and value.
func CheckParameter(name string, value any) error {
	if !isFreeName(name) {
		return fmt.Errorf("a parameter cannot be called %q; use letters, digits and _, and none of node, %s, or a word such as in and if",
			problem.Clip(name), strings.Join(Variables[:], ", "))
	}
	matrix, _ := asMatrix(value)
	if len(matrix) == 0 || len(matrix[0]) == 0 {
		return fmt.Errorf("the parameter %s has no numbers; make it a number, a list of numbers or a list of such lists", name)
	}
	for i, row := range matrix {
		if len(row) != len(matrix[0]) {
			return fmt.Errorf("the parameter %s has %d numbers in row 0 and %d in row %d; give all rows as many", name, len(matrix[0]), len(row), i)
		}
		if slices.ContainsFunc(row, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			return fmt.Errorf("the parameter %s holds a number that is not finite; replace it", name)
		}
	}
	return nil
}

func isFreeName(name string) bool {
	if len(name) > mostBytes || name == "node" || slices.Contains(Variables[:], name) {
		return false
	}
	tree, err := parser.Parse(name)
	if err != nil {
		return false
	}
	identifier, ok := tree.Node.(*ast.IdentifierNode)
	return ok && identifier.Value == name
}

// asMatrix returns a parameter as a matrix, and how many indices it takes.
func asMatrix(value any) (matrix [][]float64, indices int) {
	switch v := value.(type) {
	case float64:
		return [][]float64{{v}}, 0
	case []float64:
		return [][]float64{v}, 1
	case [][]float64:
		return v, 2
	}
	return nil, 0
}

func (t *translator) name(n *ast.IdentifierNode) *term {
	if position := slices.Index(t.fixed, n.Value); position >= 0 {
		return &term{operation: variable, position: position}
	}
	return t.lookUp(n, nil)
}

// lookUp translates a parameter or, if there is none of that name, one of the later variables.
func (t *translator) lookUp(name *ast.IdentifierNode, indices []ast.Node) *term {
	position, isVariable := t.later[name.Value]
	if _, isParameter := t.parameters[name.Value]; isParameter || !isVariable {
		return t.parameter(name, indices)
	}
	t.LaterNames = appendIfNew(t.LaterNames, name.Value)

	isList := position >= Shares
	switch {
	case isList && len(indices) != 1:
		return t.fail(name, "%s is a list with an entry for each opinion, so write it as %[1]s[to]", name.Value)
	case isList:
		index := t.index(name.Value, indices[0], t.opinions)
		return &term{operation: entry, position: position, length: min(t.opinions, listLength), a: index, offset: name.Location().From}
	case len(indices) > 0:
		return t.fail(name, "%s is a number, so write it as %[1]s", name.Value)
	}
	return &term{operation: variable, position: position}
}

// member translates node.NAME, and an element of a parameter.
func (t *translator) member(n *ast.MemberNode) *term {
	var indices []ast.Node
	var base ast.Node = n
	for member, ok := n, true; ok; member, ok = base.(*ast.MemberNode) {
		indices = slices.Insert(indices, 0, member.Property)
		base = member.Node
	}
	name, isName := base.(*ast.IdentifierNode)
	if !isName || slices.Contains(t.fixed, name.Value) {
		return t.fail(base, "this is a number, and has no parts; only node and the lists in parameters do")
	}
	if attribute, ok := indices[0].(*ast.StringNode); ok && name.Value == "node" && len(indices) == 1 {
		return t.attribute(name, attribute.Value)
	}
	return t.lookUp(name, indices)
}

func (t *translator) attribute(at ast.Node, name string) *term {
	if !slices.Contains(t.Attributes, name) {
		t.Attributes = append(t.Attributes, name)
		t.Places = append(t.Places, place(t.source, at.Location().From))
	}
	return &term{operation: variable, position: FirstAttribute + slices.Index(t.Attributes, name)}
}

func appendIfNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

func (t *translator) parameter(name *ast.IdentifierNode, indices []ast.Node) *term {
	matrix, wanted := asMatrix(t.parameters[name.Value])
	switch {
	case name.Value == "node":
		return t.fail(name, "node needs the name of an attribute, as in node.age")
	case matrix == nil:
		known := slices.Concat(t.fixed, slices.Sorted(maps.Keys(t.parameters)), slices.Sorted(maps.Keys(t.later)), []string{"node"})
		return t.fail(name, "unknown name %q%s Give it a value in parameters, or use one of %s and node.NAME",
			problem.Clip(name.Value), problem.Suggest(name.Value, slices.Values(known)), t.names)
	case len(indices) != wanted:
		usage := [...]string{"a number, so write it as %[1]s", "a list, so write it as %[1]s[to]", "a matrix, so write it as %[1]s[own][to]"}
		return t.fail(name, "%[1]s is "+usage[wanted], name.Value)
	}
	t.Parameters = appendIfNew(t.Parameters, name.Value)
	if wanted == 0 {
		return &term{operation: constant, value: matrix[0][0]}
	}

	found := &term{operation: element, matrix: matrix, a: zero, offset: name.Location().From}
	if wanted == 2 {
		found.a = t.index(name.Value, indices[0], len(matrix))
	}
	found.b = t.index(name.Value, indices[wanted-1], len(matrix[0]))
	return found
}

// index refuses what is bound to fall outside a list of that length. In a branch, which may never be taken, only a run can tell.
func (t *translator) index(list string, node ast.Node, length int) *term {
	index := t.translate(node)
	isOpinion := t.opinions > 0 && index.operation == variable && (index.position == Own || index.position == To)
	switch {
	case index.operation == constant && !isIndex(index.value, length) && t.branches == 0:
		return t.fail(node, "%s has no position %g; count from 0 to %d", list, index.value, length-1)
	case isOpinion && length < t.opinions && t.branches == 0:
		return t.fail(node, "%s has %d entries there, and the model %d opinions; give it one for each", list, length, t.opinions)
	case isOpinion && length > t.opinions:
		warning := fmt.Sprintf("%s has entries for %d opinions, and the model has %d; set `opinions` if they should all count",
			list, length, t.opinions)
		t.Warnings = appendIfNew(t.Warnings, warning)
	}
	return index
}
