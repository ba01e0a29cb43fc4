package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/data/format"
)

// OutlineObject is the name of the Outline in the object store. It is put there last.
const OutlineObject = "plan.json"

// Objects is an experiment's object store.
type Objects struct {
	format.Outline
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
	o, sound := format.ParseOutline(content)
	if !sound || (identity != "" && o.Identity != identity) {
		return nil, Refuse("the experiment's outline on the broker is malformed or belongs to another spec; cancel it and submit it again")
	}
	if _, err := format.Find(o.Format); err != nil {
		return nil, Refuse("%v", err)
	}
	return &Objects{Outline: o, store: store}, nil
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
