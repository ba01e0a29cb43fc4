package wire

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

func deleteStream(ctx context.Context, js jetstream.JetStream, name string) error {
	if err := js.DeleteStream(ctx, name); !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	return nil
}

// Remove deletes an experiment's streams. The queue goes late, so that if this is cut short its finish task is done
// again; the frames go once more after it, in case a runner has just brought them back.
func Remove(ctx context.Context, js jetstream.JetStream, n Name, keepFrames bool) error {
	if keepFrames {
		return deleteStream(ctx, js, n.TaskStream())
	}
	var first errgroup.Group
	first.Go(func() error { return deleteStream(ctx, js, n.FrameStream()) })
	first.Go(func() error { return deleteStream(ctx, js, "OBJ_"+n.Bucket()) })
	if err := first.Wait(); err != nil {
		return err
	}
	if err := deleteStream(ctx, js, n.TaskStream()); err != nil {
		return err
	}
	return deleteStream(ctx, js, n.FrameStream())
}

// Announce tells viewers how the experiment has ended.
func Announce(js jetstream.JetStream, n Name, end End) {
	_ = js.Conn().Publish(n.Subject("live", "end"), Encode(end)) // viewers that miss it see the queue go
}

// Finish ends a complete experiment. Retained frames stay, marked with the totals.
func (r Record) Finish(ctx context.Context, js jetstream.JetStream, totals Totals) error {
	if r.Retain {
		frames, err := r.EnsureFrames(ctx, js)
		if err != nil {
			return err
		}
		r.Totals = totals
		if err := r.update(ctx, js, frames); err != nil {
			return err
		}
	}
	if _, err := r.Queue(ctx, js); err != nil {
		return err
	}
	Announce(js, r.Name, End{State: Finished, Totals: totals})
	return Remove(ctx, js, r.Name, r.Retain)
}

// Fail stops the experiment, and leaves the cause where `zealot status` finds it.
func (r Record) Fail(ctx context.Context, js jetstream.JetStream, cause error) error {
	queue, err := r.Queue(ctx, js)
	if err != nil {
		return err
	}
	r.Failure = cause.Error()
	r.Mistake = problem.Is(cause)
	if err := r.update(ctx, js, queue); err != nil {
		return err
	}
	Announce(js, r.Name, End{State: Failed, Error: r.Failure})
	return deleteStream(ctx, js, r.Name.FrameStream())
}

func (r Record) update(ctx context.Context, js jetstream.JetStream, s jetstream.Stream) error {
	config := s.CachedInfo().Config
	config.Metadata = r.metadata()
	_, err := js.UpdateStream(ctx, config)
	return err
}
