package graph

import "strconv"

// Attribute is one fact about a node, as its file gives it.
type Attribute struct{ Key, Value string }

// WithLabels returns g with names and attributes for its nodes. Each is nil or has an entry for every node.
func (g *Graph) WithLabels(names []string, attributes [][]Attribute) *Graph {
	labelled := *g
	labelled.names, labelled.attributes = names, attributes
	return &labelled
}

// Name returns v's id in its file, or its number if it has none.
func (g *Graph) Name(v int) string {
	if v >= len(g.names) {
		return strconv.Itoa(v)
	}
	return g.names[v]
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
