package sinks

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Extension is the sole right to extend a dataset. The larger one is made in a hidden folder inside it, which starts with
// links to its files, so it stays finished and unchanged until Commit.
type Extension struct {
	Dir string // write the experiment there

	experiment *config.Experiment
	store      store.Store
	release    func()
}

// BeginExtension takes an experiment from Experiment.Extending. It returns nil if the folder is to be written as it stands.
func BeginExtension(dir string, e *config.Experiment) (*Extension, error) {
	state, err := format.StateOf(disk.Dir(dir))
	if err != nil {
		return nil, err
	}
	stages := e.Lineage().Stages
	isDue := len(stages) > 0 && state.Identity() == stages[len(stages)-1].Identity
	hasRemains := state.Identity() == e.Identity() && slices.Contains(state.Others, format.ExtensionDir)
	if !isDue && !hasRemains {
		return nil, nil
	}

	x := &Extension{Dir: filepath.Join(dir, format.ExtensionDir), experiment: e}
	x.store, err = store.OpenLocal(dir)
	if err != nil {
		return nil, err
	}
	goesOn, err := x.begin(isDue)
	if err == nil && goesOn {
		return x, nil
	}
	x.Release()
	if errors.Is(err, store.ErrClaimed) {
		return nil, problem.New("%s: %w; wait for it to end", dir, err)
	}
	return nil, err
}

// begin claims the dataset, and reports whether there is an extension to make or to commit. isDue says that the dataset is
// still the smaller one.
func (x *Extension) begin(isDue bool) (goesOn bool, err error) {
	x.release, err = x.store.Claim(true)
	if err != nil {
		return false, err
	}
	inside, err := folder.Extension(x.store)
	if err != nil {
		return false, err
	}

	isOurs := inside.Identity() == x.experiment.Identity()
	switch {
	case isOurs && inside.Manifest != nil:
		return true, nil
	case isDue && !isOurs: // another extension, which was given up
		if err := x.store.Remove(format.ExtensionDir); err != nil {
			return false, err
		}
		return true, x.prepare()
	case isDue:
		return true, x.prepare()
	case isOurs || inside.Identity() == "": // what a Commit has left
		return false, x.store.Remove(format.ExtensionDir)
	}
	return false, nil // the start of a further extension stays
}

// prepare gives the extension its spec, and the files of the dataset's tasks. A task that is not whole is run again.
func (x *Extension) prepare() error {
	e := x.experiment
	claim, err := ClaimFolder(x.Dir, e)
	if err != nil {
		return err
	}
	defer claim.Release()

	var names []string
	lineage := e.Lineage()
	for task := 1; task < lineage.Stages[len(lineage.Stages)-1].Tasks; task++ {
		schema, partition := tables.Describe(e, task)
		last := format.Part{Table: schema, Partition: partition, Task: task, Number: format.Last}
		files, err := format.Of(e.Format).ReadReceipt(x.store, lineage.Of(task), last.Path())
		if err != nil && !format.IsDamage(err) {
			return err
		}
		for _, f := range files {
			names = append(names, f.Path)
		}
	}
	return x.store.Copy(".", format.ExtensionDir, names)
}

// IsMade reports whether only Commit is left to do.
func (x *Extension) IsMade() bool {
	manifest, _ := x.manifest() // writing the extension meets the same failure
	return manifest != nil
}

// manifest returns the extension's, or nil if it is not finished.
func (x *Extension) manifest() (*format.Manifest, error) {
	inside, err := folder.Extension(x.store)
	if err != nil || inside.Identity() != x.experiment.Identity() {
		return nil, err
	}
	return inside.Manifest, nil
}

// Commit turns the dataset into the one that has been finished in Dir.
func (x *Extension) Commit() error {
	manifest, err := x.manifest()
	if err != nil {
		return err
	}
	if manifest == nil {
		return errors.New("the extension is not finished; run the same command again")
	}
	return folder.Adopt(x.store, manifest)
}

// Release unlocks the dataset.
func (x *Extension) Release() {
	letGo(x.store, x.release)
	x.release = nil
}
