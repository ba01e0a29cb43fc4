package wire

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/data/format"
)

// Record describes an experiment on the broker.
type Record struct {
	Name     Name    `json:"name"`
	ID       string  `json:"id"` // tells one submission of a name from the next
	Identity string  `json:"digest"`
	Format   int     `json:"format"`
	Engine   int     `json:"engine"`
	Tasks    int     `json:"tasks"`
	Runs     int     `json:"runs"`
	Sinks    string  `json:"sinks"`
	Buffer   int64   `json:"buffer"`
	Replicas int     `json:"replicas"`
	Retain   bool    `json:"retain,omitempty"`
	Pace     float64 `json:"pace,omitempty"`
	Failure  string  `json:"failure,omitempty"`
	Mistake  bool    `json:"mistake,omitempty"` // the failure is the spec's
	Totals           // once it has finished

	// Pins are its versions, as format.VersionPins has them. With its stored spec, they turn its author's into this experiment.
	Pins []string `json:"pins,omitempty"`
}

// ErrGone means that the experiment has ended, or that the broker has lost it.
var ErrGone = errors.New("the experiment is no longer on the broker")

func (r Record) metadata() map[string]string { return map[string]string{"zealot": string(Encode(r))} }

// recordOf reads the record in a stream's metadata.
func recordOf(info *jetstream.StreamInfo) (r Record, ok bool) {
	err := json.Unmarshal([]byte(info.Config.Metadata["zealot"]), &r)
	if r.Format == 0 { // the first release submitted it
		r.Format = format.One.Version
		r.Pins = format.VersionPins(r.Format, r.Engine)
	}
	isItsStream := info.Config.Name == r.Name.TaskStream() || info.Config.Name == r.Name.FrameStream()
	return r, err == nil && r.Name.Valid() && Name(r.Sinks).Valid() && isItsStream
}

// Lookup returns the record in the named stream and that stream, or ErrGone.
func Lookup(ctx context.Context, js jetstream.JetStream, stream string) (Record, jetstream.Stream, error) {
	s, err := js.Stream(ctx, stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return Record{}, nil, ErrGone
	} else if err != nil {
		return Record{}, nil, err
	}
	r, ok := recordOf(s.CachedInfo())
	if !ok {
		return r, nil, errors.New("the stream " + stream + " was not made by Zealot; delete it, or choose another name")
	}
	return r, s, nil
}

// LookupSoon is Lookup for one who would rather know that the stream's server is silent than wait for it.
func LookupSoon(ctx context.Context, js jetstream.JetStream, stream string) (Record, jetstream.Stream, error) {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	return Lookup(ctx, js, stream)
}

// Names returns the experiments that match a name or "*", and have a queue or frames. Unlike a list of the streams themselves, it
// needs no answer from the servers that hold them.
func Names(ctx context.Context, js jetstream.JetStream, filter Name) (names []Name, err error) {
	lister := js.StreamNames(ctx, jetstream.WithStreamListSubject(filter.Subject(">")))
	for stream := range lister.Name() {
		for _, prefix := range []string{taskStreams, frameStreams} {
			if name, ok := strings.CutPrefix(stream, prefix); ok && Name(name).Valid() {
				names = append(names, Name(name))
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names), lister.Err()
}

// Queue returns the work queue of this very submission, or ErrGone.
func (r Record) Queue(ctx context.Context, js jetstream.JetStream) (jetstream.Stream, error) {
	current, s, err := Lookup(ctx, js, r.Name.TaskStream())
	if err == nil && (current.ID != r.ID || current.Failure != "") {
		return nil, ErrGone
	}
	return s, err
}
