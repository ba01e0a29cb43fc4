// Package tables makes a task's rows, without NATS.
package tables

import (
	"context"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/internal/runs/playback"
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
	// Passed is told of events that have been simulated and are not kept.
	Passed func(events int)
	// Reached is told, as often as MaxAge asks, the run and the time up to which all is written, even if nothing has changed.
	Reached func(run int, t float64)
}

// RunError says why the engine has stopped a run, with the fields Scenario, Run and Err. It follows from the spec, so trying
// again cannot help.
type RunError = playback.RunError

// Describe returns the table that a task writes last, and the scenario or graph of its rows.
func Describe(e *config.Experiment, task int) (last *Schema, partition string) {
	f := format.Of(e.Format)
	switch t := e.Tasks[task]; t.Kind {
	case config.DescribeScenarios:
		return f.Table(table.Scenarios), ""
	case config.DescribeNetwork:
		return f.Table(table.Nodes), e.Networks[t.Index].ID
	default:
		s := e.Scenarios[t.Index]
		return f.Table(family.Of(s.About).Closing), s.Name
	}
}

// Produce writes the rows of one task. The rows depend on the spec alone; how they are batched does not.
func Produce(ctx context.Context, e *config.Experiment, task int, out Output) error {
	f := format.Of(e.Format)
	switch t := e.Tasks[task]; t.Kind {
	case config.DescribeScenarios:
		return describeScenarios(ctx, f, e.Scenarios, out)
	case config.DescribeNetwork:
		return describeNetwork(ctx, f, e.Networks[t.Index], t, out)
	default:
		return simulate(ctx, f, e.Scenarios[t.Index], t, out)
	}
}

// flushEach writes each of the batches that has at least so many rows.
func flushEach(ctx context.Context, least int, out Output, batches ...*Batch) error {
	for _, b := range batches {
		if b.Len() < least {
			continue
		}
		if err := flush(ctx, b, b.Len(), out); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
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
