package wire

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// Names of the work queue's two consumers. The finish task has its own, so that it never takes a task's place.
const (
	TaskConsumer   = "tasks"
	FinishConsumer = "finish"
)

// CreateQueue creates the work queue. A task can wait in it only once, so queueing one again does no harm.
func (r Record) CreateQueue(ctx context.Context, js jetstream.JetStream, storage jetstream.StorageType) (jetstream.Stream, error) {
	const bytesPerTask = 512
	queue, err := createStream(ctx, js, int64(r.Tasks)*bytesPerTask+smallStream, jetstream.StreamConfig{
		Name: r.Name.TaskStream(), Subjects: []string{r.Name.Subject("tasks", "*"), r.Name.Subject("finish")},
		Retention: jetstream.WorkQueuePolicy, Storage: storage, Replicas: r.Replicas, Metadata: r.metadata(),
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	})
	if err == nil && len(queue.CachedInfo().Config.Metadata) == 0 { // behind a newer leaf node, which Check has asked
		return nil, errors.Join(fmt.Errorf("the server with the JetStream is too old: %w", errTooOld), deleteStream(ctx, js, r.Name.TaskStream()))
	}
	return queue, err
}

// CreateConsumers lets only as many tasks run at once as the frame stream has room for.
func (r Record) CreateConsumers(ctx context.Context, queue jetstream.Stream) error {
	_, err := queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: TaskConsumer, FilterSubject: r.Name.Subject("tasks", "*"), AckWait: Timeout.Ack,
		MaxAckPending: int(max(1, r.Buffer/TaskBytes)),
	})
	if err != nil {
		return err
	}
	_, err = queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: FinishConsumer, FilterSubject: r.Name.Subject("finish"), AckWait: Timeout.Ack,
	})
	return err
}

// Ticket is the body of a task's message.
type Ticket struct {
	New     bool `json:"new,omitempty"`     // the folder was empty when it was queued, so its files need not be looked for
	Again   bool `json:"again,omitempty"`   // an earlier attempt may have left frames
	Strikes int  `json:"strikes,omitempty"` // what its failures so far add up to
}

// Enqueue queues a message on each subject that has none waiting.
func Enqueue(ctx context.Context, js jetstream.JetStream, subjects []string, ticket Ticket) error {
	const atOnce = 500
	for ; len(subjects) > 0; subjects = subjects[min(atOnce, len(subjects)):] {
		var futures []jetstream.PubAckFuture
		for _, subject := range subjects[:min(atOnce, len(subjects))] {
			future, err := js.PublishAsync(subject, Encode(ticket))
			if err != nil {
				return err
			}
			futures = append(futures, future)
		}
		for _, future := range futures {
			select {
			case <-future.Ok():
			case err := <-future.Err():
				if api, ok := errors.AsType[*jetstream.APIError](err); !ok || api.Description != "maximum messages per subject exceeded" {
					return err
				}
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
	return nil
}
