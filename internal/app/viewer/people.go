package viewer

import (
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
)

// person is a node of the graph, for those who look for one.
type person struct {
	Node       int         `json:"node"`
	Name       string      `json:"name"`
	Label      string      `json:"label"`
	Attributes [][2]string `json:"attributes"`
}

// labelOf returns what a file calls a node, where its name is only a number or a key.
func labelOf(g *graph.Graph, node int) string {
	for _, a := range g.Attributes(node) {
		if strings.EqualFold(a.Key, "label") || strings.EqualFold(a.Key, "name") {
			return a.Value
		}
	}
	return ""
}

func personAt(g *graph.Graph, node int) person {
	p := person{Node: node, Name: g.Name(node), Label: labelOf(g, node), Attributes: [][2]string{}}
	for _, a := range g.Attributes(node) {
		p.Attributes = append(p.Attributes, [2]string{a.Key, a.Value})
	}
	return p
}

// findPeople returns the first few whose name or label holds the text, in any case. Those that are just that text come first.
func findPeople(g *graph.Graph, text string) []person {
	const most = 8
	text = strings.ToLower(strings.TrimSpace(text))
	exact, others := []person{}, []person{}
	for node := 0; node < g.Len() && len(exact) < most && text != ""; node++ {
		name, label := strings.ToLower(g.Name(node)), strings.ToLower(labelOf(g, node))
		if name == text || label == text {
			exact = append(exact, personAt(g, node))
		} else if len(others) < most && (strings.Contains(name, text) || strings.Contains(label, text)) {
			others = append(others, personAt(g, node))
		}
	}
	found := slices.Concat(exact, others)
	return append([]person{}, found[:min(len(found), most)]...)
}
