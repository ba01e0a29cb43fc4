// Package disk writes files so that a crash at any moment leaves each one whole or absent.
package disk

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// FS is a folder that can be written. Tests put one in its place that fails and loses unsynced writes.
type FS interface {
	fs.FS
	Create(name string) (File, error)
	Mkdir(name string) error
	Rename(from, to string) error
	Link(from, to string) error
	RemoveAll(name string) error
	Sync(name string) error // of a file or a folder
}

// File is a file being written.
type File interface {
	io.WriteCloser
	Sync() error
}

// MakeDir creates a folder and its parents, and makes their names durable.
func MakeDir(dir string) error {
	if err := CheckLocal(dir); err != nil {
		return err
	}
	return makeDir(dir)
}

func makeDir(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parent := filepath.Dir(filepath.Clean(dir))
	if err := makeDir(parent); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return syncDir(parent)
}

const temporaryPrefix = ".zealot-tmp-"

// TemporaryName returns a new name for a file at the top of a folder, where no reader's glob looks.
func TemporaryName() string { return temporaryPrefix + rand.Text() }

// WorkDir is where the process that writes a folder may keep things of its own while it runs.
const WorkDir = ".broker"

// IsByProduct reports whether an entry of a folder is the operating system's or a writer's own, and nobody's data.
func IsByProduct(name string) bool {
	return slices.Contains([]string{".DS_Store", "Thumbs.db", "lost+found", LockFile, WorkDir}, name) || strings.HasPrefix(name, ".nfs")
}

// IsAbsent reports whether an error says that there is no such file. Any other failure leaves that open.
func IsAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// IsTemporary reports whether a name is one of TemporaryName's.
func IsTemporary(name string) bool { return strings.HasPrefix(name, temporaryPrefix) }

// Commit writes a temporary file at the top of fsys, where no reader's glob looks, syncs it, renames it to name and
// syncs that folder, which must exist.
func Commit(fsys FS, name string, write func(io.Writer) error) error {
	return CommitThrough(fsys, TemporaryName(), name, write)
}

// CommitThrough is Commit with a temporary file of the caller's choice.
func CommitThrough(fsys FS, temporary, name string, write func(io.Writer) error) error {
	file, err := fsys.Create(temporary)
	if err != nil {
		return err
	}
	return complete(fsys, file, temporary, name, write)
}

// complete fills a temporary file that has just been created, and gives it its name.
func complete(fsys FS, file File, temporary, name string, write func(io.Writer) error) error {
	err := write(file)
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = fsys.Rename(temporary, name)
	}
	if err != nil {
		_ = fsys.RemoveAll(temporary) // if this fails too, it goes when the dataset is finished
		return err
	}
	return fsys.Sync(path.Dir(name))
}

// Bytes returns a function for Commit that writes content.
func Bytes(content []byte) func(io.Writer) error {
	return func(w io.Writer) error { _, err := w.Write(content); return err }
}

// Inside reports whether name, which need not exist, lies in the folder dir, through links too.
func Inside(dir, name string) bool {
	folder, err := os.Stat(dir)
	if resolved, linkErr := filepath.EvalSymlinks(name); linkErr == nil {
		name = resolved
	}
	name, absErr := filepath.Abs(name)
	if err != nil || absErr != nil {
		return false
	}
	if info, err := os.Stat(name); err == nil && os.SameFile(info, folder) {
		return true
	}
	return filepath.Dir(name) != name && Inside(dir, filepath.Dir(name))
}
