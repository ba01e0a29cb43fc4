// Package folder writes a dataset, in an order that leaves it sound after a crash at any moment.
package folder

import (
	"io"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Folder is a dataset being written. Goroutines and processes may write one at the same time.
type Folder struct {
	files   store.Files
	outline format.Outline
	format  *format.Format
	written written
}

// Open makes a store ready for an experiment; fetch writes one of the outline's files. A manifest stays only if every file
// agrees with it and it has this very spec, so a folder that still has one is finished.
func Open(files store.Files, o format.Outline, fetch func(io.Writer, format.File) error) (*Folder, error) {
	f := &Folder{files: files, outline: o, format: format.Of(o.Format)}
	state, err := format.StateOf(files)
	if err != nil {
		return nil, err
	}
	if err := state.Admits(o.Identity); err != nil {
		return nil, err
	}
	if whole, err := f.isWhole(state.Manifest); err != nil || whole {
		return f, err
	}

	for i, source := range o.Files {
		if err := f.restore(source, fetch); err != nil {
			return nil, err
		}
		// With the spec in place, the folder is recognised without its manifest. One that another sink has written meanwhile stays.
		if i == 0 && state.HadManifest() {
			if err := files.Remove(format.ManifestFile); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

// isWhole reports whether a manifest, which may be nil, has the outline's spec, and every file agrees with it.
func (f *Folder) isWhole(manifest *format.Manifest) (bool, error) {
	if manifest == nil {
		return false, nil
	}
	if err := f.checkNoStrayFiles(manifest); err != nil {
		return false, err
	}
	if manifest.SpecSHA256 != f.outline.Files[0].SHA256 {
		return false, nil
	}
	return format.All(format.Intact, f.files, manifest.Files...)
}

func (f *Folder) checkNoStrayFiles(manifest *format.Manifest) error {
	extra, err := format.Extra(f.files, manifest)
	for _, name := range extra {
		if top, _, inside := strings.Cut(name, "/"); inside && f.format.Table(top) != nil {
			return problem.New("%s is not a file of this dataset, and other readers would take it for one; move it away", name)
		}
	}
	return err
}

// Table returns the table of that name in the folder's format, or nil.
func (f *Folder) Table(name string) *table.Schema { return f.format.Table(name) }

// Finished reports whether the manifest is there.
func (f *Folder) Finished() (bool, error) { return format.HasManifest(f.files) }

// restore leaves a file alone if it is right already, so a repair touches only the damaged ones.
func (f *Folder) restore(file format.File, fetch func(io.Writer, format.File) error) error {
	intact, err := format.All(format.Intact, f.files, file)
	if err != nil {
		return err
	}
	if intact {
		return f.files.Keep(file.Path)
	}
	return f.files.Commit(file.Path, func(w io.Writer) error { return fetch(w, file) })
}

// put gives a file its content, unless it has that already.
func (f *Folder) put(name string, content []byte) error {
	file := format.File{Path: name, Size: int64(len(content))}
	sameSize, err := format.All(format.Present, f.files, file)
	if err != nil {
		return err
	}
	if !sameSize {
		return f.files.Commit(name, disk.Bytes(content))
	}

	file.SHA256 = disk.Sum(content)
	return f.restore(file, func(w io.Writer, _ format.File) error { return disk.Bytes(content)(w) })
}
