package sinks

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Claim is the sole right to write one experiment to one folder. It is bound to that very folder, not to its path.
type Claim struct {
	Finished bool // the folder holds the whole dataset already
	Repair   bool // it held a finished dataset that is damaged
	name     wire.Name
	dir      string
	store    store.Store
	release  func() // nil for a finished dataset that cannot be written
}

// ClaimFolder locks dir, which it creates if need be, and stores the spec there. A folder that holds anything else, or
// that another process is writing, is refused and left untouched. One that holds the same spec keeps its format and
// its engine, and Submit learns those from the claim's sink.
func ClaimFolder(dir string, e *config.Experiment) (*Claim, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, problem.New("%s is a file; choose a new or empty folder", dir)
	}
	opened, err := store.OpenLocal(dir)
	if err != nil {
		return nil, err
	}
	c := &Claim{name: wire.Name(e.Name), dir: dir, store: opened}
	err = c.claimAndPrepare(e)
	if err == nil {
		return c, nil
	}

	c.Release()
	switch {
	case errors.Is(err, store.ErrClaimed):
		return nil, problem.New("%s: %w; wait for it to end, or choose another folder", dir, err)
	case disk.IsReadOnly(err):
		return nil, fmt.Errorf("%s does not hold this dataset whole, and cannot be written (%w); allow that, or choose another folder", dir, err)
	case problem.Is(err):
		return nil, problem.New("%s: %w", dir, err)
	}
	return nil, err
}

// claimAndPrepare takes a dataset that is whole even where it may not be written, as nothing is then written.
func (c *Claim) claimAndPrepare(e *config.Experiment) error {
	var claimErr error
	c.release, claimErr = c.store.Claim(true)
	if claimErr != nil && !disk.IsReadOnly(claimErr) {
		return claimErr
	}
	state, err := format.StateOf(c.store)
	if err != nil {
		return err
	}
	if claimErr != nil && !state.HadManifest() {
		return claimErr
	}

	if err := c.prepare(asBegun(e, state), state); err != nil {
		return err
	}
	if claimErr == nil {
		return c.store.Tidy()
	}
	if !c.Finished {
		return claimErr
	}
	return nil
}

// asBegun returns the experiment with the folder's pins, if that makes it the folder's.
func asBegun(e *config.Experiment, state format.State) *config.Experiment {
	found := state.Identity()
	if found == "" || found == e.Identity() {
		return e
	}
	if begun, err := e.WithDefaults(state.Pins()...); err == nil && begun.Identity() == found {
		return begun
	}
	return e
}

func (c *Claim) prepare(e *config.Experiment, before format.State) error {
	outline := format.Outline{Format: e.Format, Identity: e.Identity()}
	for _, source := range e.Sources() {
		outline.Files = append(outline.Files, format.File{Path: source.Name, Size: source.Size, SHA256: source.SHA256})
	}
	f, err := folder.Open(c.store, outline, func(w io.Writer, f format.File) error {
		source, err := e.Open(f.Path)
		if err != nil {
			return err
		}
		defer source.Close()
		return format.Copy(w, source, f)
	})
	if errors.Is(err, format.ErrAnotherSpec) && before.Spec != nil {
		return explainAnotherSpec(before.Spec.Source, e.Spec)
	}
	if err != nil {
		return err
	}

	c.Finished, err = f.Finished()
	retitled := before.Manifest != nil && before.Manifest.SpecSHA256 != e.Digest()
	c.Repair = before.HadManifest() && !c.Finished && !retitled
	return err
}

func explainAnotherSpec(stored, given []byte) error {
	differences, remedy := format.Differences(stored, given), ""
	if len(differences) > 0 && !slices.ContainsFunc(differences, func(d format.Difference) bool { return !d.MayGrow() }) {
		remedy = "to add runs, scenarios or swept values to it, give --extend; else "
	}
	return problem.New("%w%s; %schoose another folder or name, or remove this folder",
		format.ErrAnotherSpec, format.Describe(differences), remedy)
}

// Group names the group of sinks that consists of this claim's alone. It is the same when the run is resumed.
func (c *Claim) Group() string {
	host, _ := os.Hostname()
	dir, _ := filepath.Abs(c.dir)
	return disk.Sum([]byte(host + "\n" + dir))[:16]
}

// Release unlocks the folder.
func (c *Claim) Release() {
	letGo(c.store, c.release)
	c.release = nil
}

// letGo ends a sole claim, if there is one, and closes its store.
func letGo(s store.Store, release func()) {
	if release != nil {
		release()
		s.TidyClaims()
	}
	_ = s.Close() // every change has been committed
}
