package main

import (
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/broker"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/sinks"
)

// pipeline puts a broker, a runner and a sink into one process. They are the very parts that the services run.
type pipeline struct {
	experiment *config.Experiment
	dir        string
	workers    int
	listen     string
	connection *connection
	options    producer.Options

	unwatched atomic.Pointer[nats.Conn] // the runner's, if it has turned the viewers' frames off
}

func (p *pipeline) check() error {
	switch external := p.connection.URL != ""; {
	case external && p.listen != "":
		return problem.New("--listen opens the embedded broker, and --nats uses another; give one of the two")
	case !external && p.options.Replicas > 1:
		return problem.New("--replicas needs a cluster; name one with --nats")
	}
	return p.serverOptions().Check()
}

// private reports whether the broker is this run's alone, until a client comes with the token that carry leaves in the
// folder. Under --retain, consumers are expected.
func (p *pipeline) private() bool {
	return p.connection.URL == "" && p.listen == "" && !p.options.Retain
}

// serverOptions gives the broker a random token, unless the user opens it with --listen and so sets its terms.
func (p *pipeline) serverOptions() broker.Options {
	o := broker.Options{Listen: "127.0.0.1:0", Store: filepath.Join(p.dir, format.BrokerDir, "store"), Token: rand.Text()}
	if p.listen != "" {
		client, _ := p.connection.client()
		o.Listen, o.Token, o.User, o.Password = p.listen, client.Token, client.User, client.Password
	}
	return o
}

func (p *pipeline) run(ctx context.Context, claim *sinks.Claim) error {
	hidden := filepath.Join(p.dir, format.BrokerDir)
	if err := os.Mkdir(hidden, 0o700); err != nil {
		return err
	}
	defer os.RemoveAll(hidden)
	if p.options.Sinks = claim.Group(); p.options.Buffer == 0 {
		p.options.Buffer = int64(p.workers) * wire.TaskBytes
	}
	if p.connection.URL != "" {
		client, _ := p.connection.client()
		return p.carry(ctx, claim, client, func() (*nats.Conn, error) { return client.Connect() })
	}
	o := p.serverOptions()
	if o.Memory = p.options.Buffer + 1<<30; p.private() {
		o.OnVisitor = func() {
			if nc := p.unwatched.Load(); nc != nil {
				_ = wire.Republish(ctx, wire.JetStream(nc), wire.Name(p.experiment.Name), true) // it fails once the experiment has ended
			}
		}
	}
	server, err := broker.Start(o)
	if err != nil {
		return err
	}
	defer server.StopWithin(50 * time.Millisecond)
	if p.options.Volatile = true; p.listen != "" {
		notice("The broker listens at %s.", server.URL())
	}
	if err := p.carry(ctx, claim, server.Client(), server.Connect); err != nil {
		return err
	}
	// Its frames end with it, so it stays for those who are still reading them.
	for waited := 0; p.options.Retain && server.Clients() > 0 && wire.Sleep(ctx, 20*time.Millisecond); waited++ {
		if waited == 100 {
			notice("The dataset is finished. The broker stays until its consumers have disconnected, or Ctrl-C.")
		}
	}
	return nil
}

func (p *pipeline) carry(ctx context.Context, claim *sinks.Claim, client broker.Client, connect func() (*nats.Conn, error)) error {
	var connections [2]*nats.Conn // the sink has its own, so that frames flow both ways at once
	for i := range connections {
		nc, err := connect()
		if err != nil {
			return err
		}
		defer nc.Close()
		connections[i] = nc
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stop, err := (&sinks.Sink{Claim: claim, Workers: 2 * p.workers, OnError: cancel}).Start(connections[0])
	if err != nil {
		return err
	}
	defer stop()
	nc := connections[1]
	tracker, err := producer.Track(nc, p.experiment.Name)
	if err != nil {
		return err
	}
	submission, err := producer.Submit(ctx, nc, p.experiment, p.options)
	if err != nil {
		return err
	}
	if p.private() { // the broker would copy each frame twice for viewers, even if none ever came
		if err := wire.Republish(ctx, wire.JetStream(nc), wire.Name(p.experiment.Name), false); err != nil {
			return err
		}
		p.unwatched.Store(nc)
	}
	if err := client.Publish(p.dir); err != nil {
		return err
	}
	var runner sync.WaitGroup
	runner.Go(func() {
		if err := (&producer.Runner{Workers: p.workers, Only: p.experiment}).Serve(ctx, nc); err != nil {
			cancel(err)
		}
	})
	err = await(ctx, p.experiment, tracker, submission)
	cancel(nil)
	runner.Wait()
	return err
}
