package zealot

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/broker"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
)

// pipeline puts a broker, a runner and a sink into one process. They are the very parts that the services run.
type pipeline struct {
	experiment *config.Experiment
	dir        string
	options    Options
	progress   Progress

	claim         *sinks.Claim
	room          broker.Room
	brokerStopped <-chan struct{} // nil unless an embedded broker has started
	unwatched     atomic.Bool     // the broker is private, and no viewer has come
}

func newPipeline(e *config.Experiment, dir string, o Options) *pipeline {
	o.Workers = cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	if o.Broker.URL == "" { // one task more than there are workers, so that none of them waits while a task's files are synced
		o.Buffer = cmp.Or(o.Buffer, int64(o.Workers+1)*wire.TaskBytes)
	}
	return &pipeline{experiment: e, dir: dir, options: o}
}

// extend makes the dataset in a folder that may hold a smaller one, whose files it keeps.
func (p *pipeline) extend(ctx context.Context) (err error) {
	p.experiment, err = p.experiment.Extending(p.dir)
	if err != nil {
		return err
	}
	extension, err := sinks.BeginExtension(p.dir, p.experiment)
	if err != nil {
		return err
	}
	if extension != nil {
		dir := p.dir
		p.dir = extension.Dir
		if !extension.IsMade() {
			err = p.fill(ctx)
		}
		if err == nil {
			err = extension.Commit()
		}
		extension.Release()
		p.dir = dir
		if stored, _ := format.ReadManifest(disk.Dir(dir)); err != nil || (stored != nil && stored.SpecSHA256 == p.experiment.Digest()) {
			return err
		}
	}
	return p.fill(ctx) // after an extension, only if the title has changed since that was made
}

// fill makes the dataset, or what it lacks.
func (p *pipeline) fill(ctx context.Context) (err error) {
	p.claim, err = sinks.ClaimFolder(p.dir, p.experiment)
	if err != nil {
		return err
	}
	defer p.claim.Release()
	switch {
	case p.claim.Finished:
		p.progress.Runs = p.experiment.Runs()
		p.progress.Found = p.progress.Runs
		broker.ClearRoom(p.dir)
		p.report(Whole)
		return nil
	case p.claim.Repair:
		p.report(Repairing)
	default:
		p.report(Starting)
	}

	p.room, err = broker.OpenRoom(p.dir)
	if err != nil {
		return err
	}
	defer p.room.Close()
	err = p.carryThroughBroker(ctx)
	if !p.room.InPlace() {
		return fmt.Errorf("%s was removed, moved or replaced while it was being written; run it again, into a folder that stays", p.dir)
	}
	return err
}

// carryThroughBroker uses the broker that the options name, or else an embedded one.
func (p *pipeline) carryThroughBroker(ctx context.Context) error {
	if p.options.Broker.URL == "" {
		return p.carryEmbedded(ctx, p.room.NewStore())
	}
	client := p.options.Broker.client()
	return p.carry(ctx, client, func() (*nats.Conn, error) { return client.Connect() })
}

func (p *pipeline) carryEmbedded(ctx context.Context, store string) error {
	o := p.options.server(store)
	o.Memory = p.options.Buffer + 1<<30
	if p.options.private() {
		p.unwatched.Store(true)
		o.OnVisitor = func() { p.unwatched.Store(false) }
	}
	server, err := broker.Start(o)
	if err != nil {
		return err
	}
	defer func() { p.brokerStopped = server.StopWithin(50 * time.Millisecond) }()
	p.progress.BrokerURL = server.URL()
	if err := p.carry(ctx, server.Client(), server.Connect); err != nil {
		return err
	}

	// Retained frames end with the broker, so it stays for those who are still reading them.
	for waited := 0; p.options.Retain && server.Clients() > 0 && wire.Sleep(ctx, 20*time.Millisecond); waited++ {
		if waited == 100 {
			p.report(Lingering)
		}
	}
	return nil
}

func (p *pipeline) awaitBroker() {
	if p.brokerStopped != nil {
		<-p.brokerStopped
	}
}

// carry takes the experiment through a broker.
func (p *pipeline) carry(ctx context.Context, client broker.Client, connect func() (*nats.Conn, error)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)

	sinkConnection, err := connect() // its own, so that frames flow both ways at once
	if err != nil {
		return err
	}
	defer sinkConnection.Close()
	sink := &sinks.Sink{Claim: p.claim, Workers: 2 * p.options.Workers, OnError: cancel}
	stopSink, err := sink.Start(sinkConnection)
	if err != nil {
		return err
	}
	defer stopSink()

	nc, err := connect()
	if err != nil {
		return err
	}
	defer nc.Close()
	tracker, err := producer.Track(nc, p.experiment.Name)
	if err != nil {
		return err
	}
	defer tracker.Close()
	submission, err := p.submit(ctx, nc)
	if err != nil {
		return err
	}
	if err := p.room.Publish(client); err != nil {
		return err
	}

	var running sync.WaitGroup
	running.Go(func() {
		runner := &producer.Runner{Workers: p.options.Workers, Only: p.experiment, Unwatched: p.unwatched.Load}
		if err := runner.Serve(ctx, nc); err != nil {
			cancel(err)
		}
	})
	err = p.follow(ctx, tracker, submission)
	cancel(nil)
	running.Wait()
	return err
}

func (p *pipeline) submit(ctx context.Context, nc *nats.Conn) (*producer.Submission, error) {
	o := p.options
	return producer.Submit(ctx, nc, p.experiment, producer.Options{
		Replicas: o.Replicas, Buffer: o.Buffer, Retain: o.Retain, Pace: o.Pace,
		Sinks: p.claim.Group(), Volatile: o.Broker.URL == "",
	})
}
