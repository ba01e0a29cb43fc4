package tables

import (
	"context"
	"time"

	"github.com/zealot-sim/zealot/internal/table"
)

// playPaced simulates as ever, and holds each event back until the wall clock reaches it.
func (r *recorder) playPaced(ctx context.Context) error {
	start := time.Now()
	for more := true; ; {
		clock := time.Since(start).Seconds() * r.out.Pace
		for more && r.sim.Time() <= clock && r.events.Len() < batchRows {
			more = r.advance(clock)
		}
		if err := r.flushUpTo(ctx, clock); err != nil {
			return err
		}
		if r.out.Progress != nil {
			r.out.Progress(0, min(clock, r.sim.Time()))
		}

		if r.sim.Time() > clock {
			r.rest(ctx)
		} else if !more {
			return nil
		}
	}
}

func (r *recorder) flushUpTo(ctx context.Context, t float64) error {
	if err := flush(ctx, r.initial, r.initial.Len(), r.out); err != nil {
		return err
	}
	if err := flush(ctx, r.interventions, r.interventions.Len(), r.out); err != nil {
		return err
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
