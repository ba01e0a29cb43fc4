package producer

import (
	"cmp"
	"context"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/wire"
)

// Runner does the tasks of the experiments on a broker. Its zero value serves them all, on every core.
type Runner struct {
	Workers int
	Log     *slog.Logger
	Only    *config.Experiment // if set, it serves this one alone, and need not fetch its spec

	js                     jetstream.JetStream
	slots                  *semaphore.Weighted // first come, first served, so experiments take turns
	done, failures, events atomic.Int64
}

// Counts returns the tasks done, the attempts that failed, and the events published so far.
func (r *Runner) Counts() (tasks, failures, events int64) {
	return r.done.Load(), r.failures.Load(), r.events.Load()
}

// Serve works until ctx ends, and then gives its unfinished tasks back.
func (r *Runner) Serve(ctx context.Context, nc *nats.Conn) error {
	r.js, r.slots = wire.JetStream(nc), semaphore.NewWeighted(int64(cmp.Or(r.Workers, runtime.GOMAXPROCS(0))))
	r.Log = cmp.Or(r.Log, slog.New(slog.DiscardHandler))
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
	roll, err := nc.Subscribe(served.Subject("services"), func(m *nats.Msg) { _ = m.Respond(wire.Encode(wire.Service{Engine: engine.Version})) })
	if err != nil {
		return err
	}
	defer func() { _ = roll.Unsubscribe() }()

	var group sync.WaitGroup
	defer group.Wait()
	jobs := map[string]*job{}
	for ctx.Err() == nil {
		if streams, err := wire.List(ctx, r.js, served.Subject("finish")); err == nil {
			jobs = r.reconcile(ctx, jobs, streams, &group)
		}
		select {
		case <-ctx.Done():
		case <-submitted:
		case <-time.After(time.Second):
		}
	}
	return nil
}

// reconcile starts a job for each new experiment, and stops those of the experiments that have ended.
func (r *Runner) reconcile(ctx context.Context, jobs map[string]*job, streams []*jetstream.StreamInfo, group *sync.WaitGroup) map[string]*job {
	current := map[string]*job{}
	for _, info := range streams {
		record, _ := wire.RecordOf(info)
		if record.Failure != "" || (r.Only != nil && record.Digest != r.Only.Digest()) {
			continue
		}
		if current[record.ID] = jobs[record.ID]; current[record.ID] != nil {
			continue
		}
		jobCtx, stop := context.WithCancelCause(ctx)
		j := &job{Runner: r, record: record, stop: stop, log: r.Log.With("experiment", record.Name), wake: make(chan struct{}, 1)}
		if current[record.ID] = j; record.Engine != engine.Version {
			j.log.Warn("taking no task: the experiment needs another engine version", "needs", record.Engine, "has", engine.Version)
			continue
		}
		group.Go(func() { j.serve(jobCtx) })
	}
	for id, j := range jobs {
		if current[id] == nil {
			j.stop(wire.ErrGone)
		}
	}
	return current
}
