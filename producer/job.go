package producer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// idlePause is how often a job that has nothing to do looks again.
const idlePause = 250 * time.Millisecond

// job is a runner's work on one experiment.
type job struct {
	*Runner
	record wire.Record
	queue  jetstream.Stream
	stop   context.CancelCauseFunc
	log    *slog.Logger
	group  sync.WaitGroup // all that it has started

	experiment    *config.Experiment
	scratch       *disk.Scratch // holds the files of a fetched experiment
	frames        jetstream.Stream
	tasks, finish jetstream.Consumer
	ready         atomic.Bool // prepare has succeeded, and nothing has failed since

	wakeTaker, wakeFinisher chan struct{}
	inHand                  atomic.Int64 // tasks that it has taken and not yet acknowledged
	ahead                   atomic.Int64 // those of them that have had no worker yet
	lastWork                atomic.Int64 // how long the latest held its worker

	firstMissing, rounds int // see requeue
}

func (j *job) serve(ctx context.Context) {
	defer func() { j.scratch.Remove() }()
	defer j.group.Wait()
	startFinisher := sync.OnceFunc(func() { j.group.Go(func() { j.finishWhenDone(ctx) }) })
	for ctx.Err() == nil {
		err := j.prepare(ctx)
		if problem.Is(err) || wire.Fails(err, wire.Refused) {
			j.fail(ctx, err)
		} else if ctx.Err() == nil {
			j.note(aboutStart, wire.Waiting, err)
		}
		if j.tasks != nil { // an experiment whose clearing was cut short has only its queue left, and can still be finished
			startFinisher()
		}
		if err != nil || !j.take(ctx) {
			rest(ctx, j.wakeTaker, idlePause)
		}
	}
}

// rest returns when woken, and after the pause at the latest.
func rest(ctx context.Context, woken <-chan struct{}, pause time.Duration) {
	select {
	case <-ctx.Done():
	case <-woken:
	case <-time.After(pause):
	}
}

// take starts some tasks, and reports whether it found any.
func (j *job) take(ctx context.Context) (found bool) {
	if j.roomInHand() <= 0 {
		return false
	}
	ahead := int(j.ahead.Load())
	held, more := 0, j.wantedAhead()-ahead
	if j.inHand.Load() == 0 || (more <= 0 && ahead == 0) { // it waits its turn among the experiments
		held = j.awaitWorkers(ctx)
		more = j.wantedAhead()
	}
	defer func() { j.slots.Release(int64(held)) }()
	if held+more <= 0 || ctx.Err() != nil || !j.ready.Load() {
		return false
	}
	messages, err := waiting(j.tasks, min(held+more, max(j.roomInHand(), 1)))
	if err != nil {
		return false
	}
	for message := range messages {
		worker := j.newClaim(held > 0)
		held = max(held-1, 0)
		j.inHand.Add(1)
		j.group.Go(func() { j.work(ctx, message, worker) })
		found = true
	}
	return found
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
		reply, err := wire.Ask(ctx, j.js.Conn(), j.record, request, wire.Timeout.Reply)
		switch {
		case err == nil || wire.Fails(err, wire.Lost) || wire.Fails(err, wire.Refused) || errors.Is(err, nats.ErrMaxPayload):
			j.note(aboutSinks, wire.Waiting, nil)
			return reply, err
		case ctx.Err() != nil:
			return reply, context.Cause(ctx)
		case errors.Is(err, context.DeadlineExceeded):
			// A sink joins a repeated request to the one that it is working on, so asking often costs little.
			since = time.Now()
		case time.Since(since) > 2*wire.Timeout.Ack:
			j.note(aboutSinks, wire.Waiting, nil) // from here on, prepare says why
			return reply, fmt.Errorf("%w: %w", errBlocked, ofSinks(err))
		default:
			wire.Sleep(ctx, 200*time.Millisecond)
		}
		j.note(aboutSinks, wire.Waiting, ofSinks(err))
	}
}
