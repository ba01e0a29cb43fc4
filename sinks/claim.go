package sinks

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Claim is the sole right to write one experiment to one folder. It is bound to that very folder, not to its path.
type Claim struct {
	Finished bool // the folder holds the whole dataset already
	Repair   bool // it held a finished dataset that is damaged
	name     wire.Name
	root     disk.Root
	lock     *disk.Lock // nil for a finished dataset that cannot be written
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
	root, err := disk.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	c := &Claim{name: wire.Name(e.Name), root: root}
	err = c.lockAndPrepare(e)
	if err == nil {
		return c, nil
	}

	c.Release()
	switch {
	case errors.Is(err, disk.ErrLocked):
		return nil, problem.New("%s: %w; wait for it to end, or choose another folder", dir, err)
	case disk.IsReadOnly(err):
		return nil, fmt.Errorf("%s does not hold this dataset whole, and cannot be written (%w); allow that, or choose another folder", dir, err)
	case problem.Is(err):
		return nil, problem.New("%s: %w", dir, err)
	}
	return nil, err
}

// lockAndPrepare needs no lock for a dataset that is whole, as nothing is then written.
func (c *Claim) lockAndPrepare(e *config.Experiment) error {
	lock, unlocked := c.root.Lock(true)
	if unlocked != nil && !disk.IsReadOnly(unlocked) {
		return unlocked
	}
	if _, absent := c.root.Stat(format.ManifestFile); unlocked != nil && absent != nil {
		return unlocked
	}
	c.lock = lock
	if err := c.prepare(e); err != nil || c.Finished {
		return err
	}
	return unlocked
}

func (c *Claim) prepare(e *config.Experiment) error {
	fsys := c.root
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
	if errors.Is(err, folder.ErrAnotherSpec) {
		stored, _ := fs.ReadFile(fsys, format.SpecFile)
		differences, remedy := format.Differences(stored, e.Spec), ""
		if len(differences) > 0 && !slices.ContainsFunc(differences, func(d format.Difference) bool { return !d.MayGrow() }) {
			remedy = "to add runs, scenarios or swept values to it, give --extend; else "
		}
		return problem.New("%w%s; %schoose another folder or name, or remove this folder",
			folder.ErrAnotherSpec, format.Describe(differences), remedy)
	}
	if err != nil {
		return err
	}
	retitled := before != nil && before.SpecSHA256 != e.Digest()
	c.Finished = f.Finished()
	c.Repair = !errors.Is(absent, fs.ErrNotExist) && !c.Finished && !retitled

	if c.lock == nil {
		return nil
	}
	if err := f.Tidy(); err != nil {
		return err
	}
	return c.root.RemoveAll(format.BrokerDir)
}

// Group names the group of sinks that consists of this claim's alone. It is the same when the run is resumed.
func (c *Claim) Group() string {
	host, _ := os.Hostname()
	dir, _ := filepath.Abs(c.root.Name())
	return disk.Sum([]byte(host + "\n" + dir))[:16]
}

// Release unlocks the folder.
func (c *Claim) Release() {
	if c.lock != nil {
		c.lock.ReleaseAndTidy()
		c.lock = nil
	}
	_ = c.root.Close()
}
