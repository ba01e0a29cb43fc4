package producer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
)

// A task stops its experiment after mostDeliveries runners have died on it, or once its failures add up to mostStrikes.
// An error counts errorStrikes; lost frames, which a restart of the broker explains, count one.
const (
	mostDeliveries = 10
	mostStrikes    = 24
	errorStrikes   = 8
)

// job is a runner's work on one experiment.
type job struct {
	*Runner
	record wire.Record
	stop   context.CancelCauseFunc
	log    *slog.Logger
	wake   chan struct{}

	experiment    *config.Experiment
	queue, frames jetstream.Stream
	tasks, finish jetstream.Consumer
	sinkReady     atomic.Bool

	firstMissing, rounds int // see requeue
}

func (j *job) serve(ctx context.Context) {
	var group sync.WaitGroup
	scratch := filepath.Join(os.TempDir(), "zealot-"+attemptID())
	defer os.RemoveAll(scratch)
	defer group.Wait()
	for complaint := ""; ctx.Err() == nil; {
		err := j.prepare(ctx, scratch)
		if err == nil && j.slots.Acquire(ctx, 1) == nil {
			if message := next(j.tasks); message != nil {
				group.Go(func() { j.work(ctx, message) })
				continue
			}
			j.slots.Release(1)
		}
		if problem.Is(err) || wire.Fails(err, wire.Refused) {
			j.fail(ctx, err)
		} else if err != nil && err.Error() != complaint && ctx.Err() == nil {
			complaint = err.Error()
			j.log.Info("waiting", "for", strings.Replace(complaint, nats.ErrNoResponders.Error(), "a sink", 1))
		}
		j.tryToFinish(ctx)
		select {
		case <-ctx.Done():
		case <-j.wake:
		case <-time.After(250 * time.Millisecond):
		}
	}
}

// prepare gets all that a task needs before one is taken, so that an experiment which cannot go on holds no worker.
func (j *job) prepare(ctx context.Context, scratch string) (err error) {
	if j.finish == nil {
		if j.queue, err = j.record.Queue(ctx, j.js); err != nil {
			return err
		}
		if j.tasks, err = j.queue.Consumer(ctx, wire.TaskConsumer); err != nil {
			return err
		}
		if j.finish, err = j.queue.Consumer(ctx, wire.FinishConsumer); err != nil {
			return err
		}
	}
	if j.frames == nil {
		if j.frames, err = j.record.EnsureFrames(ctx, j.js); err != nil {
			return err
		}
	}
	if !j.sinkReady.Load() {
		if _, err := wire.Ask(ctx, j.js.Conn(), j.record, wire.Request{Op: wire.OpOpen}, wire.AckWait/2); err != nil {
			return err
		}
		j.sinkReady.Store(true)
	}
	if j.experiment == nil {
		if j.experiment = j.Only; j.Only == nil {
			j.experiment, err = Fetch(ctx, j.js.Conn(), string(j.record.Name), scratch)
		}
		if err == nil && len(j.experiment.Tasks) != j.record.Tasks {
			j.experiment, err = nil, problem.New("this runner divides the spec into other tasks than its submitter; use one release of Zealot for all")
		}
	}
	return err
}

// Fetch reads the spec of an experiment on the broker. It keeps the spec's files in dir, which must outlive the result.
func Fetch(ctx context.Context, nc *nats.Conn, name, dir string) (*config.Experiment, error) {
	objects, err := wire.OpenObjects(ctx, wire.JetStream(nc), wire.Name(name), "")
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Join(dir, "inputs"), 0o700); err != nil {
		return nil, err
	}
	for _, f := range objects.Files {
		if err := disk.Commit(disk.Dir(dir), f.Path, func(w io.Writer) error { return objects.Copy(ctx, w, f) }); err != nil {
			return nil, err
		}
	}
	return config.LoadStored(dir)
}

// next returns a waiting message, or nil.
func next(consumer jetstream.Consumer) jetstream.Msg {
	batch, err := consumer.FetchNoWait(1)
	if err != nil {
		return nil
	}
	return <-batch.Messages()
}

