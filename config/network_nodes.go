package config

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/capability"
)

// nodeTableKeys give a generated graph's nodes their attributes.
var nodeTableKeys = []string{"nodes", "id", "nodes_sheet"}

// nodeTable is the file that those keys name. It has no path if there is none.
type nodeTable struct {
	Input
	options graphio.Options
}

func (l *loader) readNodeTable(v *value) nodeTable {
	for _, key := range nodeTableKeys {
		if v.get(key) != nil && v.get("nodes") == nil {
			v.get(key).fail("%s has no effect without a table of nodes; name one with `nodes`, or remove it", key)
		}
	}
	if v.get("nodes") != nil {
		l.needRoom(v.get("nodes"), capability.NodeTable)
	}
	t := nodeTable{Input: l.input(v.get("nodes"))}
	t.options.Nodes = t.path
	t.options.ID = v.get("id").string("")
	t.options.NodesSheet = v.get("nodes_sheet").string("")
	return t
}

// key is the table's part of the graph's key.
func (t nodeTable) key() string {
	if t.path == "" {
		return ""
	}
	return fmt.Sprintf(" nodes=%s %q %q", t.SHA256, t.options.ID, t.options.NodesSheet)
}

// withNodeTable returns a recipe whose graphs have the attributes of the table, beside their own.
func (l *loader) withNodeTable(r recipe, t nodeTable, n *Network) (recipe, error) {
	if t.path == "" {
		return r, nil
	}
	t.options.Reading = l.earlierReading(n.ID)
	given, summary, err := graphio.ReadAttributes(int(r.nodes), t.options)
	if err := t.checkUnchanged(); err != nil { // which may be the cause of any other fault
		return r, err
	}
	if err != nil {
		return r, err
	}
	n.reading = summary.Reading
	n.Warnings = summary.Warnings

	draw := r.draw
	r.draw = func(seed int64) *graph.Graph {
		g, all := draw(seed), slices.Clone(given)
		for v := range all {
			for _, own := range g.Attributes(v) {
				if !slices.ContainsFunc(given[v], func(a graph.Attribute) bool { return a.Key == own.Key }) {
					all[v] = append(slices.Clip(all[v]), own)
				}
			}
		}
		return g.WithLabels(nil, all)
	}
	return r, nil
}
