// Package folder writes a dataset, in an order that leaves it sound after a crash at any moment.
package folder

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// ErrAnotherSpec is in the error for a folder that holds another experiment.
var ErrAnotherSpec = errors.New("it holds the dataset of another spec")

// Folder is a dataset being written. Goroutines and processes may write one at the same time.
type Folder struct {
	fsys    disk.FS
	outline wire.Outline
	format  *format.Format
	durable sync.Map // the folders whose names are known to be synced
	written written
}

// Identity returns that of the dataset in fsys, finished or not, or "" if there is none.
func Identity(fsys fs.FS) string {
	if manifest, err := format.ReadManifest(fsys); err == nil {
		return format.IdentityOf(manifest)
	}
	head, _ := format.ReadHead(fsys)
	return head.Identity
}

// Inspect fails unless fsys is empty or holds a dataset with this identity. It returns the manifest if there is a sound
// one, and changes nothing.
func Inspect(fsys fs.FS, identity string) (*format.Manifest, error) {
	entries, err := fs.ReadDir(fsys, ".")
	if err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return format.Ignorable(entry.Name()) })
	manifest, err := format.ReadManifest(fsys)
	if problem.Is(err) {
		return nil, err
	}
	if manifest != nil && format.IdentityOf(manifest) == identity {
		return manifest, nil
	}

	head, err := format.ReadHead(fsys)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case manifest == nil && head.Identity == identity:
		return nil, nil
	case manifest != nil || (err == nil && len(entries) > 1):
		return nil, problem.New("%w; choose another folder or name, or remove this folder", ErrAnotherSpec)
	}
	for _, entry := range entries {
		if name := entry.Name(); !disk.IsTemporary(name) && name != format.BrokerDir {
			return nil, problem.New("it holds other files, such as %s; choose a new or empty folder", name)
		}
	}
	return nil, nil
}

// IsEmpty reports whether fsys is known to hold no task's files.
func IsEmpty(fsys fs.FS) bool {
	entries, err := fs.ReadDir(fsys, ".")
	holdsRows := slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return format.Newest().Table(entry.Name()) != nil })
	return !holdsRows && (err == nil || errors.Is(err, fs.ErrNotExist))
}

// FinishedTasks returns the number of tasks of the finished dataset in fsys, or 0 if there is none.
func FinishedTasks(fsys fs.FS) (tasks int) {
	manifest, err := format.ReadManifest(fsys)
	if err != nil {
		return 0
	}
	for _, file := range manifest.Files {
		if part, ok := format.Of(manifest.Format).ParsePath(file.Path); ok && part.Number == format.Last && file.Rows > 0 {
			tasks++
		}
	}
	return tasks
}

// Open makes fsys ready for an experiment; fetch writes one of the outline's files. A manifest stays only if every file
// agrees with it and it has this very spec, so a folder that still has one is finished.
func Open(fsys disk.FS, o wire.Outline, fetch func(io.Writer, format.File) error) (*Folder, error) {
	f := &Folder{fsys: fsys, outline: o, format: format.Of(o.Format)}
	hadManifest := f.Finished() // asked first, so that a manifest which another sink writes meanwhile is never dropped
	manifest, err := Inspect(fsys, o.Identity)
	if err != nil {
		return nil, err
	}
	if manifest != nil {
		if err := f.checkNoStrayFiles(manifest); err != nil {
			return nil, err
		}
		if manifest.SpecSHA256 == o.Files[0].SHA256 && !slices.ContainsFunc(manifest.Files, f.damaged) {
			return f, nil
		}
	}

	for i, file := range o.Files {
		if f.damaged(file) {
			err = f.commit(file.Path, func(w io.Writer) error { return fetch(w, file) })
		} else {
			err = f.sync(file.Path)
		}
		// With the spec in place, the folder is recognised without its manifest.
		if err == nil && i == 0 && hadManifest {
			err = f.dropManifest()
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *Folder) checkNoStrayFiles(manifest *format.Manifest) error {
	extra, err := format.Extra(f.fsys, manifest)
	for _, name := range extra {
		if top, _, inside := strings.Cut(name, "/"); inside && f.format.Table(top) != nil {
			return problem.New("%s is not a file of this dataset, and other readers would take it for one; move it away", name)
		}
	}
	return err
}

// Table returns the table of that name in the folder's format, or nil.
func (f *Folder) Table(name string) *table.Schema { return f.format.Table(name) }

func (f *Folder) dropManifest() error {
	if err := f.fsys.Remove(format.ManifestFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return f.fsys.Sync(".")
}

// Finished reports whether the manifest is there.
func (f *Folder) Finished() bool {
	_, err := fs.Stat(f.fsys, format.ManifestFile)
	return err == nil
}

// makeDir syncs the parent even if the folder exists, as whoever made it may have died before that.
func (f *Folder) makeDir(dir string) error {
	if _, done := f.durable.Load(dir); done || dir == "." {
		return nil
	}
	if err := f.makeDir(path.Dir(dir)); err != nil {
		return err
	}
	if err := f.fsys.Mkdir(dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	err := f.fsys.Sync(path.Dir(dir))
	if err == nil {
		f.durable.Store(dir, true)
	}
	return err
}

func (f *Folder) commit(name string, write func(io.Writer) error) error {
	err := disk.Commit(f.fsys, name, func(w io.Writer) error {
		if err := write(w); err != nil {
			return err
		}
		return f.makeDir(path.Dir(name)) // only now, so that a part that is refused leaves no folder
	})
	if err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return nil
}

// sync makes durable the name of a file that an earlier writer may have renamed and not synced.
func (f *Folder) sync(name string) error {
	if err := f.makeDir(path.Dir(name)); err != nil {
		return err
	}
	return f.fsys.Sync(path.Dir(name))
}

// store leaves a file alone if it is right already, so a repair touches only the damaged ones.
func (f *Folder) store(name string, content []byte) error {
	if info, err := fs.Stat(f.fsys, name); err == nil && info.Size() == int64(len(content)) {
		if _, digest, err := disk.Digest(f.fsys, name); err == nil && digest == disk.Sum(content) {
			return f.sync(name)
		}
	}
	return f.commit(name, disk.Bytes(content))
}
