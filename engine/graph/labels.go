package graph

import (
	"strconv"
	"strings"
	"sync"
)

// Attribute is one fact about a node, as its file gives it.
type Attribute struct{ Key, Value string }

// WithLabels returns g with names and attributes for its nodes. Each is nil or has an entry for every node.
func (g *Graph) WithLabels(names []string, attributes [][]Attribute) *Graph {
	labelled := *g
	labelled.names, labelled.attributes = names, attributes
	labelled.namesakes = new(namesakes)
	return &labelled
}

// Name returns v's id in its file, or its number if it has none. A node beyond the graph's own, such as an outsider, has
// its number too, with a + if a member has that name.
func (g *Graph) Name(v int) string {
	if v < len(g.names) {
		return g.names[v]
	}
	number := strconv.Itoa(v)
	if g.names == nil {
		return number
	}
	return number + strings.Repeat("+", g.namesakes.signsFor(number, g.names))
}

// namesakes finds the members whose names an outsider could have, once one is asked for.
type namesakes struct {
	once  sync.Once
	signs map[string]int // for a number, one more + than any member has after it
}

func (n *namesakes) signsFor(number string, members []string) int {
	n.once.Do(func() {
		n.signs = map[string]int{}
		for _, name := range members {
			stem := strings.TrimRight(name, "+")
			if v, err := strconv.Atoi(stem); err == nil && v >= len(members) {
				n.signs[stem] = max(n.signs[stem], len(name)-len(stem)+1)
			}
		}
	})
	return n.signs[number]
}

// Attributes returns v's attributes, which the caller must not change.
func (g *Graph) Attributes(v int) []Attribute {
	if v >= len(g.attributes) {
		return nil
	}
	return g.attributes[v]
}

// Attribute returns the value of one of v's attributes.
func (g *Graph) Attribute(v int, key string) (value string, ok bool) {
	for _, a := range g.Attributes(v) {
		if a.Key == key {
			return a.Value, true
		}
	}
	return "", false
}
