package tables

import (
	"context"
	"encoding/json"
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

func describeScenarios(ctx context.Context, f *format.Format, scenarios []*config.Scenario, out Output) error {
	b := table.New(f.Table(table.Scenarios))
	for _, s := range scenarios {
		rows := table.ScenariosOf(b)
		rows.Scenario = append(rows.Scenario, s.Name)
		rows.Graph = append(rows.Graph, s.Network.ID)
		rows.N = append(rows.N, int32(s.N))
		rows.Z0 = append(rows.Z0, int32(s.Z0))
		rows.Z1 = append(rows.Z1, int32(s.Z1))
		rows.Phi = append(rows.Phi, s.Phi)
		rows.Runs = append(rows.Runs, int32(s.Runs))
		rows.Until = append(rows.Until, s.Until)
		rows.WindowStart = append(rows.WindowStart, s.Window[0])
		rows.WindowEnd = append(rows.WindowEnd, s.Window[1])
		rows.Parameters = append(rows.Parameters, s.Parameters())
		rows.Store(b)
		if err := flushEach(ctx, batchRows, out, b); err != nil {
			return err
		}
	}
	return flushEach(ctx, 1, out, b)
}

func describeNetwork(ctx context.Context, f *format.Format, n *config.Network, task config.Task, out Output) error {
	if task.FirstDraw == 0 && n.StoredContacts > 0 {
		if err := describeContacts(ctx, f, n, out); err != nil {
			return err
		}
	}

	nodes, edges := table.New(f.Table(table.Nodes)), table.New(f.Table(table.Edges))
	for draw := task.FirstDraw; draw < task.FirstDraw+max(task.Draws, 1); draw++ {
		g, err := n.Draw(draw)
		if err != nil {
			return err
		}
		for v := 0; v < g.Len(); {
			v = addNodes(nodes, edges, g, v, int32(draw))
			if err := flushEach(ctx, batchRows, out, edges, nodes); err != nil {
				return err
			}
		}
	}
	return flushEach(ctx, 1, out, edges, nodes)
}

func describeContacts(ctx context.Context, f *format.Format, n *config.Network, out Output) error {
	list, err := n.Contacts()
	if err != nil {
		return err
	}
	cursor := contact.NewCursor(&contact.Play{List: list}, false)
	cursor.Start(0, "", 0)

	b := table.New(f.Table(table.Contacts))
	for !math.IsInf(cursor.Time(0), 1) {
		sources, targets := cursor.Before(math.Inf(1))
		rows := table.ContactsOf(b)
		for i := range sources {
			end := math.NaN()
			if list.HasSpells() {
				end = cursor.End(i)
			}
			rows.T, rows.End = append(rows.T, cursor.Time(i)), append(rows.End, end)
		}
		rows.Source, rows.Target = append(rows.Source, sources...), append(rows.Target, targets...)
		rows.Store(b)

		cursor.Skip(len(sources))
		if err := flushEach(ctx, batchRows, out, b); err != nil {
			return err
		}
	}
	return flushEach(ctx, 1, out, b)
}

// addNodes adds the nodes from v on, with their edges, until a batch is full. It returns the first that it has not added.
func addNodes(nodeRows, edgeRows *Batch, g *graph.Graph, v int, draw int32) (next int) {
	nodes, edges := table.NodesOf(nodeRows), table.EdgesOf(edgeRows)
	for ; v < g.Len() && max(len(nodes.Node), len(edges.Source)) < batchRows; v++ {
		sources, weights := g.Sources(v)
		edges.Source = append(edges.Source, sources...)
		table.Repeat(&edges.Target, len(sources), int32(v))
		edges.Weight = append(edges.Weight, weights...)
		table.Repeat(&edges.Weight, len(sources)-len(weights), 1)

		nodes.Node = append(nodes.Node, int32(v))
		nodes.Name = append(nodes.Name, g.Name(v))
		nodes.Degree = append(nodes.Degree, int32(g.Degree(v)))
		nodes.Attributes = append(nodes.Attributes, attributesJSON(g.Attributes(v)))
	}
	table.Repeat(&edges.Draw, len(edges.Source)-len(edges.Draw), draw)
	table.Repeat(&nodes.Draw, len(nodes.Node)-len(nodes.Draw), draw)
	edges.Store(edgeRows)
	nodes.Store(nodeRows)
	return v
}

// attributesJSON writes as numbers the values that are spelled as JSON spells numbers, so 007 stays text.
func attributesJSON(attributes []graph.Attribute) string {
	if len(attributes) == 0 {
		return "{}"
	}
	fields := map[string]any{}
	for _, a := range attributes {
		fields[a.Key] = a.Value
		if c := a.Value[0]; (c == '-' || (c >= '0' && c <= '9')) && json.Valid([]byte(a.Value)) {
			fields[a.Key] = json.Number(a.Value)
		}
	}
	encoded, _ := json.Marshal(fields)
	return string(encoded)
}
