package producer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// A task stops its experiment after mostDeliveries runners have died on it, or once its failures add up to mostStrikes.
// An error counts errorStrikes; lost frames, which a restart of the broker explains, count one.
const (
	mostDeliveries = 10
	mostStrikes    = 24
	errorStrikes   = 8
)

// waiting gives up to so many of the messages that wait.
//
// The request expires on the server. One that does not wait at all would stay there while the queue hands out no more tasks, and
// might get one just as the client gives it up.
func waiting(consumer jetstream.Consumer, most int) (<-chan jetstream.Msg, error) {
	batch, err := consumer.Fetch(most, jetstream.FetchMaxWait(2*time.Millisecond))
	if err != nil {
		return nil, err
	}
	return batch.Messages(), nil
}

// keepAlive tells the broker that the message is being worked on, until stop is called.
func keepAlive(ctx context.Context, message jetstream.Msg) (stop func()) {
	ctx, stop = context.WithCancel(ctx)
	go func() {
		for wire.Sleep(ctx, wire.Timeout.Ack/5) {
			_ = message.InProgress() // at worst the task is done twice
		}
	}()
	return stop
}

func ticketOf(message jetstream.Msg) (ticket wire.Ticket, deliveries int) {
	_ = json.Unmarshal(message.Data(), &ticket)
	if meta, err := message.Metadata(); err == nil {
		deliveries = int(meta.NumDelivered)
	}
	return ticket, deliveries
}

func (j *job) work(ctx context.Context, message jetstream.Msg, worker *claim) {
	defer func() {
		worker.release()
		j.inHand.Add(-1)
		wake(j.wakeTaker)
		wake(j.wakeFinisher)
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
	ticket.Again = ticket.Again || deliveries > 1
	err = newAttempt(j, task).run(ctx, ticket, worker)
	worker.release()
	if errors.Is(context.Cause(ctx), wire.ErrGone) {
		return
	}
	stopping := ctx.Err() != nil
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	_, stoppedRun := errors.AsType[*tables.RunError](err)
	switch {
	case stoppedRun || errors.Is(err, config.ErrNotConnected): // trying again cannot help
		j.fail(ctx, problem.New("%w", err))
		return
	case errors.Is(err, errNoRoomToRetain):
		j.fail(ctx, err)
		return
	case errors.Is(err, errNoWorker):
		j.giveBack(ctx, message, ticket)
		return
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
	j.ready.Store(false)
	ticket.Again = true
	j.log.Warn("gave a task back", "task", task, "cause", err)
	j.giveBack(ctx, message, ticket)
}

// giveBack queues a fresh message, so that the broker's count of deliveries counts deaths alone. If the runner dies
// in between, finish finds the task missing.
func (j *job) giveBack(ctx context.Context, message jetstream.Msg, ticket wire.Ticket) {
	if _, err := j.record.Queue(ctx, j.js); err == nil && message.DoubleAck(ctx) == nil {
		_ = wire.Enqueue(ctx, j.js, []string{message.Subject()}, ticket)
	}
}
