package producer

import (
	"context"
	"fmt"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

func (j *job) finishWhenDone(ctx context.Context) {
	for ctx.Err() == nil {
		if j.inHand.Load() == 0 {
			j.tryToFinish(ctx)
		}
		rest(ctx, j.wakeFinisher, idlePause)
	}
}

// tryToFinish does the finish task once it is all that is left.
func (j *job) tryToFinish(ctx context.Context) {
	if queue, err := j.record.Queue(ctx, j.js); err != nil || queue.CachedInfo().State.Msgs != 1 {
		return
	}
	messages, err := waiting(j.finish, 1)
	if err != nil {
		return
	}
	message := <-messages
	if message == nil {
		return
	}
	defer keepAlive(ctx, message)()
	reply, err := j.ask(ctx, wire.Request{Op: wire.OpFinish})
	switch {
	case wire.Fails(err, wire.Refused):
		j.fail(ctx, err)
	case err == nil && len(reply.Missing) > 0:
		j.requeue(ctx, reply.Missing)
	case err == nil:
		// Deleting the queue ends this job's context, and must not cut the clearing short.
		if j.record.Finish(context.WithoutCancel(ctx), j.js, reply.Totals) == nil {
			j.log.Info("finished the experiment", "events", reply.Events+reply.Moves)
			return
		}
	}
	_ = message.Nak()
}

// requeue queues the tasks that are neither whole nor waiting. The same ones missing again and again means that the
// sinks write to different disks.
func (j *job) requeue(ctx context.Context, missing []int) {
	j.rounds++
	if missing[0] != j.firstMissing {
		j.rounds, j.firstMissing = 0, missing[0]
	}
	if j.rounds > 5 {
		j.fail(ctx, fmt.Errorf("task %d is done again and again, and its files stay missing; give all sinks the same shared folder", missing[0]))
		return
	}
	subjects := make([]string, len(missing))
	for i, task := range missing {
		subjects[i] = j.record.Name.TaskSubject(task)
	}
	j.log.Info("queueing tasks again", "count", len(missing))
	_ = wire.Enqueue(ctx, j.js, subjects, wire.Ticket{Again: true}) // else the next round does
	wake(j.wakeTaker)
}
