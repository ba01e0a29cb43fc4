package tables

import (
	"context"
	"sort"
	"time"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// playPaced simulates as ever, and holds each event back until the wall clock reaches it.
func (r *recorder) playPaced(ctx context.Context) (err error) {
	start := time.Now()
	for more := true; ; {
		clock := time.Since(start).Seconds() * r.out.Pace
		for more && r.sim.Time() <= clock && r.events.Len() < batchRows && (r.rewirings == nil || r.rewirings.Len() < batchRows) {
			more, err = r.advance(clock)
			if err != nil {
				return err
			}
		}
		if err := r.flushUpTo(ctx, clock); err != nil {
			return err
		}
		if r.out.Progress != nil {
			r.out.Progress(0, min(clock, r.sim.Time()))
		}

		// A run to consensus that can no longer change has jumped to its limit, which nobody would wait for.
		if !more && r.scenario.About.UntilConsensus && !(r.lastChange > clock) {
			return nil
		}
		if r.sim.Time() > clock {
			r.rest(ctx)
		} else if !more {
			return nil
		}
	}
}

func (r *recorder) flushUpTo(ctx context.Context, t float64) error {
	if err := flushEach(ctx, 1, r.out, r.initial, r.interventions); err != nil {
		return err
	}
	if r.observer != nil {
		if err := r.observer.Flush(); err != nil {
			return err
		}
		samples := r.observer.Samples
		if err := flush(ctx, samples, sort.SearchFloat64s(table.SamplesOf(samples).T, t), r.out); err != nil {
			return err
		}
	}
	if r.rewirings != nil {
		if err := flush(ctx, r.rewirings, table.RewiringsOf(r.rewirings).UpTo(t), r.out); err != nil {
			return err
		}
	}
	return flush(ctx, r.events, table.EventsOf(r.events).UpTo(t), r.out)
}

func (r *recorder) rest(ctx context.Context) {
	wait := 100 * time.Millisecond
	if r.out.MaxAge != nil {
		wait = r.out.MaxAge()
	}
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
