// Package tables makes a task's rows, without NATS.
package tables

import (
	"context"
	"encoding/json"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/table"
)

// Batch holds rows of one table in columns. Null is -1 among integers, and NaN among doubles.
type Batch = table.Batch

// Schema describes a table and its columns.
type Schema = table.Schema

// batchRows is about how many rows Produce hands over at once. That many events of a large graph nearly fill a frame.
const batchRows = 1 << 15

// Output receives a task's rows. Only Write is required.
type Output struct {
	// Write takes the next rows of a table, and must not keep them.
	Write func(*Batch) error
	// MaxAge says how long rows may wait for a batch to fill.
	MaxAge func() time.Duration
	// Pace slows run 0 to so many time units a second.
	Pace float64
	// Progress is told the runs that are complete and, during a paced run, the time up to which all is written.
	Progress func(runs int, paced float64)
}

// Describe returns the table that is written last, by every task of this kind, and the scenario or graph of its rows.
func Describe(e *config.Experiment, task int) (closing *Schema, partition string) {
	switch t := e.Tasks[task]; t.Kind {
	case config.DescribeScenarios:
		return table.Scenarios, ""
	case config.DescribeNetwork:
		return table.Nodes, e.Networks[t.Index].ID
	default:
		return table.Runs, e.Scenarios[t.Index].Name
	}
}

// Produce writes the rows of one task. The rows depend on the spec alone; how they are batched does not.
func Produce(ctx context.Context, e *config.Experiment, task int, out Output) error {
	switch t := e.Tasks[task]; t.Kind {
	case config.DescribeScenarios:
		return writeAll(ctx, table.Scenarios, len(e.Scenarios), out, func(b *Batch, i int) {
			s := e.Scenarios[i]
			table.AddRow(b, s.Name, s.Network.ID, s.N, s.Z0, s.Z1, s.Phi, s.Runs, s.Until, s.Window[0], s.Window[1], s.Parameters())
		})
	case config.DescribeNetwork:
		g, err := e.Networks[t.Index].Graph()
		if err != nil {
			return err
		}
		return describeGraph(ctx, g, out)
	default:
		return simulate(ctx, e.Scenarios[t.Index], t, out)
	}
}

func writeAll(ctx context.Context, s *Schema, items int, out Output, add func(b *Batch, item int)) error {
	b := table.New(s)
	for i := range items {
		if add(b, i); b.Len() >= batchRows || i == items-1 {
			if err := flush(ctx, b, b.Len(), out); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush writes the first rows of b and drops them.
func flush(ctx context.Context, b *Batch, rows int, out Output) error {
	for from := 0; from < rows; {
		to := rows
		if rows-from > batchRows+batchRows/4 {
			to = from + batchRows
		}
		if err := out.Write(b.Slice(from, to)); err != nil {
			return err
		}
		from = to
	}
	table.Drop(b, rows)
	return context.Cause(ctx)
}

func describeGraph(ctx context.Context, g *graph.Graph, out Output) error {
	err := writeAll(ctx, table.Edges, g.Len(), out, func(b *Batch, v int) {
		sources, weights := g.Sources(v)
		b.Columns[0].I32 = append(b.Columns[0].I32, sources...)
		fill(&b.Columns[1].I32, len(sources), int32(v))
		b.Columns[2].F64 = append(b.Columns[2].F64, weights...)
		fill(&b.Columns[2].F64, len(sources)-len(weights), 1)
	})
	if err != nil {
		return err
	}
	return writeAll(ctx, table.Nodes, g.Len(), out, func(b *Batch, v int) {
		table.AddRow(b, v, g.Name(v), g.Degree(v), attributesJSON(g.Attributes(v)))
	})
}

func fill[T any](column *[]T, n int, value T) {
	if added := table.Extend(column, n); n > 0 {
		added[0] = value
		for done := 1; done < n; done *= 2 {
			copy(added[done:], added[:done])
		}
	}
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
