package producer

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/format"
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
	r.js = wire.JetStream(nc)
	defer r.js.CleanupPublisher()
	r.slots = semaphore.NewWeighted(int64(cmp.Or(r.Workers, runtime.GOMAXPROCS(0))))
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
	roll, err := nc.Subscribe(served.Subject("services"), func(m *nats.Msg) { _ = m.Respond(wire.Encode(thisRunner())) })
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
		switch {
		case record.Failure != "":
		case jobs[record.ID] != nil:
			current[record.ID] = jobs[record.ID]
		default:
			current[record.ID] = r.start(ctx, record, group)
		}
	}
	for id, j := range jobs {
		if current[id] == nil {
			j.stop(wire.ErrGone)
		}
	}
	return current
}

// start returns the job for an experiment. If this runner cannot serve it, the job does nothing.
func (r *Runner) start(ctx context.Context, record wire.Record, group *sync.WaitGroup) *job {
	ctx, stop := context.WithCancelCause(ctx)
	j := &job{Runner: r, record: record, stop: stop, log: r.Log.With("experiment", record.Name), wake: make(chan struct{}, 1)}
	if lacking := lacks(thisRunner(), record); lacking != "" {
		j.log.Warn("taking no task; upgrade Zealot", "needs_a_runner_of", lacking)
		return j
	}
	if r.Only != nil {
		j.experiment = pinned(r.Only, record.Identity, record.Pins)
		if j.experiment == nil { // another spec has the name
			return j
		}
	}
	group.Go(func() { j.serve(ctx) })
	return j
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
