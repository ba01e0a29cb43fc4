package tables

import (
	"context"
	"math"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

// writer takes the rows of a task's runs from their recorder, and hands them to the output.
type writer struct {
	recorder family.Recorder
	scenario *config.Scenario
	out      Output

	run      int
	finished int       // runs
	flushed  time.Time // when all rows were last written
}

func simulate(ctx context.Context, f *format.Format, s *config.Scenario, task config.Task, out Output) error {
	w := &writer{scenario: s, out: out, flushed: time.Now()}
	w.recorder = family.Of(s.About).NewRecorder(f, s, func() error { return w.flushFull(ctx) })

	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		if err := w.writeRun(ctx, run); err != nil {
			return err
		}
	}
	if err := w.flushAll(ctx); err != nil {
		return err
	}
	w.recorder.Release()
	return nil
}

func (w *writer) writeRun(ctx context.Context, run int) error {
	w.run = run
	if err := w.recorder.Start(run); err != nil {
		return err
	}
	play := w.play
	if w.run == 0 && w.out.Pace > 0 {
		play = w.playPaced
	}
	if err := play(ctx); err != nil {
		return err
	}

	w.finished++
	return w.recorder.End()
}

// advance simulates for a short while, and reports whether the run goes on.
func (w *writer) advance(until float64) (more bool, err error) {
	passed, more, err := w.recorder.Advance(batchRows, until)
	if passed > 0 && w.out.Passed != nil {
		w.out.Passed(passed)
	}
	return more, err
}

func (w *writer) play(ctx context.Context) error {
	for {
		more, err := w.advance(math.Inf(1))
		if err != nil {
			return err
		}

		if w.out.MaxAge != nil && time.Since(w.flushed) > w.out.MaxAge() {
			err = w.flushAll(ctx)
		} else {
			err = w.flushFull(ctx)
		}
		if err != nil || !more {
			return err
		}
	}
}

// flushFull writes the batches that are full.
func (w *writer) flushFull(ctx context.Context) error {
	return flushEach(ctx, batchRows, w.out, w.recorder.Batches()...)
}

// flushAll writes every row that is waiting, and reports the progress.
func (w *writer) flushAll(ctx context.Context) error {
	if err := w.recorder.Flush(); err != nil {
		return err
	}
	if err := flushEach(ctx, 1, w.out, w.recorder.Batches()...); err != nil {
		return err
	}

	w.flushed = time.Now()
	if w.out.Progress != nil {
		w.out.Progress(w.finished, 0)
	}
	if w.out.Reached != nil {
		w.out.Reached(w.run, w.recorder.Time())
	}
	return nil
}
