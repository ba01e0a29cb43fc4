package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// quickOpen means nothing to a file or a folder, and spares the four system calls with which Go would set and clear it.
const quickOpen = syscall.O_NONBLOCK

// Dir is a folder to read, by its path.
type Dir string

func (d Dir) path(name string) string { return filepath.Join(string(d), filepath.FromSlash(name)) }

// Open implements fs.FS.
func (d Dir) Open(name string) (fs.File, error) {
	return os.OpenFile(d.path(name), os.O_RDONLY|quickOpen, 0)
}

// Stat implements fs.StatFS.
func (d Dir) Stat(name string) (fs.FileInfo, error) { return os.Stat(d.path(name)) }

// Root is the FS of a real folder. It stays with the very folder that was opened: if that is removed and another takes
// its path, nothing is ever written into the other.
type Root struct{ *os.Root }

// OpenRoot opens a folder that exists.
func OpenRoot(dir string) (Root, error) {
	root, err := os.OpenRoot(dir)
	return Root{root}, err
}

// Open implements FS.
func (r Root) Open(name string) (fs.File, error) { return r.OpenFile(name, os.O_RDONLY|quickOpen, 0) }

// Create implements FS.
func (r Root) Create(name string) (File, error) {
	return r.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL|quickOpen, 0o666)
}

// Mkdir implements FS.
func (r Root) Mkdir(name string) error { return r.Root.Mkdir(name, 0o777) }

// Sync implements FS.
func (r Root) Sync(name string) error {
	return syncAndClose(r.OpenFile(name, os.O_RDONLY|quickOpen, 0))
}

// syncDir makes the names in a folder durable.
func syncDir(dir string) error { return syncAndClose(os.Open(dir)) }

func syncAndClose(file *os.File, err error) error {
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// InPlace reports whether the path by which the folder was opened still leads to it.
func (r Root) InPlace() bool {
	opened, err := r.Stat(".")
	if err != nil {
		return false
	}
	found, err := os.Stat(r.Name())
	return err == nil && os.SameFile(opened, found)
}
