package wire

import (
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/format"
)

// PlanObject is the name of the Plan in the object store. It is put there last.
const PlanObject = "plan.json"

// Plan is what a sink must know of an experiment, so that it need not read the spec.
type Plan struct {
	Engine int           `json:"engine"`
	Arrow  bool          `json:"arrow"`
	Files  []format.File `json:"files"` // the spec, then its inputs
	Spans  []Span        `json:"spans"`
}

// Span stands for consecutive tasks whose closing files lie in one folder.
type Span struct {
	Table     string `json:"table"`
	Partition string `json:"partition"`
	Tasks     int    `json:"tasks"`
}

// JetStream returns a client whose calls all time out.
func JetStream(nc *nats.Conn) jetstream.JetStream {
	js, _ := jetstream.New(nc, jetstream.WithPublishAsyncTimeout(10*time.Second)) // it fails only on a bad option
	return js
}

// Objects is an experiment's object store.
type Objects struct {
	Plan
	store jetstream.ObjectStore
}

// OpenObjects reads and checks the plan. An empty digest accepts any spec.
func OpenObjects(ctx context.Context, js jetstream.JetStream, n Name, digest string) (*Objects, error) {
	store, err := js.ObjectStore(ctx, n.Bucket())
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	object, err := store.Get(ctx, PlanObject)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	content, err := io.ReadAll(io.LimitReader(object, 64<<20))
	if err != nil {
		return nil, err
	}
	o := &Objects{store: store}
	valid := json.Unmarshal(content, &o.Plan) == nil && len(o.Files) > 0 && o.Files[0].Path == format.SpecFile &&
		(digest == "" || o.Files[0].SHA256 == digest)
	for i := 1; valid && i < len(o.Files); i++ {
		valid = format.IsInput(o.Files[i].Path)
	}
	if !valid {
		return nil, &Failure{Refused, "the plan in the object store is malformed or belongs to another spec; cancel the experiment and submit it again"}
	}
	return o, nil
}

// Copy writes one of the plan's files to w, and checks it against its digest.
func (o *Objects) Copy(ctx context.Context, w io.Writer, f format.File) error {
	const slowest = 1 << 20 // bytes a second
	ctx, cancel := context.WithTimeout(ctx, time.Duration(15+f.Size/slowest)*time.Second)
	defer cancel()
	object, err := o.store.Get(ctx, f.Path)
	if err != nil {
		return err
	}
	defer object.Close()
	return format.Copy(w, object, f)
}
