package tables

import (
	"context"
	"encoding/json"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
)

// writeAll writes a table whose rows come from a list of items.
func writeAll(ctx context.Context, s *Schema, items int, out Output, add func(b *Batch, item int)) error {
	b := table.New(s)
	for i := range items {
		add(b, i)
		if b.Len() < batchRows && i < items-1 {
			continue
		}
		if err := flush(ctx, b, b.Len(), out); err != nil {
			return err
		}
	}
	return nil
}

func describeScenarios(ctx context.Context, f *format.Format, scenarios []*config.Scenario, out Output) error {
	return writeAll(ctx, f.Table(table.Scenarios), len(scenarios), out, func(b *Batch, i int) {
		s, rows := scenarios[i], table.ScenariosOf(b)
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
	})
}

func describeNetwork(ctx context.Context, f *format.Format, n *config.Network, out Output) error {
	g, err := n.Graph()
	if err != nil {
		return err
	}
	err = writeAll(ctx, f.Table(table.Edges), g.Len(), out, func(b *Batch, v int) {
		sources, weights := g.Sources(v)
		edges := table.EdgesOf(b)
		edges.Source = append(edges.Source, sources...)
		fill(&edges.Target, len(sources), int32(v))
		edges.Weight = append(edges.Weight, weights...)
		fill(&edges.Weight, len(sources)-len(weights), 1)
		edges.Store(b)
	})
	if err != nil {
		return err
	}
	return writeAll(ctx, f.Table(table.Nodes), g.Len(), out, func(b *Batch, v int) {
		nodes := table.NodesOf(b)
		nodes.Node = append(nodes.Node, int32(v))
		nodes.Name = append(nodes.Name, g.Name(v))
		nodes.Degree = append(nodes.Degree, int32(g.Degree(v)))
		nodes.Attributes = append(nodes.Attributes, attributesJSON(g.Attributes(v)))
		nodes.Store(b)
	})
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
