package folder

import (
	"errors"
	"io/fs"
	"path"
	"slices"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/store"
)

// Extension returns the state of the extension inside a dataset.
func Extension(files fs.FS) (format.State, error) {
	inside, _ := fs.Sub(files, format.ExtensionDir) // the name is valid
	return format.StateOf(inside)
}

// Adopt makes a dataset into the finished extension inside it, and removes that. After a crash it can be called again. In between,
// the folder is an unfinished dataset of the old spec or of the new, with all the rows that it had.
func Adopt(files store.Files, manifest *format.Manifest) error {
	if err := files.Remove(format.ManifestFile); err != nil {
		return err
	}
	if err := removeEmptyTables(files, manifest); err != nil {
		return err
	}

	// A spec needs its inputs, and the folder must not have the files of new tasks under the old spec.
	var inputs, rows []string
	for _, file := range manifest.Files {
		if format.IsInput(file.Path) {
			inputs = append(inputs, file.Path)
		} else if file.Path != format.SpecFile {
			rows = append(rows, file.Path)
		}
	}
	for _, names := range [][]string{inputs, {format.SpecFile}, rows} {
		if err := files.Copy(format.ExtensionDir, ".", names); err != nil {
			return err
		}
	}
	if err := removeOldDesign(files, manifest); err != nil {
		return err
	}
	return adoptManifest(files, manifest)
}

func removeOldDesign(files store.Files, manifest *format.Manifest) error {
	extra, err := format.Extra(files, manifest)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(extra, format.IsDesign); i >= 0 {
		return files.Remove(extra[i])
	}
	return nil
}

// adoptManifest is the last step. The extension's own manifest goes before its files, so that it never lists one that is gone.
func adoptManifest(files store.Files, manifest *format.Manifest) error {
	complete, err := format.All(format.Present, files, manifest.Files...)
	if err != nil {
		return err
	}
	if complete {
		if err := files.Tidy(); err != nil {
			return err
		}
		if err := files.Copy(format.ExtensionDir, ".", []string{format.ManifestFile}); err != nil {
			return err
		}
	}

	if err := files.Remove(path.Join(format.ExtensionDir, format.ManifestFile)); err != nil {
		return err
	}
	if !complete {
		return errors.New("a file is missing from the extension; run the same command again")
	}
	return files.Remove(format.ExtensionDir)
}

// removeEmptyTables removes the files that stood for a table without rows, if the extension has given it some.
func removeEmptyTables(files store.Files, manifest *format.Manifest) error {
	extra, err := format.Extra(files, manifest)
	if err != nil {
		return err
	}
	for _, name := range extra {
		if _, isTable := format.Of(manifest.Format).ParsePath(name); !isTable {
			continue
		}
		r, err := codec.OpenParquet(files, name)
		if err != nil {
			return err
		}
		isEmpty := r.Rows() == 0
		_ = r.Close()

		for _, file := range []string{format.ArrowPath(name), name} {
			if !isEmpty || !slices.Contains(extra, file) {
				continue
			}
			if err := files.Remove(file); err != nil {
				return err
			}
		}
	}
	return nil
}
