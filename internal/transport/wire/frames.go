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
	s, err := r.createFrames(ctx, js)
	if err != nil {
		return nil, err
	}
	// The experiment may have ended in between, and must leave nothing behind.
	if _, _, err := Lookup(ctx, js, r.Name.TaskStream()); errors.Is(err, ErrGone) && !r.Retain {
		return nil, errors.Join(err, deleteStream(ctx, js, r.Name.FrameStream()))
	}
	return s, nil
}

// createFrames keeps the frames in memory where they pass through and the broker has the room, and else on its disk.
func (r Record) createFrames(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
	n := r.Name
	config := jetstream.StreamConfig{
		Name: n.FrameStream(), Subjects: []string{n.Subject(Public, ">"), n.Subject(Private, ">")}, Metadata: r.metadata(),
		Storage: jetstream.FileStorage, Discard: jetstream.DiscardNew, Replicas: r.Replicas, AllowDirect: true,
		RePublish: &jetstream.RePublish{Source: n.Subject(Public, ">"), Destination: n.Subject("live", ">")},
	}
	if r.Retain {
		return createStream(ctx, js, r.Buffer, config)
	}
	config.MaxBytes = r.Buffer
	inMemory := config
	inMemory.Storage = jetstream.MemoryStorage
	s, err := js.CreateStream(ctx, inMemory)
	if IsOverQuota(err) {
		return js.CreateStream(ctx, config)
	}
	return s, err
}
