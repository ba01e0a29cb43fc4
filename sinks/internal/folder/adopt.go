package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// Extension returns the manifest of the finished extension inside a dataset, or nil.
func Extension(fsys fs.FS) *format.Manifest {
	inside, _ := fs.Sub(fsys, format.ExtensionDir) // the name is valid
	manifest, _ := format.ReadManifest(inside)
	return manifest
}

// Adopt makes a dataset into the finished extension inside it, by moving that one's files up. After a crash it goes on where
// it stopped. In between, the folder is an unfinished dataset of the old spec or of the new, with all the rows that it had.
func Adopt(fsys disk.FS, manifest *format.Manifest) error {
	f := &Folder{fsys: fsys, format: format.Of(manifest.Format)}
	if err := f.dropManifest(); err != nil {
		return err
	}
	if err := f.removeEmptyTables(manifest); err != nil {
		return err
	}

	// A spec needs its inputs, and the folder must not have the files of new tasks under the old one.
	isSpec := func(file format.File) bool { return file.Path == format.SpecFile }
	for _, isDue := range []func(format.File) bool{
		func(file format.File) bool { return format.IsInput(file.Path) },
		isSpec,
		func(file format.File) bool { return !format.IsSource(file.Path) },
	} {
		due := slices.DeleteFunc(slices.Clone(manifest.Files), func(file format.File) bool { return !isDue(file) })
		if err := f.moveUp(due); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(manifest.Files, f.absent); i >= 0 {
		return errors.Join(fmt.Errorf("%s is missing from the extension; run the same command again", manifest.Files[i].Path),
			fsys.Remove(path.Join(format.ExtensionDir, format.ManifestFile)))
	}
	return f.moveUp([]format.File{{Path: format.ManifestFile}})
}

// removeEmptyTables removes the files that stood for a table without rows, if the extension has given it some.
func (f *Folder) removeEmptyTables(manifest *format.Manifest) error {
	extra, err := format.Extra(f.fsys, manifest)
	if err != nil {
		return err
	}
	for _, name := range extra {
		if _, isTable := f.format.ParsePath(name); !isTable {
			continue
		}
		r, err := codec.OpenParquet(f.fsys, name)
		if err != nil {
			return err
		}
		isEmpty := r.Rows() == 0
		_ = r.Close()
		for _, file := range []string{format.ArrowPath(name), name} {
			if !isEmpty || !slices.Contains(extra, file) {
				continue
			}
			if err := errors.Join(f.fsys.Remove(file), f.fsys.Sync(path.Dir(file))); err != nil {
				return err
			}
		}
	}
	return nil
}

// moveUp returns once the files are durable in their new places. One that is gone has been moved already.
func (f *Folder) moveUp(files []format.File) error {
	folders := map[string]bool{}
	for _, file := range files {
		folders[path.Dir(file.Path)] = true
		if err := f.makeDir(path.Dir(file.Path)); err != nil {
			return err
		}
		if err := f.fsys.Rename(path.Join(format.ExtensionDir, file.Path), file.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, dir := range slices.Sorted(maps.Keys(folders)) {
		if err := f.fsys.Sync(dir); err != nil {
			return err
		}
	}
	return nil
}