// keepAlive tells the broker that the message is being worked on, until stop is called.
func keepAlive(ctx context.Context, message jetstream.Msg) (stop func()) {
	ctx, stop = context.WithCancel(ctx)
	go func() {
		for wire.Sleep(ctx, wire.AckWait/5) {
			_ = message.InProgress() // at worst the task is done twice
		}
	}()
	return stop
}

func (j *job) fail(ctx context.Context, cause error) {
	if j.record.Fail(ctx, j.js, cause) == nil {
		j.log.Error("stopped the experiment", "cause", cause)
		j.stop(wire.ErrGone)
	}
}

func ticketOf(message jetstream.Msg) (ticket wire.Ticket, deliveries int) {
	_ = json.Unmarshal(message.Data(), &ticket)
	if meta, err := message.Metadata(); err == nil {
		deliveries = int(meta.NumDelivered)
	}
	return ticket, deliveries
}

func (j *job) work(ctx context.Context, message jetstream.Msg) {
	defer func() {
		j.slots.Release(1)
		select {
		case j.wake <- struct{}{}:
		default:
		}
	}()
	defer keepAlive(ctx, message)()
	ticket, deliveries := ticketOf(message)
	task, err := strconv.Atoi(strings.TrimPrefix(message.Subject(), j.record.Name.Subject("tasks", "")))
	if err != nil || task < 0 || task >= len(j.experiment.Tasks) {
		j.log.Warn("dropped a message that is no task", "subject", message.Subject())
		_ = message.Term()
		return
	}
	if deliveries > mostDeliveries {
		j.fail(ctx, fmt.Errorf("%d runners died or fell silent during task %d; check their logs and memory, and submit again", mostDeliveries, task))
		return
	}
	err = newAttempt(j, task).run(ctx, ticket.Again || deliveries > 1)
	if errors.Is(context.Cause(ctx), wire.ErrGone) {
		return
	}
	stopping := ctx.Err() != nil
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	switch {
	case err == nil:
		j.done.Add(1)
		j.log.Debug("finished a task", "task", task)
		_ = message.DoubleAck(ctx) // if this is lost, the next runner finds the task whole
		return
	case stopping || errors.Is(err, errBlocked):
	case wire.Fails(err, wire.Lost):
		ticket.Strikes++
	default:
		ticket.Strikes += errorStrikes
	}
	if ticket.Strikes >= mostStrikes {
		j.fail(ctx, fmt.Errorf("task %d fails every time: %w", task, err))
		return
	}
	j.failures.Add(1)
	j.sinkReady.Store(false)
	j.log.Warn("gave a task back", "task", task, "cause", err)
	j.giveBack(ctx, message, ticket)
}

// giveBack queues a fresh message, so that the broker's count of deliveries counts deaths alone. If the runner dies
// in between, finish finds the task missing.
func (j *job) giveBack(ctx context.Context, message jetstream.Msg, ticket wire.Ticket) {
	ticket.Again = true
	if _, err := j.record.Queue(ctx, j.js); err == nil && message.DoubleAck(ctx) == nil {
		_ = wire.Enqueue(ctx, j.js, []string{message.Subject()}, ticket)
	}
}

// errBlocked means that the task cannot go on for now, through no fault of its own.
var errBlocked = errors.New("blocked")

// ask repeats a request until a sink answers. It waits without end for a slow sink, and for a while for an absent or
// troubled one.
func (j *job) ask(ctx context.Context, request wire.Request) (wire.Reply, error) {
	for since := time.Now(); ; {
		reply, err := wire.Ask(ctx, j.js.Conn(), j.record, request, wire.AckWait/2)
		switch {
		case err == nil || wire.Fails(err, wire.Lost) || wire.Fails(err, wire.Refused) || errors.Is(err, nats.ErrMaxPayload):
			return reply, err
		case ctx.Err() != nil:
			return reply, context.Cause(ctx)
		case errors.Is(err, context.DeadlineExceeded):
			// A sink joins a repeated request to the one that it is working on, so asking often costs little.
			since = time.Now()
		case time.Since(since) > 2*wire.AckWait:
			return reply, fmt.Errorf("%w: %w", errBlocked, err)
		default:
			wire.Sleep(ctx, 200*time.Millisecond)
		}
	}
}
