package sinks

import (
	"context"
	"io"
	"path/filepath"
	"sync/atomic"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// target is a folder that is ready for one submission.
type target struct {
	*folder.Folder
	id, identity string
	frames       atomic.Pointer[jetstream.Stream]
}

func (s *Sink) dir(name wire.Name) string {
	if s.Claim != nil {
		return s.Claim.dir
	}
	return filepath.Join(s.Root, string(name))
}

// lock keeps `zealot run` out while a sink service writes. Sink services share the folder with each other.
func (s *Sink) lock(dir string) (unlock func(), err error) {
	if s.Claim != nil {
		return func() {}, nil
	}
	return disk.Lock(dir, false)
}

func (s *Sink) target(ctx context.Context, name wire.Name, r wire.Request) (*target, error) {
	if known, ok := s.open.Load(name); ok && known.(*target).id == r.ID && known.(*target).identity == r.Identity {
		return known.(*target), nil
	}
	t, err, _ := s.flights.Do("open "+string(name)+r.ID+r.Identity, func() (any, error) {
		objects, err := wire.OpenObjects(ctx, s.js, name, r.Identity)
		if err != nil {
			return nil, err
		}
		if err := disk.MakeDir(s.dir(name)); err != nil {
			return nil, err
		}
		unlock, err := s.lock(s.dir(name))
		if err != nil {
			return nil, err
		}
		defer unlock()
		var fsys disk.FS = disk.Dir(s.dir(name))
		if s.wrap != nil {
			fsys = s.wrap(fsys)
		}
		fetch := func(w io.Writer, f format.File) error { return objects.Copy(ctx, w, f) }
		opened, err := folder.Open(fsys, objects.Outline, fetch)
		if err != nil {
			return nil, err
		}
		t := &target{Folder: opened, id: r.ID, identity: r.Identity}
		s.open.Store(name, t)
		return t, nil
	})
	if err != nil {
		return nil, err
	}
	return t.(*target), nil
}
