package producer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
)

// job is a runner's work on one experiment.
type job struct {
	*Runner
	record wire.Record
	stop   context.CancelCauseFunc
	log    *slog.Logger
	wake   chan struct{}

	experiment    *config.Experiment
	scratch       *disk.Scratch // holds the files of a fetched experiment
	queue, frames jetstream.Stream
	tasks, finish jetstream.Consumer
	sinkReady     atomic.Bool

	firstMissing, rounds int // see requeue
}

func (j *job) serve(ctx context.Context) {
	var group sync.WaitGroup
	defer func() { j.scratch.Remove() }()
	defer group.Wait()
	for complaint := ""; ctx.Err() == nil; {
		err := j.prepare(ctx)
		if err == nil && j.slots.Acquire(ctx, 1) == nil {
			if message := next(j.tasks); message != nil {
				group.Go(func() { j.work(ctx, message) })
				continue
			}
			j.slots.Release(1)
		}
		if problem.Is(err) || wire.Fails(err, wire.Refused) {
			j.fail(ctx, err)
		} else if err != nil && err.Error() != complaint && ctx.Err() == nil {
			complaint = err.Error()
			j.log.Info("waiting", "for", strings.Replace(complaint, nats.ErrNoResponders.Error(), "a sink", 1))
		}
		j.tryToFinish(ctx)
		select {
		case <-ctx.Done():
		case <-j.wake:
		case <-time.After(250 * time.Millisecond):
		}
	}
}

// prepare gets all that a task needs before one is taken, so that an experiment which cannot go on holds no worker.
func (j *job) prepare(ctx context.Context) error {
	if err := j.openStreams(ctx); err != nil {
		return err
	}
	if !j.sinkReady.Load() {
		if _, err := wire.Ask(ctx, j.js.Conn(), j.record, wire.Request{Op: wire.OpOpen}, wire.AckWait/2); err != nil {
			return err
		}
		j.sinkReady.Store(true)
	}
	if j.experiment == nil {
		if err := j.fetch(ctx); err != nil {
			return err
		}
	}
	if len(j.experiment.Tasks) != j.record.Tasks || j.experiment.Identity() != j.record.Identity {
		return problem.New("this runner reads the spec otherwise than its submitter; use one release of Zealot for all")
	}
	return nil
}

func (j *job) fetch(ctx context.Context) (err error) {
	if j.scratch == nil {
		j.scratch, err = disk.NewScratch()
		if err != nil {
			return err
		}
	}
	j.experiment, err = Fetch(ctx, j.js.Conn(), string(j.record.Name), j.scratch.Dir)
	return err
}

func (j *job) openStreams(ctx context.Context) error {
	if j.queue == nil {
		queue, err := j.record.Queue(ctx, j.js)
		if err != nil {
			return err
		}
		tasks, err := queue.Consumer(ctx, wire.TaskConsumer)
		if err != nil {
			return err
		}
		finish, err := queue.Consumer(ctx, wire.FinishConsumer)
		if err != nil {
			return err
		}
		j.queue, j.tasks, j.finish = queue, tasks, finish
	}
	if j.frames == nil {
		frames, err := j.record.EnsureFrames(ctx, j.js)
		if err != nil {
			return err
		}
		j.frames = frames
	}
	return nil
}

func (j *job) fail(ctx context.Context, cause error) {
	if j.record.Fail(ctx, j.js, cause) == nil {
		j.log.Error("stopped the experiment", "cause", cause)
		j.stop(wire.ErrGone)
	}
}

// errBlocked means that the task cannot go on for now, through no fault of its own.
var errBlocked = errors.New("blocked")

// ask repeats a request until a sink answers. It waits without end for a slow sink, and for a while for an absent or
// troubled one.
func (j *job) ask(ctx context.Context, request wire.Request) (wire.Reply, error) {
	for since := time.Now(); ; {
		reply, err := wire.Ask(ctx, j.js.Conn(), j.record, request, wire.AckWait/2)
		switch {
		case err == nil || wire.Fails(err, wire.Lost) || wire.Fails(err, wire.Refused) || errors.Is(err, nats.ErrMaxPayload):
			return reply, err
		case ctx.Err() != nil:
			return reply, context.Cause(ctx)
		case errors.Is(err, context.DeadlineExceeded):
			// A sink joins a repeated request to the one that it is working on, so asking often costs little.
			since = time.Now()
		case time.Since(since) > 2*wire.AckWait:
			return reply, fmt.Errorf("%w: %w", errBlocked, err)
		default:
			wire.Sleep(ctx, 200*time.Millisecond)
		}
	}
}
