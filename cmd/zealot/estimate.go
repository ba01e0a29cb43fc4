package main

import (
	"context"
	"math"
	"runtime"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

type estimate struct{ events, bytes, seconds float64 }

// What a pilot cannot see. `bench/run scale` holds the estimates against real runs.
const (
	pipelineFactor = 4.4 // a run's time on all its cores, to the pilot's for the engine and Parquet alone
	bytesPerTask   = 4000
	secondsPerTask = 0.004
	bytesPerNode   = 8 // in the tables nodes and edges, also for each edge's direction
)

// pilot simulates and encodes the start of a scenario for a while, and scales that up to the whole.
func pilot(ctx context.Context, e *config.Experiment, scenario int, budget time.Duration) (out estimate, err error) {
	s, single := e.Scenarios[scenario], *e
	single.Tasks = []config.Task{{Kind: config.Simulate, Index: scenario, Runs: s.Runs}}
	inner, stop := context.WithCancel(ctx)
	defer stop()
	var writer codec.ParquetWriter
	var done, startBytes, starts float64 // in runs
	start := time.Now()
	err = tables.Produce(inner, &single, 0, tables.Output{
		MaxAge: func() time.Duration { return budget },
		Write: func(b *tables.Batch) error {
			writer.Start(b.Schema)
			if err := writer.Write(b); err != nil {
				return err
			}
			last := b.Len() - 1
			switch run, size := float64(b.Columns[0].I32[last]), float64(writer.Len()); b.Schema {
			case table.Events:
				out.events, out.bytes, done = out.events+float64(b.Len()), out.bytes+size, max(done, run+b.Columns[2].F64[last]/s.Until)
			case table.Runs:
				done = max(done, run+1)
			case table.Initial:
				startBytes, starts = startBytes+size, starts+float64(b.Len())/float64(s.Network.Nodes)
			}
			if done > 0 && time.Since(start) > budget {
				stop()
			}
			return nil
		},
	})
	if err != nil && (ctx.Err() != nil || inner.Err() == nil) {
		return out, err
	}
	scale := float64(s.Runs) / done
	return estimate{out.events * scale, out.bytes*scale + startBytes*float64(s.Runs)/max(starts, 1e-9), time.Since(start).Seconds() * scale * pipelineFactor}, nil
}

func rings(s *config.Scenario) float64 { return float64(s.N) * (s.Until + 1) * float64(s.Runs) }

// estimateCost runs pilots of some scenarios, and takes the others to cost the same for each ring.
func estimateCost(ctx context.Context, e *config.Experiment, budget time.Duration) (total estimate, err error) {
	const mostPilots = 20
	pilots, allRings, pilotRings := min(len(e.Scenarios), mostPilots), 0.0, 0.0
	for _, s := range e.Scenarios {
		allRings += rings(s)
	}
	for i := range pilots {
		scenario := (2*i + 1) * len(e.Scenarios) / (2 * pilots)
		cost, err := pilot(ctx, e, scenario, budget/time.Duration(pilots))
		if err != nil {
			return total, err
		}
		total, pilotRings = estimate{total.events + cost.events, total.bytes + cost.bytes, total.seconds + cost.seconds}, pilotRings+rings(e.Scenarios[scenario])
	}
	scale, tasks := allRings/pilotRings, float64(len(e.Tasks))
	total = estimate{total.events * scale, total.bytes*scale + tasks*bytesPerTask + fixedBytes(e), total.seconds*scale + tasks*secondsPerTask}
	if e.Arrow {
		total.bytes += 36 * total.events
	}
	return total, nil
}

func fixedBytes(e *config.Experiment) (bytes float64) {
	for _, n := range e.Networks {
		bytes += bytesPerNode * float64(n.Nodes+n.StoredEdges)
	}
	for _, source := range e.Sources() {
		bytes += float64(source.Size)
	}
	return bytes
}

func warnIfTooLarge(bytes float64, dir string) {
	if free, err := disk.Free(dir); err == nil && bytes > 0.9*float64(free) {
		notice("warning: the dataset will take about %s, and the disk of %s has %s free; lower runs or until, or choose another disk with -o",
			humanize.SIWithDigits(bytes, 1, "B"), dir, humanize.Bytes(uint64(free)))
	}
}

// warnOfFullDisk spends a pilot only where the disk could not hold an event for every ring.
func warnOfFullDisk(ctx context.Context, e *config.Experiment, dir string) {
	const mostPerEvent = 52 // with arrow
	most := fixedBytes(e) + bytesPerTask*float64(len(e.Tasks))
	for _, s := range e.Scenarios {
		most += mostPerEvent * rings(s)
	}
	if free, err := disk.Free(dir); err == nil && most > float64(free) {
		if cost, err := estimateCost(ctx, e, 300*time.Millisecond); err == nil {
			warnIfTooLarge(cost.bytes, dir)
		}
	}
}

func printEstimate(ctx context.Context, e *config.Experiment, dir string, workers int, format string) error {
	cost, err := estimateCost(ctx, e, time.Second)
	if err != nil {
		return err
	}
	seconds := cost.seconds / float64(min(workers, runtime.GOMAXPROCS(0), len(e.Tasks)-len(e.Networks)-1))
	notice("From a short pilot: about %s events and %s, in %s. Nothing was written.", humanize.Comma(int64(min(cost.events, 1<<62))),
		humanize.SIWithDigits(cost.bytes, 1, "B"), time.Duration(min(math.Ceil(seconds), 1e9))*time.Second)
	warnIfTooLarge(cost.bytes, dir)
	return printRows(format, []string{"scenarios", "runs", "tasks", "events", "bytes", "seconds"}, func(out *output.Writer) error {
		return out.Row(len(e.Scenarios), e.Runs(), len(e.Tasks), math.Round(cost.events), math.Round(cost.bytes), math.Ceil(seconds*10)/10)
	})
}
