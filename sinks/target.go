package sinks

import (
	"context"
	"io"
	"io/fs"
	"path/filepath"
	"sync/atomic"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// target is a folder that is ready for one submission.
type target struct {
	*folder.Folder
	root         disk.Root // a service's is closed by the collector, as requests under way may still use it
	name         wire.Name
	id, identity string
	frames       atomic.Pointer[jetstream.Stream]
}

// view returns an experiment's folder for reading. It need not exist.
func (s *Sink) view(name wire.Name) fs.FS {
	if s.Claim != nil {
		return s.Claim.root
	}
	return disk.Dir(s.dir(name))
}

func (s *Sink) dir(name wire.Name) string { return filepath.Join(s.Root, string(name)) }

func (s *Sink) openRoot(name wire.Name) (disk.Root, error) {
	if s.Claim != nil {
		return s.Claim.root, nil
	}
	if err := disk.MakeDir(s.dir(name)); err != nil {
		return disk.Root{}, err
	}
	return disk.OpenRoot(s.dir(name))
}

// lock keeps `zealot run` out while a sink service writes. Sink services share the folder with each other, and leave the
// lock's file until the dataset is finished.
func (s *Sink) lock(root disk.Root) (unlock func(), err error) {
	if s.Claim != nil {
		return func() {}, nil
	}
	lock, err := root.Lock(false)
	if err != nil {
		return nil, err
	}
	return func() {
		lock.Release() // first, so that of several holders the last one sees what the others have done
		_, noSpec := root.Stat(format.SpecFile)
		_, noManifest := root.Stat(format.ManifestFile)
		if finished, refused := noManifest == nil, noSpec != nil; finished || refused {
			root.TidyLock()
		}
	}, nil
}

// settle makes sure of a dataset that has its manifest: the sink that wrote it may have died before it could.
func (s *Sink) settle(name wire.Name) error {
	root, err := s.openRoot(name)
	if err != nil {
		return err
	}
	if s.Claim == nil {
		defer root.Close()
		root.TidyLock()
	}
	return root.Sync(".")
}

func (s *Sink) target(ctx context.Context, name wire.Name, r wire.Request) (*target, error) {
	if known, ok := s.open.Load(name); ok && known.(*target).id == r.ID && known.(*target).identity == r.Identity {
		return known.(*target), nil
	}
	t, err, _ := s.flights.Do("open "+string(name)+r.ID+r.Identity, func() (any, error) { return s.openTarget(ctx, name, r) })
	if err != nil {
		return nil, err
	}
	return t.(*target), nil
}

func (s *Sink) openTarget(ctx context.Context, name wire.Name, r wire.Request) (*target, error) {
	objects, err := wire.OpenObjects(ctx, s.js, name, r.Identity)
	if err != nil {
		return nil, wire.Unreachable(name, err)
	}
	root, err := s.openRoot(name)
	if err != nil {
		return nil, err
	}
	unlock, err := s.lock(root)
	if err != nil {
		return nil, err
	}
	defer unlock()

	var fsys disk.FS = root
	if s.wrap != nil {
		fsys = s.wrap(fsys)
	}
	fetch := func(w io.Writer, f format.File) error { return objects.Copy(ctx, w, f) }
	opened, err := folder.Open(fsys, objects.Outline, fetch)
	if err != nil {
		return nil, err
	}
	t := &target{Folder: opened, root: root, name: name, id: r.ID, identity: r.Identity}
	s.open.Store(name, t)
	return t, nil
}
