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

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// backlog is what may wait for a slow reader. Frames beyond it are dropped, and become gaps.
const backlog = 64 << 20

// reader is the state of a Reader.
type reader struct {
	Options
	name  wire.Name
	js    jetstream.JetStream
	yield func(Frame, error) bool

	filter    string
	live, end *nats.Subscription
	begun     bool // the experiment was on the broker before the subscription
	queued    bool // its queue has been seen; a replay has none
	retained  bool // the broker keeps every frame
	late      bool // it had begun, and what came before is not wanted
	losses    int  // drops and reconnections so far
	behind    bool // some of those have not been made up for
	cursors   map[Origin]*cursor
	bases     map[string]string // by scenario
	before    map[Origin]bool   // for a late reader, the tasks that had rows stored when it came
	swept     uint64            // the frame stream has been read up to here
	accounted wire.Totals       // rows given or reported missing
	batches   map[*table.Schema]*table.Batch
}

var errStopped = errors.New("the consumer has stopped")

// Subscribe starts to collect the named experiment's frames, which may not have begun. Read them once, with Events or
// Frames. With a Store that is finished, nc may be nil.
func Subscribe(nc *nats.Conn, name string, o Options) (*Reader, error) {
	if o.Tables == nil {
		o.Tables = []string{table.Events}
	}
	r := &reader{
		Options: o, name: wire.Name(name), filter: "*",
		cursors: map[Origin]*cursor{}, bases: map[string]string{}, batches: map[*table.Schema]*table.Batch{},
	}
	switch {
	case nc == nil && (o.Store == nil || !o.Store.Finished()):
		return nil, errors.New("an unfinished experiment can be read only through its broker")
	case nc == nil:
		return &Reader{r}, nil
	case len(o.Tables) == 1:
		r.filter = o.Tables[0]
	}
	if err := r.name.Check(); err != nil {
		return nil, err
	}
	if err := r.subscribe(nc); err != nil && (o.Store == nil || !o.Store.Finished()) {
		return nil, err
	}
	return &Reader{r}, nil
}

func (r *reader) subscribe(nc *nats.Conn) (err error) {
	r.live, err = nc.SubscribeSync(r.name.Subject("live", r.filter, ">"))
	if err != nil {
		return err
	}
	r.end, err = nc.SubscribeSync(r.name.Subject("live", "end"))
	if err != nil {
		return err
	}
	_ = r.live.SetPendingLimits(-1, backlog) // these two fail only if the connection is lost, which reading finds out
	_ = nc.Flush()
	if err := wire.LiveDenial(nc, r.name); err != nil {
		return err
	}

	r.js = wire.JetStream(nc)
	r.losses = int(nc.Stats().Reconnects)
	_, _, absent := wire.Lookup(context.Background(), r.js, r.name.FrameStream())
	r.begun = absent == nil
	return nil
}

// Reader follows one experiment.
type Reader struct{ state *reader }

// Base returns the name that a scenario had before the sweep, once a frame of it has come from the broker, and else "".
func (r *Reader) Base(scenario string) string { return r.state.bases[scenario] }

// Frames is Events for whole frames, of any tables.
func (r *Reader) Frames(ctx context.Context) iter.Seq2[Frame, error] {
	return func(yield func(Frame, error) bool) {
		s := r.state
		defer func() { _, _ = s.live.Unsubscribe(), s.end.Unsubscribe() }()
		s.yield = yield
		if err := s.run(ctx); err != nil && !errors.Is(err, errStopped) {
			yield(Frame{}, err)
		}
	}
}

func (r *reader) run(ctx context.Context) (err error) {
	if r.Store != nil && r.Store.Finished() {
		if r.FromStart {
			return r.sweepStore(ctx)
		}
		return nil
	}
	end := r.look(ctx)
	r.late = r.begun && !r.FromStart
	if r.late {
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
			err = r.receive(ctx, message.Subject, message.Header, message.Data, true)
		case errors.Is(waitErr, nats.ErrSlowConsumer):
			r.behind = true
		case end != nil:
			return r.conclude(ctx, *end)
		case r.fellBehind():
			err = r.sweep(ctx)
		default:
			end = r.announced()
			if end == nil && (r.js.Conn().IsClosed() || time.Since(looked) > time.Second) {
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
		if frames, _, err := wire.Lookup(ctx, r.js, r.name.FrameStream()); err == nil && frames.Retain {
			return &wire.End{State: wire.Finished, Totals: frames.Totals}
		}
		if end := r.announced(); end != nil || !r.queued {
			return end
		}
		return &wire.End{State: wire.Failed, Error: "it has left the broker, and its end was missed"}
	}
	if err == nil {
		r.queued, r.retained = true, record.Retain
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
	if r.Store != nil || r.behind || len(r.unaccounted(end)) > 0 {
		if err := r.sweep(ctx); err != nil {
			return err
		}
	}
	switch {
	case end.State == wire.Cancelled:
		return fmt.Errorf("%s was cancelled", r.name)
	case end.State != wire.Finished:
		return fmt.Errorf("%s is unfinished: %s", r.name, end.Error)
	case end.Moves > 0 && r.wants(table.Events) && !r.wants(table.Moves):
		return fmt.Errorf("%s has continuous opinions, and so no events; read the frames of the table moves", r.name)
	case r.late && r.behind && !r.retained:
		return r.report(&Gap{})
	}
	for _, gap := range r.unaccounted(end) {
		if err := r.report(gap); err != nil {
			return err
		}
	}
	return nil
}

// unaccounted returns what a reader that wants everything has neither given nor reported.
func (r *reader) unaccounted(end wire.End) []*Gap {
	var gaps []*Gap
	for _, s := range format.Newest().Tables {
		missed := end.Of(s.Name) - r.accounted.Of(s.Name)
		if missed > 0 && !r.late && r.wants(s.Name) {
			gaps = append(gaps, &Gap{Origin: Origin{Table: s.Name}, Rows: missed})
		}
	}
	return gaps
}
