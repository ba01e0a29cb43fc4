package producer

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// startFollowing starts the experiment's follower unless it has one, and returns the channel that wakes it.
func (r *Runner) startFollowing(ctx context.Context, name wire.Name, followers *sync.WaitGroup) chan struct{} {
	stored, known := r.followed.LoadOrStore(name, make(chan struct{}, 1))
	woken := stored.(chan struct{})
	if !known {
		followers.Go(func() {
			defer r.followed.Delete(name)
			r.follow(ctx, name, woken)
		})
	}
	return woken
}

// follow keeps a job running for whichever submission has the name, until there is none. Each experiment has a follower of its
// own, so that a server which does not answer holds up no other.
func (r *Runner) follow(ctx context.Context, name wire.Name, woken chan struct{}) {
	var current *job
	var serving sync.WaitGroup
	stop := func(cause error) {
		if current != nil {
			current.stop(cause)
			serving.Wait()
			current = nil
		}
		r.monitor.Forget(name)
	}
	defer stop(context.Canceled)

	for ; ctx.Err() == nil && !r.monitor.Barred(); rest(ctx, woken, time.Second) {
		record, queue, err := wire.LookupSoon(ctx, r.js, name.TaskStream())
		switch {
		case errors.Is(err, wire.ErrGone) || record.Failure != "":
			stop(wire.ErrGone)
			if len(woken) == 0 {
				return
			}
		case err != nil && current != nil:
			current.ready.Store(false)
		case err != nil || (current != nil && current.record.ID == record.ID):
		case queue.CachedInfo().State.LastSeq > 0: // the tasks are queued last, so all else is there
			stop(wire.ErrGone)
			current = r.start(ctx, record, queue, &serving)
		}
		if errors.Is(err, wire.ErrGone) || ctx.Err() != nil || !r.js.Conn().IsConnected() {
			err = nil
		}
		r.monitor.Note(name, aboutQueue, wire.TroubleOf(wire.Waiting, wire.Unreachable(name, err)))
	}
}

// start returns the job for an experiment. If this runner cannot serve it, the job does nothing.
func (r *Runner) start(ctx context.Context, record wire.Record, queue jetstream.Stream, serving *sync.WaitGroup) *job {
	ctx, stop := context.WithCancelCause(ctx)
	j := &job{
		Runner: r, record: record, queue: queue, stop: stop, log: r.Log.With("experiment", record.Name),
		wakeTaker: make(chan struct{}, 1), wakeFinisher: make(chan struct{}, 1),
	}
	if lacking := lacks(thisRunner(), record); lacking != "" {
		j.note(aboutVersion, wire.Waiting, fmt.Errorf("it needs a runner of %s; upgrade Zealot", lacking))
		return j
	}
	if r.Only != nil {
		j.experiment = asQueued(ctx, r.js, r.Only, record)
		if j.experiment == nil { // another spec has the name
			return j
		}
	}
	serving.Go(func() { j.serve(ctx) })
	return j
}
