package sinks

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/internal/folder"
)

// Extension is the sole right to extend a dataset. The larger one is made in a hidden folder inside it, which starts with
// links to its files, so it stays finished and unchanged until Commit.
type Extension struct {
	Dir string // write the experiment there

	experiment *config.Experiment
	root       disk.Root
	lock       *disk.Lock
}

// BeginExtension takes an experiment from Experiment.Extending. It returns nil if the folder is to be written as it stands.
func BeginExtension(dir string, e *config.Experiment) (_ *Extension, err error) {
	stages, found := e.Lineage().Stages, folder.Identity(disk.Dir(dir))
	_, notBegun := disk.Dir(dir).Stat(format.ExtensionDir)
	isDue := len(stages) > 0 && found == stages[len(stages)-1].Identity
	if !isDue && (found != e.Identity() || notBegun != nil) {
		return nil, nil
	}

	x := &Extension{Dir: filepath.Join(dir, format.ExtensionDir), experiment: e}
	x.root, err = disk.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	x.lock, err = x.root.Lock(true)
	switch {
	case errors.Is(err, disk.ErrLocked):
		err = problem.New("%s: %w; wait for it to end", dir, err)
	case err == nil && isDue && x.IsMade():
		return x, nil
	case err == nil && isDue:
		err = x.prepare()
	case err == nil && !x.IsMade():
		defer x.Release()
		return nil, x.removeRemains()
	}
	if err != nil {
		x.Release()
		return nil, err
	}
	return x, nil
}

// IsMade reports whether only Commit is left to do.
func (x *Extension) IsMade() bool {
	manifest := folder.Extension(x.root)
	return manifest != nil && manifest.Identity == x.experiment.Identity()
}

// removeRemains removes what a Commit has left. The start of a further extension stays.
func (x *Extension) removeRemains() error {
	if begun := folder.Identity(disk.Dir(x.Dir)); begun != "" && begun != x.experiment.Identity() {
		return nil
	}
	return x.root.RemoveAll(format.ExtensionDir)
}

func (x *Extension) prepare() error {
	e := x.experiment
	if folder.Identity(disk.Dir(x.Dir)) != e.Identity() { // another extension, which was given up
		if err := x.root.RemoveAll(format.ExtensionDir); err != nil {
			return err
		}
	}
	claim, err := ClaimFolder(x.Dir, e)
	if err != nil {
		return err
	}
	defer claim.Release()

	lineage := e.Lineage()
	for task := 1; task < lineage.Stages[len(lineage.Stages)-1].Tasks; task++ {
		schema, partition := tables.Describe(e, task)
		last := format.Part{Table: schema, Partition: partition, Task: task, Number: format.Last}
		files, _ := format.Of(e.Format).ReadReceipt(x.root, lineage.Of(task), last.Path()) // a task that is not whole is run again
		for _, f := range files {
			if err := x.link(f.Path); err != nil {
				return err
			}
		}
	}
	return nil
}

// link copies the file where the file system has no links. Nothing ever writes into a file that has its name.
func (x *Extension) link(name string) error {
	linked := path.Join(format.ExtensionDir, name)
	if err := x.root.MkdirAll(path.Dir(linked), 0o777); err != nil {
		return err
	}
	err := x.root.Link(name, linked)
	if err == nil || errors.Is(err, fs.ErrExist) || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return disk.CommitPath(filepath.Join(x.Dir, name), func(w io.Writer) error {
		file, err := x.root.Open(name)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(w, file)
		return err
	})
}

// Commit turns the dataset into the one that has been finished in Dir.
func (x *Extension) Commit() error {
	if !x.IsMade() {
		return errors.New("the extension is not finished; run the same command again")
	}
	if err := folder.Adopt(x.root, folder.Extension(x.root)); err != nil {
		return err
	}
	return x.root.RemoveAll(format.ExtensionDir)
}

// Release unlocks the dataset.
func (x *Extension) Release() {
	if x.lock != nil {
		x.lock.ReleaseAndTidy()
		x.lock = nil
	}
	_ = x.root.Close()
}
