package scenario

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

func (f nodeFinder) attributeKeys(yield func(string) bool) {
	for v := range f.graph.Len() {
		for _, a := range f.graph.Attributes(v) {
			if !yield(a.Key) {
				return
			}
		}
	}
}

func (f nodeFinder) valuesOf(key string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for v := range f.graph.Len() {
			if value, ok := f.graph.Attribute(v, key); ok && !yield(value) {
				return
			}
		}
	}
}

// Attribute returns the key of the attribute that a user names: in the same letter case or, failing that, in any.
func Attribute(g *graph.Graph, name Literal) (key string, err error) {
	return nodeFinder{g}.attribute(name)
}

func (f nodeFinder) attribute(name Literal) (key string, err error) {
	for known := range f.attributeKeys {
		if known == name.Text {
			return known, nil
		}
		if key == "" && strings.EqualFold(known, name.Text) {
			key = known
		}
	}
	if key == "" {
		remedy := cmp.Or(problem.Suggest(name.Text, f.attributeKeys), "; give a table of attributes as graph.nodes")
		return "", name.Line.errorf("no node has the attribute %q%s", problem.Clip(name.Text), remedy)
	}
	return key, nil
}

// Where returns the nodes that meet all the conditions.
func Where(g *graph.Graph, conditions []Condition) ([]int32, error) {
	return nodeFinder{g}.where(conditions)
}

func (l Literal) matches(value string) bool {
	switch l.Kind {
	case Number:
		return value == l.Text || canonical(value) == canonical(l.Text)
	case Truth:
		truth, err := strconv.ParseBool(value)
		return err == nil && truth == strings.EqualFold(l.Text, "true")
	}
	return value == l.Text
}

// where returns the nodes that meet all the conditions. The result is never nil, which would stand for every node.
func (f nodeFinder) where(conditions []Condition) ([]int32, error) {
	met := make([]int, f.graph.Len()) // how many of the conditions, from the first on, each node meets
	for i, condition := range conditions {
		key, err := f.attribute(condition.Attribute)
		if err != nil {
			return nil, err
		}
		for _, wanted := range condition.Values {
			found := false
			for v := range met {
				value, ok := f.graph.Attribute(v, key)
				if !ok || !wanted.matches(value) {
					continue
				}
				found = true
				if met[v] == i {
					met[v]++
				}
			}
			if !found {
				return nil, wanted.Line.errorf("no node has %s = %q%s",
					condition.Attribute.Text, problem.Clip(wanted.Text), problem.Suggest(wanted.Text, f.valuesOf(key)))
			}
		}
	}

	nodes := []int32{}
	for v, count := range met {
		if count == len(conditions) {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes, nil
}

// meaningOf returns the position of the meaning that a node's value has, or -1.
func meaningOf(value string, meanings []Meaning) int {
	if i := slices.IndexFunc(meanings, func(m Meaning) bool { return m.Value.matches(value) }); i >= 0 {
		return i
	}
	// A key of JSON is always a text.
	return slices.IndexFunc(meanings, func(m Meaning) bool { return withoutZeroDecimal(m.Value.Text) == withoutZeroDecimal(value) })
}

// opinions reads each node's opinion from an attribute. A node that is exempt needs none.
func (f nodeFinder) opinions(attribute Literal, meanings []Meaning, exempt func(v int) bool) ([]int8, error) {
	key, err := f.attribute(attribute)
	if err != nil {
		return nil, err
	}
	opinions := make([]int8, f.graph.Len())
	known := map[string]int8{}
	for v := range opinions {
		value, hasValue := f.graph.Attribute(v, key)
		if opinion, done := known[value]; done || exempt(v) {
			opinions[v] = opinion
			continue
		}
		i := meaningOf(value, meanings)
		switch {
		case !hasValue:
			return nil, attribute.Line.errorf("node %q has no %s; give every node one, or start from another form of initial",
				f.graph.Name(v), attribute.Text)
		case i < 0:
			return nil, attribute.Line.errorf("node %q has %s = %[3]q, which stands for no opinion; map it in `values`, as in `values: {%[3]q: 0}`",
				f.graph.Name(v), attribute.Text, problem.Clip(value))
		case meanings[i].Invalid != nil:
			return nil, meanings[i].Invalid
		}
		opinions[v] = int8(meanings[i].Opinion)
		known[value] = opinions[v]
	}
	return opinions, nil
}
