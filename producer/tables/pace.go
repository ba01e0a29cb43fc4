package tables

import (
	"context"
	"slices"
	"time"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// playPaced simulates as ever, and holds each row back until the wall clock reaches its time.
func (w *writer) playPaced(ctx context.Context) (err error) {
	start := time.Now()
	for more := true; ; {
		clock := time.Since(start).Seconds() * w.out.Pace
		for more && w.recorder.Time() <= clock && !w.hasFullChanges() {
			more, err = w.advance(clock)
			if err != nil {
				return err
			}
		}
		if err := w.flushUpTo(ctx, clock); err != nil {
			return err
		}
		if w.out.Progress != nil {
			w.out.Progress(0, min(clock, w.recorder.Time()))
		}

		// A run to consensus that can no longer change has jumped to its limit, which nobody would wait for.
		if !more && w.scenario.About.UntilConsensus && !(w.recorder.LastChange() > clock) {
			return nil
		}
		if w.recorder.Time() > clock {
			w.rest(ctx)
		} else if !more {
			return nil
		}
	}
}

// hasFullChanges reports whether a batch of changes is full.
func (w *writer) hasFullChanges() bool {
	return slices.ContainsFunc(w.recorder.Batches(), func(b *Batch) bool {
		role := table.RoleOf(b.Schema)
		return b.Len() >= batchRows && (role == table.OpinionChanges || role == table.NetworkChanges)
	})
}

func (w *writer) flushUpTo(ctx context.Context, t float64) error {
	if err := w.recorder.Flush(); err != nil {
		return err
	}
	for _, b := range w.recorder.Batches() {
		if err := flush(ctx, b, table.RowsUpTo(b, t), w.out); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) rest(ctx context.Context) {
	wait := 100 * time.Millisecond
	if w.out.MaxAge != nil {
		wait = w.out.MaxAge()
	}
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
}
