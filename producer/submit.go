// Package producer queues experiments on a JetStream broker, and runs their tasks: it simulates, publishes the rows
// as Arrow frames, and has a sink confirm each part. docs/architecture.md explains the protocol.
package producer

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// MinBuffer is the least size of the frame stream. Each 64 MiB lets one more task run at once.
const MinBuffer = 32 << 20

const defaultBuffer = 1 << 30

// Options say how an experiment is carried, and change none of its data.
type Options struct {
	Replicas int     // of each stream; 0 means 1
	Buffer   int64   // the frame stream's limit in bytes; 0 means 1 GiB, or less if the broker has no room for that
	Retain   bool    // keep every frame, in file storage and without a limit
	Pace     float64 // slow run 0 of each scenario to so many time units a second
	Sinks    string  // the group of sinks that may store it; "" for the sink services
	Volatile bool    // keep the queue in memory, on a broker that will not outlive this process
}

// Submission is an experiment that has been queued.
type Submission struct {
	js     jetstream.JetStream
	record wire.Record
	domain string
}

// InDomain is an option for nats.Connect, after any that names the connection. All that Zealot does on the connection then uses
// the JetStream of that domain, as a client of a leaf node must to reach its hub's.
func InDomain(domain string) nats.Option { return wire.InDomain(domain) }

// Submit queues an experiment under its name. Submitting the same spec again resumes it, with the options that it has,
// and in the format and with the engine that it was begun with.
func Submit(ctx context.Context, nc *nats.Conn, e *config.Experiment, o Options) (s *Submission, err error) {
	ctx, done := wire.Guard(ctx, nc)
	defer func() { err = done(err) }()
	s = &Submission{js: wire.JetStream(nc)}
	defer s.js.CleanupPublisher()
	s.domain, err = wire.Check(ctx, s.js)
	if err != nil {
		return nil, err
	}

	mayShrink := o.Buffer == 0
	for o.Buffer = max(cmp.Or(o.Buffer, defaultBuffer), MinBuffer); ; o.Buffer /= 2 {
		err = s.queue(ctx, e, o)
		if !mayShrink || !wire.IsOverQuota(err) || o.Buffer == MinBuffer {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	return s, nc.Publish(wire.Submitted, wire.Encode(s.call()))
}

func (s *Submission) call() wire.Call { return wire.Call{Name: s.record.Name, Domain: s.domain} }

// queue leaves nothing on the broker if it fails, unless the experiment was there before.
func (s *Submission) queue(ctx context.Context, e *config.Experiment, o Options) error {
	begun, err := asBegun(ctx, s.js, e, o)
	if err != nil {
		return err
	}
	var queue jetstream.Stream
	s.record, queue, err = reserveName(ctx, s.js, begun.record, begun.experiment.Spec, e.Identity(), o.storage(0))
	if err != nil {
		return err
	}

	isNew := s.record.ID == begun.record.ID
	enqueue := func() error {
		return s.enqueue(ctx, begun.experiment, queue, o, wire.Ticket{New: isNew && begun.emptyFolder})
	}
	err = enqueue()
	for tries := 1; tries < 30 && isTooEarly(err) && wire.Sleep(ctx, 100*time.Millisecond); tries++ {
		err = enqueue()
	}
	if err != nil && !isNew {
		if _, lookup := s.record.Queue(ctx, s.js); errors.Is(lookup, wire.ErrGone) {
			return s.queue(ctx, e, o) // the submission that this one joined has ended meanwhile
		}
	}
	if err != nil && isNew {
		_ = wire.Remove(context.WithoutCancel(ctx), s.js, s.record.Name, false) // so that other options can be tried
	}
	return explainRefusal(s.record, err)
}

// isTooEarly reports whether a stream did not answer, as a new one in a cluster does not for a moment.
func isTooEarly(err error) bool {
	return errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrNoStreamResponse)
}

// explainRefusal words the broker's failure to take an experiment.
func explainRefusal(r wire.Record, err error) error {
	advice := "check that the broker is up, and submit again"
	switch {
	case err == nil:
		return nil
	case wire.IsOverQuota(err):
		advice = fmt.Sprintf("it needs room for its input files and a --buffer of %s, in memory or on disk, on each of its replicas; "+
			"raise the limits of the server or the account, or free some with `zealot cancel`", humanize.IBytes(uint64(r.Buffer)))
	case wire.LacksServers(err):
		advice = fmt.Sprintf("--replicas %d needs a cluster with that many servers up", r.Replicas)
	case wire.HasTooManyStreams(err):
		advice = "an experiment takes three streams and two consumers; raise the account's limits, or free some with `zealot cancel`"
	}
	return fmt.Errorf("cannot queue %s: %w; %s", r.Name, err, advice)
}

func newRecord(e *config.Experiment, o Options) wire.Record {
	return wire.Record{
		Name: wire.Name(e.Name), ID: rand.Text(), Identity: e.Identity(),
		Format: e.Format, Engine: e.Engine, Pins: format.VersionPins(e.Format, e.Engine),
		Tasks: len(e.Tasks), Runs: e.Runs(),
		Sinks: cmp.Or(o.Sinks, wire.SharedSinks), Buffer: o.Buffer,
		Replicas: max(o.Replicas, 1), Retain: o.Retain, Pace: o.Pace,
	}
}

func (s *Submission) enqueue(ctx context.Context, e *config.Experiment, queue jetstream.Stream, o Options, ticket wire.Ticket) error {
	r := s.record
	var atOnce errgroup.Group
	atOnce.Go(func() error {
		_, err := r.EnsureFrames(ctx, s.js)
		return err
	})
	atOnce.Go(func() error { return upload(ctx, s.js, e, r.Name, o) })
	atOnce.Go(func() error { return r.CreateConsumers(ctx, queue) })
	if err := atOnce.Wait(); err != nil {
		return err
	}
	wire.AwaitViewers(ctx, s.js.Conn(), r.Name)
	var subjects []string
	for task := range e.Tasks {
		subjects = append(subjects, r.Name.TaskSubject(task))
	}
	return wire.Enqueue(ctx, s.js, append(subjects, r.Name.Subject("finish")), ticket)
}

func (o Options) storage(size int64) jetstream.StorageType {
	if o.Volatile && size < 32<<20 {
		return jetstream.MemoryStorage
	}
	return jetstream.FileStorage
}

// Cancel stops an experiment and frees its place on the broker, retained frames included. Its folder stays.
func Cancel(ctx context.Context, nc *nats.Conn, name string) (err error) {
	ctx, done := wire.Guard(ctx, nc)
	defer func() { err = done(err) }()
	js, n := wire.JetStream(nc), wire.Name(name)
	if err := n.Check(); err != nil {
		return err
	}
	names, _, err := find(ctx, js, name)
	if err != nil {
		return err
	}
	if len(names) == 0 {
		return problem.New("no experiment named %s is on the broker, and one that has finished leaves nothing there to cancel", name)
	}
	if _, _, err := wire.LookupSoon(ctx, js, n.TaskStream()); wire.IsSilence(err) { // it would come back half cancelled
		return wire.Unreachable(n, err)
	}
	wire.Announce(js, n, wire.End{State: wire.Cancelled})
	return wire.Unreachable(n, wire.Remove(ctx, js, n, false))
}
