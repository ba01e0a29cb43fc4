package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/internal/base/disk"
)

// local is the Store of a folder on a POSIX file system. It stays with the very folder that was opened, whatever takes its path.
type local struct {
	Files
	root disk.Root
}

// OpenLocal opens a folder, which it creates if need be.
func OpenLocal(dir string) (Store, error) {
	if err := disk.MakeDir(dir); err != nil {
		return nil, err
	}
	root, err := disk.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	return local{Files: OnDisk(root), root: root}, nil
}

func (l local) Claim(alone bool) (release func(), err error) {
	lock, err := l.root.Lock(alone)
	if err != nil {
		return nil, err
	}
	return lock.Release, nil
}

func (l local) TidyClaims() { l.root.TidyLock() }

func (l local) Close() error { return l.root.Close() }

func (l local) Stat(name string) (fs.FileInfo, error) { return l.root.Stat(name) }

// diskFiles commits by writing a temporary file, syncing it, renaming it and syncing its folder.
type diskFiles struct {
	disk    disk.FS
	durable sync.Map // the folders whose names are known to be synced
}

// OnDisk returns the Files of a file system. Tests give it one that fails, and loses what was not synced.
func OnDisk(fsys disk.FS) Files { return &diskFiles{disk: fsys} }

func (d *diskFiles) Open(name string) (fs.File, error) { return d.disk.Open(name) }

func (d *diskFiles) Commit(name string, write func(io.Writer) error) error {
	err := disk.Commit(d.disk, name, func(w io.Writer) error {
		if err := write(w); err != nil {
			return err
		}
		return d.makeDir(path.Dir(name)) // only now, so that a file that is refused leaves no folder
	})
	if err != nil {
		return fmt.Errorf("writing %s: %w", name, err)
	}
	return nil
}

// makeDir syncs the parent even if the folder exists, as whoever made it may have died before that.
func (d *diskFiles) makeDir(dir string) error {
	if _, done := d.durable.Load(dir); done || dir == "." {
		return nil
	}
	if err := d.makeDir(path.Dir(dir)); err != nil {
		return err
	}
	if err := d.disk.Mkdir(dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if err := d.disk.Sync(path.Dir(dir)); err != nil {
		return err
	}
	d.durable.Store(dir, true)
	return nil
}

func (d *diskFiles) Keep(name string) error {
	if err := d.makeDir(path.Dir(name)); err != nil {
		return err
	}
	return d.disk.Sync(path.Dir(name))
}

// Copy syncs each folder once, however many files go into it. Its temporary files lie at the top of the folder to, so a kill leaves
// none in a finished dataset that is copied from.
func (d *diskFiles) Copy(from, to string, names []string) error {
	folders := map[string]bool{}
	for _, name := range names {
		target := path.Join(to, name)
		if err := d.makeDir(path.Dir(target)); err != nil {
			return err
		}
		if err := d.copyFile(path.Join(from, name), path.Join(to, disk.TemporaryName()), target); err != nil {
			return err
		}
		folders[path.Dir(target)] = true
	}

	for _, dir := range slices.Sorted(maps.Keys(folders)) {
		if err := d.disk.Sync(dir); err != nil {
			return err
		}
	}
	return nil
}

// copyFile makes a link where the file system has links. That is safe, as nothing ever writes into a file that has its name.
func (d *diskFiles) copyFile(source, temporary, target string) error {
	err := d.disk.Link(source, temporary)
	if disk.IsAbsent(err) {
		return nil
	}
	if err != nil {
		return d.copyContent(source, temporary, target)
	}

	// If the target is a link to the same file already, renaming does nothing and leaves the temporary name.
	return errors.Join(d.disk.Rename(temporary, target), d.disk.RemoveAll(temporary))
}

func (d *diskFiles) copyContent(source, temporary, target string) error {
	file, err := d.disk.Open(source)
	if disk.IsAbsent(err) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()

	err = disk.CommitThrough(d.disk, temporary, target, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
	if err != nil {
		return fmt.Errorf("writing %s: %w", target, err)
	}
	return nil
}

func (d *diskFiles) Remove(name string) error {
	d.durable.Clear()
	if err := d.disk.RemoveAll(name); err != nil {
		return err
	}
	if err := d.disk.Sync(path.Dir(name)); !disk.IsAbsent(err) {
		return err
	}
	return nil
}

func (d *diskFiles) Tidy() error {
	entries, err := fs.ReadDir(d.disk, ".")
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if !disk.IsTemporary(entry.Name()) {
			continue
		}
		if err := d.disk.RemoveAll(entry.Name()); err != nil {
			return err
		}
	}
	return nil
}
