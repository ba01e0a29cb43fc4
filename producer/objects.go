package producer

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Fetch reads the spec of an experiment on the broker. It keeps the spec's files in dir, which must outlive the result.
func Fetch(ctx context.Context, nc *nats.Conn, name, dir string) (*config.Experiment, error) {
	objects, err := wire.OpenObjects(ctx, wire.JetStream(nc), wire.Name(name), "")
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Join(dir, "inputs"), 0o700); err != nil {
		return nil, err
	}
	for _, f := range objects.Files {
		if err := disk.CommitPath(filepath.Join(dir, f.Path), func(w io.Writer) error { return objects.Copy(ctx, w, f) }); err != nil {
			return nil, err
		}
	}
	return config.LoadStored(dir)
}

// upload puts the spec, its inputs and the outline into the object store, unless they are there.
func upload(ctx context.Context, js jetstream.JetStream, e *config.Experiment, name wire.Name, o Options) error {
	if _, err := wire.OpenObjects(ctx, js, name, e.Identity()); err == nil {
		return nil
	}
	described := wire.Encode(outline(e))
	size := int64(len(described))
	for _, source := range e.Sources() {
		size += source.Size
	}
	bucket := jetstream.ObjectStoreConfig{Bucket: name.Bucket(), Storage: o.storage(size), Replicas: max(o.Replicas, 1)}
	store, err := wire.CreateBucket(ctx, js, bucket, size)
	if err != nil {
		return err
	}
	put := func(name string, content io.Reader) error {
		chunk := min(128<<10, js.Conn().MaxPayload()/2)
		_, err := store.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(chunk)}}, content)
		return err
	}
	for _, input := range e.Sources() {
		file, err := e.Open(input.Name)
		if err != nil {
			return err
		}
		if err := errors.Join(put(input.Name, file), file.Close()); err != nil {
			return err
		}
	}
	return put(wire.OutlineObject, bytes.NewReader(described))
}

func outline(e *config.Experiment) format.Outline {
	o := format.Outline{Format: e.Format, Engine: e.Engine, Identity: e.Identity(), Arrow: e.Arrow}
	for _, source := range e.Sources() {
		o.Files = append(o.Files, format.File{Path: source.Name, Size: source.Size, SHA256: source.SHA256})
	}
	for _, stage := range e.Lineage().Stages {
		o.Stages = append(o.Stages, format.Stage{Identity: stage.Identity, Tasks: stage.Tasks})
	}
	var span *format.Span
	for task := range e.Tasks {
		last, partition := tables.Describe(e, task)
		if span == nil || span.Table != last.Name || span.Partition != partition {
			o.Spans = append(o.Spans, format.Span{Table: last.Name, Partition: partition})
			span = &o.Spans[len(o.Spans)-1]
		}
		span.Tasks++
	}
	return o
}
