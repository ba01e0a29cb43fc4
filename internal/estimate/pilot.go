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
	err := tables.Produce(inner, &single, 0, tables.Output{
		MaxAge: func() time.Duration { return budget },
		Write: func(b *tables.Batch) error {
			err := p.measure(b)
			if p.runsDone > 0 && time.Since(start) > budget {
				stop()
			}
			return err
		},
	})
	if stoppedByBudget := inner.Err() != nil && ctx.Err() == nil; err != nil && !stoppedByBudget {
		return Cost{}, err
	}

	runs := float64(p.scenario.Runs)
	cost := Cost{Events: p.events, Bytes: p.eventBytes, Seconds: time.Since(start).Seconds() * pipelineFactor}.times(runs / p.runsDone)
	cost.Bytes += p.startBytes * runs / max(p.starts, 1e-9)
	return cost, nil
}

func (p *pilot) measure(b *tables.Batch) error {
	p.writer.Start(b.Schema)
	if err := p.writer.Write(b); err != nil {
		return err
	}
	size, last := float64(p.writer.Len()), b.Len()-1
	run := float64(table.RunNumbers(b)[last])
	switch b.Schema.Name {
	case table.Events:
		p.events += float64(b.Len())
		p.eventBytes += size
		p.runsDone = max(p.runsDone, run+table.EventsOf(b).T[last]/p.scenario.Until)
	case table.Runs:
		p.runsDone = max(p.runsDone, run+1)
	case table.Initial:
		p.startBytes += size
		p.starts += float64(b.Len()) / float64(p.scenario.Network.Nodes)
	}
	return nil
}
