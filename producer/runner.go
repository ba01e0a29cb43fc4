package producer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// Runner does the tasks of the experiments on a broker. Its zero value serves them all, on every core.
type Runner struct {
	Workers int
	Log     *slog.Logger
	Only    *config.Experiment // if set, it serves this one alone, and need not fetch its spec
	// Unwatched, if set, is asked before each frame whether it is certain that nobody but the sinks will read it. Such a frame is
	// smaller, and the broker does not pass it on to viewers.
	Unwatched func() bool

	js                     jetstream.JetStream
	monitor                wire.Monitor
	workers                int
	slots                  *semaphore.Weighted // first come, first served, so experiments take turns
	followed               sync.Map            // by wire.Name: the channel that wakes its follower
	done, failures, events atomic.Int64
}

// Counts returns the tasks done, the attempts that failed, and the events published so far.
func (r *Runner) Counts() (tasks, failures, events int64) {
	return r.done.Load(), r.failures.Load(), r.events.Load()
}

// Health returns what keeps experiments from moving on this runner. It is sound if it only waits for others, or for its own work.
func (r *Runner) Health() (troubles []string, sound bool) { return r.monitor.Health() }

// Serve works until ctx ends, and then gives its unfinished tasks back. It fails if the connection is closed.
func (r *Runner) Serve(ctx context.Context, nc *nats.Conn) error {
	r.js = wire.JetStream(nc)
	defer r.js.CleanupPublisher()
	r.workers = cmp.Or(r.Workers, runtime.GOMAXPROCS(0))
	r.slots = semaphore.NewWeighted(int64(r.workers))
	r.Log = cmp.Or(r.Log, slog.New(slog.DiscardHandler))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var group errgroup.Group
	ended := r.monitor.Start(ctx, r.js, r.Log)
	group.Go(func() error {
		defer cancel()
		return <-ended
	})
	err := r.listen(ctx, nc)
	cancel()
	return cmp.Or(group.Wait(), err)
}

// listen answers roll calls, and follows each experiment that it hears of or finds.
func (r *Runner) listen(ctx context.Context, nc *nats.Conn) error {
	served := wire.Name("*")
	if r.Only != nil {
		served = wire.Name(r.Only.Name)
	}
	submitted := make(chan *nats.Msg, 64)
	news, err := nc.ChanSubscribe(wire.Submitted, submitted)
	if err != nil {
		return err
	}
	defer func() { _ = news.Unsubscribe() }()
	roll, err := nc.Subscribe(served.Subject("services"), r.answerRollCall)
	if err != nil {
		return err
	}
	defer func() { _ = roll.Unsubscribe() }()

	var followers sync.WaitGroup
	defer followers.Wait()
	for ctx.Err() == nil {
		var names []wire.Name
		if r.Only != nil {
			names = []wire.Name{served}
		} else if !r.monitor.Barred() {
			names, _ = wire.Names(ctx, r.js, served) // the monitor says what is wrong with the broker
		}
		for _, name := range names {
			r.startFollowing(ctx, name, &followers)
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		case message := <-submitted:
			var call wire.Call
			if json.Unmarshal(message.Data, &call) == nil && call.Name.Valid() && (r.Only == nil || call.Name == served) {
				r.monitor.Hear(call.Name, message.Data)
				wake(r.startFollowing(ctx, call.Name, &followers))
			}
		}
	}
	return nil
}

func (r *Runner) answerRollCall(m *nats.Msg) {
	name, service := wire.NameIn(m.Subject), thisRunner()
	r.monitor.Hear(name, m.Data)
	service.Trouble = r.monitor.Worst(name)
	_ = m.Respond(wire.Encode(service))
}

func thisRunner() wire.Service {
	return wire.Service{Engine: slices.Max(engine.Versions()), Format: format.Newest().Version}
}

// lacks returns the version that a runner would need for an experiment, or "". A runner has every version up to its newest.
func lacks(runner wire.Service, r wire.Record) string {
	newestFormat := max(runner.Format, format.One.Version) // the first release does not say
	switch {
	case r.Engine > runner.Engine:
		return fmt.Sprintf("engine version %d (one has version %d)", r.Engine, runner.Engine)
	case r.Format > newestFormat:
		return fmt.Sprintf("format version %d (one has version %d)", r.Format, newestFormat)
	}
	return ""
}
