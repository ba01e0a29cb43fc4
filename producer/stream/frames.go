package stream

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
)

// backlog is what may wait for a slow reader. Frames beyond it are dropped, and become gaps.
const backlog = 64 << 20

// reader follows one experiment.
type reader struct {
	Options
	name  wire.Name
	js    jetstream.JetStream
	yield func(Frame, error) bool

	filter    string
	live, end *nats.Subscription
	seen      bool // the experiment has begun
	queued    bool // its queue has been seen; a replay has none
	retained  bool // the broker keeps every frame
	late      bool // it had begun, and what came before is not wanted
	losses    int  // drops and reconnections so far
	behind    bool // some of those have not been made up for
	cursors   map[Origin]*cursor
	before    map[Origin]bool // for a late reader, the tasks that had rows stored when it came
	swept     uint64          // the frame stream has been read up to here
	accounted int64           // events given or reported missing
	batches   map[*table.Schema]*table.Batch
}

var errStopped = errors.New("the consumer has stopped")

// Frames is Events for whole frames, of any tables. With a Store that is finished, nc may be nil.
func Frames(ctx context.Context, nc *nats.Conn, name string, o Options) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		if o.Tables == nil {
			o.Tables = []string{table.Events.Name}
		}
		r := &reader{Options: o, name: wire.Name(name), yield: yield, cursors: map[Origin]*cursor{}, batches: map[*table.Schema]*table.Batch{}}
		if err := r.run(ctx, nc); err != nil && !errors.Is(err, errStopped) {
			yield(Frame{}, err)
		}
	}
}

func (r *reader) run(ctx context.Context, nc *nats.Conn) (err error) {
	if r.Store != nil && r.Store.Finished() {
		if r.FromStart {
			return r.sweepStore(ctx)
		}
		return nil
	}
	if !r.name.Valid() {
		return problem.New("%q is not the name of an experiment; `zealot status` lists them", r.name)
	}
	if r.js, r.filter = wire.JetStream(nc), "*"; len(r.Tables) == 1 {
		r.filter = r.Tables[0]
	}
	if r.live, err = nc.SubscribeSync(r.name.Subject("live", r.filter, ">")); err != nil {
		return err
	}
	defer func() { _ = r.live.Unsubscribe() }()
	if r.end, err = nc.SubscribeSync(r.name.Subject("live", "end")); err != nil {
		return err
	}
	defer func() { _ = r.end.Unsubscribe() }()
	_, _ = r.live.SetPendingLimits(-1, backlog), nc.Flush()
	r.losses = int(nc.Stats().Reconnects)

	end := r.look(ctx)
	if r.late = r.seen && !r.FromStart; r.late {
		err = r.noteWhatCameBefore(ctx)
	} else {
		err = r.sweep(ctx)
	}
	for looked := time.Now(); err == nil; {
		message, waitErr := r.live.NextMsg(50 * time.Millisecond)
		switch {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case waitErr == nil:
			r.seen, err = true, r.receive(ctx, message.Subject, message.Header, message.Data, true)
		case errors.Is(waitErr, nats.ErrSlowConsumer):
			r.behind = true
		case end != nil:
			return r.conclude(ctx, *end)
		case r.fellBehind():
			err = r.sweep(ctx)
		default:
			if end = r.announced(); end == nil && (nc.IsClosed() || time.Since(looked) > time.Second) {
				end, looked = r.look(ctx), time.Now()
			}
		}
	}
	return err
}

func (r *reader) fellBehind() bool {
	dropped, _ := r.live.Dropped()
	losses := max(dropped, 0) + int(r.js.Conn().Stats().Reconnects)
	if losses <= r.losses {
		return false
	}
	r.losses, r.behind = losses, true
	return true
}

func (r *reader) announced() *wire.End {
	end := new(wire.End)
	if message, err := r.end.NextMsg(time.Microsecond); err == nil && json.Unmarshal(message.Data, end) == nil {
		return end
	}
	if r.Store != nil && r.Store.Finished() {
		return &wire.End{State: wire.Finished}
	}
	return nil
}

// look asks the broker how the experiment stands, for a reader that may have missed its end. It returns nil while the
// experiment is yet to come or to end.
func (r *reader) look(ctx context.Context) *wire.End {
	if r.js.Conn().IsClosed() {
		return &wire.End{State: wire.Failed, Error: "its broker has gone; run it again to finish it"}
	}
	record, _, err := wire.Lookup(ctx, r.js, r.name.TaskStream())
	if errors.Is(err, wire.ErrGone) {
		if record, _, err = wire.Lookup(ctx, r.js, r.name.FrameStream()); err == nil && record.Retain {
			r.seen = true
			return &wire.End{State: wire.Finished, Events: record.Events}
		} else if end := r.announced(); end != nil || !r.queued {
			return end
		}
		return &wire.End{State: wire.Failed, Error: "it has left the broker, and its end was missed"}
	}
	if err == nil {
		r.seen, r.queued, r.retained = true, true, record.Retain
	}
	if record.Failure != "" {
		return &wire.End{State: wire.Failed, Error: record.Failure}
	}
	return nil
}

func (r *reader) conclude(ctx context.Context, end wire.End) error {
	r.fellBehind()
	if r.Store != nil && r.Store.Finished() {
		return r.sweepStore(ctx)
	}
	if r.Store != nil || r.behind || (!r.late && r.accounted < end.Events) {
		if err := r.sweep(ctx); err != nil {
			return err
		}
	}
	switch {
	case end.State == wire.Cancelled:
		return fmt.Errorf("%s was cancelled", r.name)
	case end.State != wire.Finished:
		return fmt.Errorf("%s is unfinished: %s", r.name, end.Error)
	case !r.late && r.wants(table.Events) && r.accounted < end.Events:
		return r.report(&Gap{Origin{Table: table.Events.Name}, end.Events - r.accounted})
	case r.late && r.behind && !r.retained:
		return r.report(&Gap{})
	}
	return nil
}
