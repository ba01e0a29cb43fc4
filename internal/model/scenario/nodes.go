package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// nodeFinder finds nodes by their names and attributes.
type nodeFinder struct{ graph *graph.Graph }

// canonical spells a number one way, so that the 1 of a spec matches the 1.0 of a file.
func canonical(s string) string {
	if x, err := strconv.ParseFloat(s, 64); err == nil && x > -1<<53 && x < 1<<53 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return s
}

// naming is one way in which a name in a spec can stand for a node.
type naming struct {
	ofNode    func(v int) string
	ofLiteral func(Literal) string
}

func asWritten(l Literal) string { return l.Text }

func asNumber(l Literal) string {
	if l.Kind == Text {
		return l.Text
	}
	return canonical(l.Text)
}

func (f nodeFinder) label(v int) string {
	label, _ := f.graph.Attribute(v, "label")
	return label
}

// givenName returns the attribute name, in which igraph and others keep what a node is called.
func (f nodeFinder) givenName(v int) string {
	for _, a := range f.graph.Attributes(v) {
		if strings.EqualFold(a.Key, "name") {
			return a.Value
		}
	}
	return ""
}

// warnOfAmbiguity tells of the first name that was taken for one node, and is what another is called.
func (b *builder) warnOfAmbiguity(names []Literal, nodes []int32) {
	f := b.nodes
	for _, called := range []struct {
		attribute string
		ofNode    func(int) string
	}{{"label", f.label}, {"name", f.givenName}} {
		matches := f.match(names, naming{called.ofNode, asWritten})
		for i, v := range nodes {
			name, others := names[i], matches[names[i].Text]
			if len(others) > 0 && !slices.Contains(others, v) && f.graph.Name(int(v)) == name.Text {
				b.warn(name.Line, "%q is the id of one node and the %s of node %q; the id is taken. "+
					"For the other, use `count: 1` with `where: {%[2]s: %[1]q}`",
					problem.Clip(name.Text), called.attribute, f.graph.Name(int(others[0])))
				return
			}
		}
	}
}

// withoutZeroDecimal turns 12.0 into 12, as pandas makes the one of the other in a column with gaps.
func withoutZeroDecimal(text string) string {
	if whole, ok := strings.CutSuffix(text, ".0"); ok && canonical(text) == whole {
		return whole
	}
	return text
}

// named takes a name as an id and, failing that, as a label, as another spelling of a numeric id, as the attribute name, or as an id
// with or without .0. Stored specs rely on that order.
func (f nodeFinder) named(names []Literal) ([]int32, error) {
	numericID := func(v int) string { return canonical(f.graph.Name(v)) }
	nodes := slices.Repeat([]int32{-1}, len(names))
	wholeID := naming{
		ofNode:    func(v int) string { return withoutZeroDecimal(f.graph.Name(v)) },
		ofLiteral: func(l Literal) string { return withoutZeroDecimal(l.Text) },
	}
	for _, way := range []naming{{f.graph.Name, asWritten}, {f.label, asWritten}, {numericID, asNumber}, {f.givenName, asWritten}, wholeID} {
		if !slices.Contains(nodes, -1) {
			break
		}
		matches := f.match(names, way)
		for i, name := range names {
			switch found := matches[way.ofLiteral(name)]; {
			case nodes[i] >= 0:
			case len(found) == 1:
				nodes[i] = found[0]
			case len(found) > 1:
				return nil, name.Line.errorf("%q fits several nodes, such as %q and %q; use a node's id",
					problem.Clip(name.Text), f.graph.Name(int(found[0])), f.graph.Name(int(found[1])))
			}
		}
	}

	seen := map[int32]bool{}
	for i, v := range nodes {
		name := names[i]
		if v < 0 {
			return nil, name.Line.errorf("the graph of %d nodes has no node %q%s",
				f.graph.Len(), problem.Clip(name.Text), problem.Suggest(name.Text, f.allNames))
		}
		if seen[v] {
			return nil, name.Line.errorf("node %q is listed twice; remove one", problem.Clip(name.Text))
		}
		seen[v] = true
	}
	return nodes, nil
}

// match returns the nodes that each of the names stands for.
func (f nodeFinder) match(names []Literal, way naming) map[string][]int32 {
	matches := map[string][]int32{}
	for _, name := range names {
		matches[way.ofLiteral(name)] = nil
	}
	for v := range f.graph.Len() {
		name := way.ofNode(v)
		if found, wanted := matches[name]; wanted && name != "" {
			matches[name] = append(found, int32(v))
		}
	}
	return matches
}

func (f nodeFinder) allNames(yield func(string) bool) {
	for v := range f.graph.Len() {
		for _, name := range []string{f.graph.Name(v), f.label(v), f.givenName(v)} {
			if name != "" && !yield(name) {
				return
			}
		}
	}
}
