// Package producer queues experiments on a JetStream broker, and runs their tasks: it simulates, publishes the rows
// as Arrow frames, and has a sink confirm each part. docs/architecture.md explains the protocol.
package producer

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
)

// MinBuffer is the least size of the frame stream. Each 64 MiB lets one more task run at once.
const MinBuffer = 32 << 20

const defaultBuffer = 1 << 30

// Options say how an experiment is carried, and change none of its data.
type Options struct {
	Replicas int     // of each stream; 0 means 1
	Buffer   int64   // the frame stream's limit in bytes; 0 means 1 GiB
	Retain   bool    // keep every frame, in file storage and without a limit
	Pace     float64 // slow run 0 of each scenario to so many time units a second
	Sinks    string  // the group of sinks that may store it; "" for the sink services
	Volatile bool    // keep the queue in memory, on a broker that will not outlive this process
}

// Submission is an experiment that has been queued.
type Submission struct {
	js     jetstream.JetStream
	record wire.Record
}

// Submit queues an experiment under its name. Submitting the same spec again resumes it, with the options that it has.
func Submit(ctx context.Context, nc *nats.Conn, e *config.Experiment, o Options) (*Submission, error) {
	js := wire.JetStream(nc)
	wanted := wire.Record{
		Name: wire.Name(e.Name), ID: rand.Text(), Digest: e.Digest(), Engine: e.Engine, Tasks: len(e.Tasks), Runs: e.Runs(),
		Sinks: cmp.Or(o.Sinks, wire.SharedSinks), Buffer: max(cmp.Or(o.Buffer, defaultBuffer), MinBuffer), Replicas: max(o.Replicas, 1),
		Retain: o.Retain, Pace: o.Pace,
	}
	record, queue, err := claimName(ctx, js, wanted, o.storage(0))
	if err != nil {
		return nil, err
	}
	subjects := make([]string, len(e.Tasks), len(e.Tasks)+1)
	for task := range subjects {
		subjects[task] = record.Name.TaskSubject(task)
	}
	if _, err = record.EnsureFrames(ctx, js); err == nil {
		err = upload(ctx, js, e, record.Name, o)
	}
	if err == nil {
		err = record.CreateConsumers(ctx, queue)
	}
	if err == nil {
		err = wire.Enqueue(ctx, js, append(subjects, record.Name.Subject("finish")), wire.Ticket{})
	}
	if err != nil {
		if record.ID == wanted.ID {
			_ = wire.Remove(context.WithoutCancel(ctx), js, record.Name, false) // so that other options can be tried
		}
		return nil, fmt.Errorf("cannot queue %s: %w; check that the broker is up and has room for the --buffer and --replicas, and submit again", e.Name, err)
	}
	return &Submission{js, record}, nc.Publish(wire.Submitted, nil)
}

func (o Options) storage(size int64) jetstream.StorageType {
	if o.Volatile && size < 32<<20 {
		return jetstream.MemoryStorage
	}
	return jetstream.FileStorage
}

func claimName(ctx context.Context, js jetstream.JetStream, wanted wire.Record, storage jetstream.StorageType) (wire.Record, jetstream.Stream, error) {
	name := wanted.Name
	inUse := func(why string) error {
		return problem.New("the name %s is in use on the broker, %s; change `name`, or free it with `zealot cancel %s`", name, why, name)
	}
	if _, err := wire.Ask(ctx, js.Conn(), wanted, wire.Request{Op: wire.OpDone}, wire.AckWait/5); wire.Fails(err, wire.Refused) {
		return wanted, nil, problem.New("%w", err)
	}
	known, queue, err := wire.Lookup(ctx, js, name.TaskStream())
	retained := false
	if errors.Is(err, wire.ErrGone) {
		known, _, err = wire.Lookup(ctx, js, name.FrameStream())
		retained = err == nil && known.Retain
	}
	switch {
	case err != nil && !errors.Is(err, wire.ErrGone):
		return wanted, nil, fmt.Errorf("cannot use JetStream on the broker: %w; check that it is enabled", err)
	case (queue != nil || retained) && known.Digest != wanted.Digest:
		return wanted, nil, inUse("by another spec")
	case queue != nil && known.Failure == "" && known.Sinks != wanted.Sinks:
		return wanted, nil, inUse("by a run that writes elsewhere")
	case queue != nil && known.Failure == "":
		return known, queue, nil
	case retained:
		wanted.Retain = true
	case err == nil:
		if err := wire.Remove(ctx, js, name, false); err != nil {
			return wanted, nil, err
		}
	}
	if queue, err = wanted.CreateQueue(ctx, js, storage); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return claimName(ctx, js, wanted, storage) // another submit was quicker
	} else if err != nil {
		return wanted, nil, fmt.Errorf("cannot create the queue of %s: %w; check --replicas against the broker's size", name, err)
	}
	return wanted, queue, nil
}

// Cancel stops an experiment and frees its place on the broker, retained frames included. Its folder stays.
func Cancel(ctx context.Context, nc *nats.Conn, name string) error {
	js := wire.JetStream(nc)
	if _, err := Status(ctx, nc, name, 0); err != nil {
		return err
	}
	wire.Announce(js, wire.Name(name), wire.End{State: wire.Cancelled})
	return wire.Remove(ctx, js, wire.Name(name), false)
}
