package wire

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// TaskBytes is the most that a task can have in the frame stream: an open part of each table, and two that are sealed.
const TaskBytes = 64 << 20

// EnsureFrames returns the frame stream, and creates it if a restart has lost it.
func (r Record) EnsureFrames(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
	if _, s, err := Lookup(ctx, js, r.Name.FrameStream()); !errors.Is(err, ErrGone) {
		return s, err
	}
	if _, err := r.Queue(ctx, js); err != nil {
		return nil, err
	}
	config := jetstream.StreamConfig{
		Name: r.Name.FrameStream(), Subjects: []string{r.Name.Subject("frames", ">")}, Metadata: r.metadata(),
		Storage: jetstream.MemoryStorage, MaxBytes: r.Buffer, Discard: jetstream.DiscardNew, Replicas: r.Replicas, AllowDirect: true,
		RePublish: r.Name.toViewers(),
	}
	if r.Retain {
		config.Storage, config.MaxBytes = jetstream.FileStorage, -1
	}
	s, err := js.CreateStream(ctx, config)
	if err != nil {
		return nil, err
	}
	// The experiment may have ended in between, and must leave nothing behind.
	if _, _, err := Lookup(ctx, js, r.Name.TaskStream()); errors.Is(err, ErrGone) && !r.Retain {
		return nil, errors.Join(err, deleteStream(ctx, js, r.Name.FrameStream()))
	}
	return s, nil
}

func (n Name) toViewers() *jetstream.RePublish {
	return &jetstream.RePublish{Source: n.Subject("frames", ">"), Destination: n.Subject("live", ">")}
}

// Republish turns the frames for viewers on or off. They are on unless this is called.
func Republish(ctx context.Context, js jetstream.JetStream, n Name, on bool) error {
	_, frames, err := Lookup(ctx, js, n.FrameStream())
	if err != nil {
		return err
	}
	config := frames.CachedInfo().Config
	config.RePublish = nil
	if on {
		config.RePublish = n.toViewers()
	}
	_, err = js.UpdateStream(ctx, config)
	return err
}

// IsFull reports whether a stream refused a message for want of room, or because its subject has one waiting.
func IsFull(err error) bool {
	const storeFailed, tooManyRequests = 10077, 10167
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && (api.ErrorCode == storeFailed || api.ErrorCode == tooManyRequests)
}
