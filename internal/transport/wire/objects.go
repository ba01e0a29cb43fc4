package wire

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/data/format"
)

// OutlineObject is the name of the Outline in the object store. It is put there last.
const OutlineObject = "plan.json"

// Outline is what a sink must know of an experiment, so that it need not read the spec.
type Outline struct {
	Format   int            `json:"format"`
	Engine   int            `json:"engine"`
	Identity string         `json:"identity"`
	Arrow    bool           `json:"arrow"`
	Files    []format.File  `json:"files"` // the spec, then its inputs
	Spans    []Span         `json:"spans"`
	Stages   []format.Stage `json:"stages,omitempty"` // without their counts
}

// IdentityOf returns the identity that a task's last file names.
func (o Outline) IdentityOf(task int) string {
	return format.Lineage{Identity: o.Identity, Stages: o.Stages}.Of(task)
}

// Span stands for consecutive tasks whose last files lie in one folder.
type Span struct {
	Table     string `json:"table"`
	Partition string `json:"partition"`
	Tasks     int    `json:"tasks"`
}

// Objects is an experiment's object store.
type Objects struct {
	Outline
	store jetstream.ObjectStore
}

// OpenObjects reads and checks the outline. An empty identity accepts any spec.
func OpenObjects(ctx context.Context, js jetstream.JetStream, n Name, identity string) (*Objects, error) {
	store, err := js.ObjectStore(ctx, n.Bucket())
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		return nil, fmt.Errorf("the broker does not have the spec of %s (%w); submit it again", n, err)
	} else if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	object, err := store.Get(ctx, OutlineObject)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	content, err := io.ReadAll(io.LimitReader(object, 64<<20))
	if err != nil {
		return nil, err
	}
	o := &Objects{store: store}
	if !o.parse(content) || (identity != "" && o.Identity != identity) {
		return nil, Refuse("the experiment's outline on the broker is malformed or belongs to another spec; cancel it and submit it again")
	}
	if _, err := format.Find(o.Format); err != nil {
		return nil, Refuse("%v", err)
	}
	return o, nil
}

// parse reads an outline that may come from anyone, and reports whether it is sound.
func (o *Outline) parse(content []byte) bool {
	if json.Unmarshal(content, o) != nil || len(o.Files) == 0 || o.Files[0].Path != format.SpecFile {
		return false
	}
	if o.Format == 0 { // the first release submitted it
		o.Format, o.Identity = format.One.Version, o.Files[0].SHA256
	}
	return !slices.ContainsFunc(o.Files[1:], func(f format.File) bool { return !format.IsInput(f.Path) })
}

// Copy writes one of the outline's files to w, and checks it against its digest.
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
