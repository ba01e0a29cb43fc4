package config

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/capability"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// extraEdges is the list that a graph's key extra names. A nil one stands for no such key.
type extraEdges struct {
	Input
	line string
	list *graph.Graph // directed, and with nodes of its own; nil until it has been read
}

// extraSuffix follows a graph's id, for the reading of that list.
const extraSuffix = "-extra"

func (l *loader) readExtraEdges(v *value) *extraEdges {
	if v == nil {
		return nil
	}
	l.needRoom(v, capability.ExtraEdges)
	return &extraEdges{Input: l.input(v), line: v.line}
}

// key is the list's part of the graph's key.
func (e *extraEdges) key() string {
	if e == nil {
		return ""
	}
	return " extra=" + e.SHA256
}

// loadExtraEdges reads the list of a network that is new, and gives that its record and its warnings.
func (l *loader) loadExtraEdges(e *extraEdges, n *Network) error {
	if e == nil {
		return nil
	}
	path, done, err := e.onDisk()
	if err != nil {
		return err
	}
	defer done()

	list, summary, err := graphio.ReadFile(path, graphio.Options{Direction: graphio.Influences, Reading: l.earlierReading(n.ID + extraSuffix)})
	if err := e.checkUnchanged(); err != nil { // which may be the cause of any other fault
		return err
	}
	if err != nil {
		return err
	}
	e.list, n.extraReading = list, summary.Reading
	for _, warning := range summary.Warnings {
		if !strings.Contains(warning, `"variance"`) { // which a plan has, and which is no weight
			n.Warnings = append(n.Warnings, fmt.Sprintf("%s: extra: %s. It has no such keys, so settle that by a header source,target", e.line, warning))
		}
	}
	return nil
}

// addTo finds the list's nodes in a graph by their names.
func (e *extraEdges) addTo(g *graph.Graph) (*graph.Graph, error) {
	if e == nil {
		return g, nil
	}
	numbers, err := e.numbersIn(g)
	if err != nil {
		return nil, err
	}

	_, _, weights := e.list.Adjacency()
	switch {
	case g.IsComplete() && weights != nil:
		return nil, problem.New("%s: a complete graph takes no weights; make it erdos_renyi with p: 1", e.line)
	case g.IsComplete(): // which has every edge already
		return g, nil
	}

	var edges graph.Edges
	for v := range e.list.Len() {
		for u, weight := range e.list.Weighted(v) {
			if isMirror := int(u) > v && e.list.Influences(v, int(u)); isMirror && !g.Directed() && weights == nil {
				continue
			}
			edges.From, edges.To = append(edges.From, numbers[u]), append(edges.To, numbers[v])
			if weights != nil {
				edges.Weights = append(edges.Weights, weight)
			}
		}
	}
	return g.WithEdges(edges), nil
}

// numbersIn returns the number that each of the list's nodes has in a graph.
func (e *extraEdges) numbersIn(g *graph.Graph) (numbers []int32, _ error) {
	byName := make(map[string]int32, g.Len())
	for v := range g.Len() {
		byName[g.Name(v)] = int32(v)
	}
	for v := range e.list.Len() {
		number, isThere := byName[e.list.Name(v)]
		if !isThere {
			return nil, problem.New("%s: extra has an edge of %q, and the graph has no such node; name nodes by their ids, such as %q",
				e.line, problem.Clip(e.list.Name(v)), problem.Clip(g.Name(0)))
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}
