package sinks

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Claim is the sole right to write one experiment to one folder.
type Claim struct {
	Finished bool // the folder holds the whole dataset already
	Repair   bool // it held a finished dataset that is damaged
	name     wire.Name
	dir      string
	unlock   func()
}

// ClaimFolder locks dir, which it creates if need be, and stores the spec there. A folder that holds anything else, or
// that another process is writing, is refused and left untouched. One that holds the same spec keeps its format and
// its engine, and Submit learns those from the claim's sink.
func ClaimFolder(dir string, e *config.Experiment) (*Claim, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, problem.New("%s is a file; choose a new or empty folder", dir)
	}
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	unlock, err := disk.Lock(dir, true)
	if errors.Is(err, disk.ErrLocked) {
		return nil, problem.New("%s: %w; wait for it to end, or choose another folder", dir, err)
	} else if err != nil {
		return nil, err
	}
	c := &Claim{name: wire.Name(e.Name), dir: dir, unlock: sync.OnceFunc(unlock)}
	if err := c.prepare(e); err != nil {
		c.Release()
		if problem.Is(err) {
			err = problem.New("%s: %w", dir, err)
		}
		return nil, err
	}
	return c, nil
}

func (c *Claim) prepare(e *config.Experiment) error {
	fsys := disk.Dir(c.dir)
	if found := folder.Identity(fsys); found != "" && found != e.Identity() {
		if begun, err := e.WithDefaults(format.Pins(fsys)...); err == nil && begun.Identity() == found {
			e = begun
		}
	}
	outline := wire.Outline{Format: e.Format, Identity: e.Identity()}
	for _, source := range e.Sources() {
		outline.Files = append(outline.Files, format.File{Path: source.Name, Size: source.Size, SHA256: source.SHA256})
	}

	before, absent := format.ReadManifest(fsys)
	f, err := folder.Open(fsys, outline, func(w io.Writer, f format.File) error {
		source, err := e.Open(f.Path)
		if err != nil {
			return err
		}
		defer source.Close()
		return format.Copy(w, source, f)
	})
	if err != nil {
		return err
	}
	retitled := before != nil && before.SpecSHA256 != e.Digest()
	c.Finished = f.Finished()
	c.Repair = !errors.Is(absent, fs.ErrNotExist) && !c.Finished && !retitled

	if err := f.Tidy(); err != nil {
		return err
	}
	return os.RemoveAll(filepath.Join(c.dir, format.BrokerDir))
}

// Group names the group of sinks that consists of this claim's alone. It is the same when the run is resumed.
func (c *Claim) Group() string {
	host, _ := os.Hostname()
	dir, _ := filepath.Abs(c.dir)
	return disk.Sum([]byte(host + "\n" + dir))[:16]
}

// Release unlocks the folder.
func (c *Claim) Release() { c.unlock() }
