package disk

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// url also matches what is left of one after a path has been cleaned. One letter would be a drive.
var url = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+:/`)

// CheckLocal refuses a URL, which would otherwise be taken for a folder with a colon in its name.
func CheckLocal(path string) error {
	if url.MatchString(path) {
		return problem.New("%s is a URL, and Zealot reads and writes local paths only; give one of those, and copy the files yourself", path)
	}
	return nil
}

// outputPrefix marks the temporary files of CommitPath. Their writers lock them, which tells them from those of a killed process.
const outputPrefix = temporaryPrefix + "output-"

// CommitPath is Commit for a file anywhere. It also removes what killed processes have left in that folder. Its errors name the file,
// and not the temporary one.
func CommitPath(name string, write func(io.Writer) error) error {
	if err := CheckLocal(name); err != nil {
		return err
	}
	root, err := OpenRoot(filepath.Dir(name))
	if err != nil {
		return err
	}
	defer root.Close()
	root.removeAbandonedOutputs()

	temporary := outputPrefix + rand.Text()
	file, lock, err := root.createLocked(temporary)
	if err == nil {
		defer lock.Close()
		err = complete(root, file, temporary, filepath.Base(name), write)
	}
	if err == nil {
		return nil
	}
	if IsFull(err) {
		return renamedError{err, fmt.Sprintf("cannot write %s, as its disk is full; make room, or choose another disk", name)}
	}
	return renamedError{err, strings.ReplaceAll(err.Error(), temporary, filepath.Base(name))}
}

// renamedError is an error in other words.
type renamedError struct {
	cause   error
	message string
}

func (e renamedError) Error() string { return e.message }
func (e renamedError) Unwrap() error { return e.cause }

// createLocked returns a new file, and a second handle on it that holds the lock until after the first is closed and renamed.
func (r Root) createLocked(name string) (File, *os.File, error) {
	file, err := r.Create(name)
	if err != nil {
		return nil, nil, err
	}
	lock, err := r.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	_ = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX) // where there are no locks, nobody can take it for abandoned either
	return file, lock, nil
}

// removeAbandonedOutputs leaves a new and empty file alone, as its writer may be about to lock it.
func (r Root) removeAbandonedOutputs() {
	names, _ := fs.Glob(r.FS(), outputPrefix+"*")
	for _, name := range names {
		file, err := r.OpenFile(name, os.O_RDWR|quickOpen, 0)
		if err != nil {
			continue
		}
		info, err := file.Stat()
		isNew := err != nil || (info.Size() == 0 && time.Since(info.ModTime()) < time.Minute)
		if !isNew && syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil {
			_ = r.Remove(name) // another user's may have to stay
		}
		_ = file.Close()
	}
}
