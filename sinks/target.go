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
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// target is a folder that is ready for one submission.
type target struct {
	*folder.Folder
	store        store.Store // a service's is closed by the collector, as requests under way may still use it
	name         wire.Name
	id, identity string
	frames       atomic.Pointer[jetstream.Stream]
}

// view returns an experiment's folder for reading. It need not exist.
func (s *Sink) view(name wire.Name) fs.FS {
	if s.Claim != nil {
		return s.Claim.store
	}
	return disk.Dir(s.dir(name))
}

func (s *Sink) dir(name wire.Name) string { return filepath.Join(s.Root, string(name)) }

func (s *Sink) openStore(name wire.Name) (store.Store, error) {
	if s.Claim != nil {
		return s.Claim.store, nil
	}
	return store.OpenLocal(s.dir(name))
}

// share keeps `zealot run` out while a sink service writes. Sink services share the folder with each other, and tidy their
// claims only once nobody will write it any more.
func (s *Sink) share(files store.Store) (release func(), err error) {
	if s.Claim != nil {
		return func() {}, nil
	}
	releaseShare, err := files.Claim(false)
	if err != nil {
		return nil, err
	}

	return func() {
		releaseShare() // first, so that of several holders the last one sees what the others have done
		finished, _ := format.HasManifest(files)
		_, err := fs.Stat(files, format.SpecFile)
		if refused := disk.IsAbsent(err); finished || refused {
			files.TidyClaims()
		}
	}, nil
}

// settle makes sure of a dataset that has its manifest: the sink that wrote it may have died before it could.
func (s *Sink) settle(name wire.Name) error {
	files, err := s.openStore(name)
	if err != nil {
		return err
	}
	if s.Claim == nil {
		defer files.Close()
		files.TidyClaims()
	}
	return files.Keep(format.ManifestFile)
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
	files, err := s.openStore(name)
	if err != nil {
		return nil, err
	}
	release, err := s.share(files)
	if err != nil {
		return nil, err
	}
	defer release()

	if s.wrap != nil {
		files = s.wrap(files)
	}
	fetch := func(w io.Writer, f format.File) error { return objects.Copy(ctx, w, f) }
	opened, err := folder.Open(files, objects.Outline, fetch)
	if err != nil {
		return nil, err
	}
	t := &target{Folder: opened, store: files, name: name, id: r.ID, identity: r.Identity}
	s.open.Store(name, t)
	return t, nil
}
