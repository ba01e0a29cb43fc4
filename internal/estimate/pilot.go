package estimate

import (
	"context"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// pilot simulates and encodes the start of a scenario.
type pilot struct {
	scenario *config.Scenario
	writer   codec.ParquetWriter
	encoding time.Duration

	events, eventBytes float64
	runsDone           float64 // with the part of the run that is under way
	startBytes, starts float64 // of the table initial, and how many runs it covers
}

// runPilot runs a scenario for a while, and scales that up to the whole.
func runPilot(ctx context.Context, e *config.Experiment, scenario int, budget time.Duration) (Cost, error) {
	p := pilot{scenario: e.Scenarios[scenario]}
	single := *e
	single.Tasks = []config.Task{{Kind: config.Simulate, Index: scenario, Runs: p.scenario.Runs}}

	inner, stop := context.WithCancel(ctx)
	defer stop()
	start := time.Now()
	reach := func(run int, t float64) {
		p.runsDone = max(p.runsDone, float64(run)+t/p.scenario.Until)
		if p.runsDone > 0 && time.Since(start) > budget {
			stop()
		}
	}
	// Rows are written at that age too, so what has been measured always goes with the time that is reached.
	maxAge := func() time.Duration { return budget / 4 }
	err := tables.Produce(inner, &single, 0, tables.Output{Write: p.measure, MaxAge: maxAge, Reached: reach})
	if stoppedByBudget := inner.Err() != nil && ctx.Err() == nil; err != nil && !stoppedByBudget {
		return Cost{}, err
	}

	runs := float64(p.scenario.Runs)
	seconds := time.Since(start).Seconds() + carriageFactor*p.encoding.Seconds()
	cost := Cost{Events: p.events, Bytes: p.eventBytes, Seconds: seconds}.times(runs / p.runsDone)
	cost.Bytes += p.startBytes * runs / max(p.starts, 1e-9)
	return cost, nil
}

func (p *pilot) measure(b *tables.Batch) error {
	defer func(start time.Time) { p.encoding += time.Since(start) }(time.Now())
	p.writer.Start(b.Schema)
	if err := p.writer.Write(b); err != nil {
		return err
	}
	switch size := float64(p.writer.Len()); b.Schema.Name {
	case table.Events:
		p.events += float64(b.Len())
		p.eventBytes += size
	case table.Initial:
		p.startBytes += size
		p.starts += float64(b.Len()) / float64(p.scenario.Network.Nodes)
	}
	return nil
}
