package producer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Replay publishes stored rows again, on the subjects that viewers read. No stream keeps them.
type Replay struct {
	nc         *nats.Conn
	experiment *config.Experiment
	attempt    string
	encoder    codec.FrameEncoder
	buffer     []byte
	rows       map[wire.Address]int64
	totals     wire.Totals
	uploaded   bool
	reconnects uint64 // of the connection, before the replay
}

// StartReplay refuses a name that is running. Where the broker has JetStream, it offers the spec to viewers.
func StartReplay(ctx context.Context, nc *nats.Conn, e *config.Experiment) (*Replay, error) {
	js, name := wire.JetStream(nc), wire.Name(e.Name)
	r := &Replay{nc: nc, experiment: e, attempt: attemptID(), rows: map[wire.Address]int64{}, reconnects: nc.Stats().Reconnects}
	_, _, err := wire.Lookup(ctx, js, name.FrameStream())
	if err == nil {
		return nil, problem.New("%s is on the broker, and a replay would mix with it; "+
			"wait for it to end, or free the name with `zealot cancel %s`", name, name)
	}
	if errors.Is(err, wire.ErrGone) {
		r.uploaded = true
		guarded, done := wire.Guard(ctx, nc)
		if err := done(upload(guarded, js, e, name, Options{})); err != nil {
			return r, err
		}
		wire.AwaitViewers(ctx, nc, name)
	}
	return r, nil
}

// Publish sends the next rows of a task's table. Rows are numbered as they are sent, so a selection shows no gaps.
func (r *Replay) Publish(task int, b *tables.Batch) error {
	if b.Len() == 0 {
		return nil
	}
	address := wire.Address{Table: b.Schema.Name, Index: r.experiment.Tasks[task].Index, Task: task, Attempt: r.attempt}
	r.totals.Add(b.Schema.Name, int64(b.Len()))
	encode := func(b *table.Batch) (_ []byte, err error) {
		r.buffer, err = r.encoder.Append(r.buffer[:0], b)
		return r.buffer, err
	}
	err := encodeFrames(r.nc, b, encode, func(data []byte, rows int) error {
		first := r.rows[address]
		r.rows[address] += int64(rows)
		part := address
		part.Part = int(first) / b.Schema.PartRows
		return r.nc.PublishMsg(&nats.Msg{
			Subject: part.Subject(wire.Name(r.experiment.Name), "live"),
			Header:  frameHeader(r.experiment, task, first, rows),
			Data:    data,
		})
	})
	return r.explain(err)
}

func (r *Replay) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the replay did not reach the broker whole: %w; check that the broker is up, and replay again", err)
}

// Close tells viewers that the replay has ended, with the cause if it was cut short, which it returns.
func (r *Replay) Close(cause error) error {
	js, name, end := wire.JetStream(r.nc), wire.Name(r.experiment.Name), wire.End{State: wire.Finished, Totals: r.totals}
	if cause != nil {
		end.State, end.Error = wire.Failed, "the replay was cut short"
	}
	wire.Announce(js, name, end)
	err := nats.ErrDisconnected
	if r.nc.IsConnected() {
		err = r.nc.FlushTimeout(time.Minute)
	}
	cause = cmp.Or(cause, wire.LiveDenial(r.nc, name))
	if r.uploaded && err == nil {
		wire.AwaitViewers(context.Background(), r.nc, name)
		err = js.DeleteObjectStore(context.Background(), name.Bucket())
	}
	if err == nil && r.nc.Stats().Reconnects > r.reconnects {
		err = errors.New("the connection broke on the way")
	}
	return cmp.Or(cause, r.explain(err))
}
