package estimate

import (
	"context"
	"math"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// pilot simulates and encodes the start of some work.
type pilot struct {
	work
	writer   codec.ParquetWriter
	encoding time.Duration

	events, bytes      float64 // of all but the table initial
	runsDone           float64 // with the part of the run that is under way
	finished           int
	time               float64 // that the run under way has reached
	startBytes, starts float64 // of the table initial, and how many runs it covers
}

// runPilot does the work for a while, and scales that up to the whole.
func runPilot(ctx context.Context, e *config.Experiment, w work, budget time.Duration) (Estimate, error) {
	p := pilot{work: w}
	single := *e
	single.Tasks = []config.Task{w.Task}

	inner, stop := context.WithCancel(ctx)
	defer stop()
	start := time.Now()
	reach := func(run int, t float64) {
		p.time = t
		// A run to consensus that has outlasted the guess of its duration is taken to be nine tenths done.
		part := min(t/w.scenario.Duration(), 1)
		if w.scenario.About.UntilConsensus {
			part = min(part, 0.9)
		}
		p.runsDone = max(p.runsDone, float64(run-w.FirstRun)+part, float64(p.finished))
		if p.runsDone > 0 && time.Since(start) > budget {
			stop()
		}
	}
	// Rows are written at that age too, so what has been measured always goes with the time that is reached.
	out := tables.Output{
		Write: p.measure, Reached: reach,
		MaxAge:   func() time.Duration { return budget / 4 },
		Progress: func(runs int, _ float64) { p.finished = runs },
	}
	err := tables.Produce(inner, &single, 0, out)
	if stoppedByBudget := inner.Err() != nil && ctx.Err() == nil; err != nil && !stoppedByBudget {
		return Estimate{}, err
	}

	runs := float64(w.Runs)
	seconds := time.Since(start).Seconds() + carriageFactor*p.encoding.Seconds()
	measured := Cost{Events: p.events, Bytes: p.bytes, Seconds: seconds}
	cost := measured.times(runs / p.runsDone)
	cost.Bytes += p.startBytes * runs / max(p.starts, 1e-9)

	estimate := within(cost, p.uncertainty())
	if s := w.scenario; s.About.UntilConsensus && p.finished == 0 && p.time > 0 {
		estimate.Unended = []Unended{{Scenario: s.Name, Time: p.time, ToLimit: measured.times(runs * s.Until / p.time)}}
	}
	return estimate, nil
}

// uncertainty returns the factor by which the pilot may be off. Times to consensus scatter about as widely as their mean, and
// where no run has ended the estimate rests on a guess.
func (p *pilot) uncertainty() float64 {
	switch {
	case !p.scenario.About.UntilConsensus:
		return 1
	case p.finished == 0:
		return 10
	}
	unseen := 1 - float64(p.finished)/float64(p.Runs)
	return 1.1 * math.Exp(2*math.Sqrt(unseen/float64(p.finished)))
}

func (p *pilot) measure(b *tables.Batch) error {
	defer func(start time.Time) { p.encoding += time.Since(start) }(time.Now())
	p.writer.Start(b.Schema)
	if err := p.writer.Write(b); err != nil {
		return err
	}
	size := float64(p.writer.Len())
	if table.RoleOf(b.Schema) == table.Start {
		p.startBytes += size
		p.starts += float64(b.Len()) / float64(p.scenario.Network.Nodes)
		return nil
	}
	p.bytes += size
	if table.RoleOf(b.Schema) == table.OpinionChanges {
		p.events += float64(b.Len())
	}
	return nil
}
