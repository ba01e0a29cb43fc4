// Package producer queues experiments on a JetStream broker, and runs their tasks: it simulates, publishes the rows
// as Arrow frames, and has a sink confirm each part. docs/architecture.md explains the protocol.
package producer

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/format"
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

// Submit queues an experiment under its name. Submitting the same spec again resumes it, with the options that it has,
// and in the format and with the engine that it was begun with.
func Submit(ctx context.Context, nc *nats.Conn, e *config.Experiment, o Options) (*Submission, error) {
	js := wire.JetStream(nc)
	defer js.CleanupPublisher()
	asked := e.Identity()
	e, wanted, err := asBegun(ctx, js, e, o)
	if err != nil {
		return nil, err
	}
	record, queue, err := reserveName(ctx, js, wanted, e.Spec, asked, o.storage(0))
	if err != nil {
		return nil, err
	}

	if err := enqueue(ctx, js, e, record, queue, o); err != nil {
		if record.ID == wanted.ID {
			_ = wire.Remove(context.WithoutCancel(ctx), js, record.Name, false) // so that other options can be tried
		}
		return nil, fmt.Errorf("cannot queue %s: %w; check that the broker is up and has room for the --buffer and --replicas, "+
			"and submit again", e.Name, err)
	}
	return &Submission{js, record}, nc.Publish(wire.Submitted, nil)
}

func newRecord(e *config.Experiment, o Options) wire.Record {
	return wire.Record{
		Name: wire.Name(e.Name), ID: rand.Text(), Identity: e.Identity(),
		Format: e.Format, Engine: e.Engine, Pins: format.VersionPins(e.Format, e.Engine),
		Tasks: len(e.Tasks), Runs: e.Runs(),
		Sinks: cmp.Or(o.Sinks, wire.SharedSinks), Buffer: max(cmp.Or(o.Buffer, defaultBuffer), MinBuffer),
		Replicas: max(o.Replicas, 1), Retain: o.Retain, Pace: o.Pace,
	}
}

func enqueue(ctx context.Context, js jetstream.JetStream, e *config.Experiment, r wire.Record, queue jetstream.Stream, o Options) error {
	if _, err := r.EnsureFrames(ctx, js); err != nil {
		return err
	}
	if err := upload(ctx, js, e, r.Name, o); err != nil {
		return err
	}
	if err := r.CreateConsumers(ctx, queue); err != nil {
		return err
	}
	var subjects []string
	for task := range e.Tasks {
		subjects = append(subjects, r.Name.TaskSubject(task))
	}
	return wire.Enqueue(ctx, js, append(subjects, r.Name.Subject("finish")), wire.Ticket{})
}

func (o Options) storage(size int64) jetstream.StorageType {
	if o.Volatile && size < 32<<20 {
		return jetstream.MemoryStorage
	}
	return jetstream.FileStorage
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
