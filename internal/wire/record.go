package wire

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
)

// Record describes an experiment on the broker.
type Record struct {
	Name     Name    `json:"name"`
	ID       string  `json:"id"` // tells one submission of a name from the next
	Digest   string  `json:"digest"`
	Engine   int     `json:"engine"`
	Tasks    int     `json:"tasks"`
	Runs     int     `json:"runs"`
	Sinks    string  `json:"sinks"`
	Buffer   int64   `json:"buffer"`
	Replicas int     `json:"replicas"`
	Retain   bool    `json:"retain,omitempty"`
	Pace     float64 `json:"pace,omitempty"`
	Failure  string  `json:"failure,omitempty"`
	Events   int64   `json:"events,omitempty"`
}

// TaskBytes is the most that a task can have in the frame stream: an open part of each table, and two that are sealed.
const TaskBytes = 64 << 20

// ErrGone means that the experiment has ended, or that the broker has lost it.
var ErrGone = errors.New("the experiment is no longer on the broker")

func (r Record) metadata() map[string]string { return map[string]string{"zealot": string(Encode(r))} }

// RecordOf reads the record in a stream's metadata.
func RecordOf(info *jetstream.StreamInfo) (r Record, ok bool) {
	err := json.Unmarshal([]byte(info.Config.Metadata["zealot"]), &r)
	return r, err == nil && r.Name.Valid() && Name(r.Sinks).Valid() && (info.Config.Name == r.Name.TaskStream() || info.Config.Name == r.Name.FrameStream())
}

// Lookup returns the record in the named stream and that stream, or ErrGone.
func Lookup(ctx context.Context, js jetstream.JetStream, stream string) (Record, jetstream.Stream, error) {
	s, err := js.Stream(ctx, stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return Record{}, nil, ErrGone
	} else if err != nil {
		return Record{}, nil, err
	}
	r, ok := RecordOf(s.CachedInfo())
	if !ok {
		return r, nil, errors.New("the stream " + stream + " was not made by Zealot; delete it, or choose another name")
	}
	return r, s, nil
}

// List returns the streams that match a subject and hold a record.
func List(ctx context.Context, js jetstream.JetStream, subject string) (streams []*jetstream.StreamInfo, err error) {
	lister := js.ListStreams(ctx, jetstream.WithStreamListSubject(subject))
	for info := range lister.Info() {
		if _, ok := RecordOf(info); ok {
			streams = append(streams, info)
		}
	}
	return streams, lister.Err()
}

// Queue returns the work queue of this very submission, or ErrGone.
func (r Record) Queue(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
	current, s, err := Lookup(ctx, js, r.Name.TaskStream())
	if err == nil && (current.ID != r.ID || current.Failure != "") {
		return nil, ErrGone
	}
	return s, err
}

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
	if config.RePublish = nil; on {
		config.RePublish = n.toViewers()
	}
	_, err = js.UpdateStream(ctx, config)
	return err
}

func deleteStream(ctx context.Context, js jetstream.JetStream, name string) error {
	if err := js.DeleteStream(ctx, name); !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	return nil
}

// Remove deletes an experiment's streams. The queue goes late, so that if this is cut short its finish task is done
// again; the frames go once more after it, in case a runner has just brought them back.
func Remove(ctx context.Context, js jetstream.JetStream, n Name, keepFrames bool) error {
	streams := []string{n.FrameStream(), "OBJ_" + n.Bucket(), n.TaskStream(), n.FrameStream()}
	if keepFrames {
		streams = streams[2:3]
	}
	for _, name := range streams {
		if err := deleteStream(ctx, js, name); err != nil {
			return err
		}
	}
	return nil
}

// Announce tells viewers how the experiment has ended.
func Announce(js jetstream.JetStream, n Name, end End) {
	_ = js.Conn().Publish(n.Subject("live", "end"), Encode(end)) // viewers that miss it see the queue go
}

// Finish ends a complete experiment. Retained frames stay, marked with the number of events.
func (r Record) Finish(ctx context.Context, js jetstream.JetStream, events int64) error {
	if r.Retain {
		frames, err := r.EnsureFrames(ctx, js)
		if err != nil {
			return err
		}
		r.Events = events
		if err := r.update(ctx, js, frames); err != nil {
			return err
		}
	}
	if _, err := r.Queue(ctx, js); err != nil {
		return err
	}
	Announce(js, r.Name, End{State: Finished, Events: events})
	return Remove(ctx, js, r.Name, r.Retain)
}

// Fail stops the experiment, and leaves the cause where `zealot status` finds it.
func (r Record) Fail(ctx context.Context, js jetstream.JetStream, cause error) error {
	queue, err := r.Queue(ctx, js)
	if err != nil {
		return err
	}
	r.Failure = cause.Error()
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

// IsFull reports whether a stream refused a message for want of room, or because its subject has one waiting.
func IsFull(err error) bool {
	const storeFailed, tooManyRequests = 10077, 10167
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && (api.ErrorCode == storeFailed || api.ErrorCode == tooManyRequests)
}
