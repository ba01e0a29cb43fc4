package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const scratchPrefix = "zealot-scratch-"

// Scratch is a private folder under TMPDIR. Its lock tells it from those that killed processes have left.
type Scratch struct {
	Dir  string // empty at first
	root Root
	lock *Lock
}

// NewScratch makes a folder, and removes those whose processes have died.
func NewScratch() (*Scratch, error) {
	removeAbandoned()
	s, err := makeScratch()
	if errors.Is(err, ErrLocked) || errors.Is(err, fs.ErrNotExist) { // another process took it for abandoned
		s, err = makeScratch()
	}
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		err = withPath.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary folder in %s: %w; set TMPDIR to a folder that can be written", os.TempDir(), err)
	}
	return s, nil
}

func makeScratch() (*Scratch, error) {
	dir, err := os.MkdirTemp("", scratchPrefix)
	if err != nil {
		return nil, err
	}
	s, err := lockScratch(dir)
	if err != nil {
		return nil, err
	}
	if err := os.Mkdir(s.Dir, 0o700); err != nil {
		s.Remove()
		return nil, err
	}
	return s, nil
}

func lockScratch(dir string) (*Scratch, error) {
	root, err := OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	lock, err := root.tryLock(true, createLock)
	if err != nil {
		_ = root.Close()
		return nil, err
	}
	return &Scratch{Dir: filepath.Join(dir, "files"), root: root, lock: lock}, nil
}

// removeAbandoned touches only this user's own folders that have a lock file which nobody holds.
func removeAbandoned() {
	entries, _ := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), scratchPrefix) {
			continue
		}
		dir := filepath.Join(os.TempDir(), entry.Name())
		info, err := os.Lstat(filepath.Join(dir, LockFile))
		if err != nil || int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() {
			continue
		}
		if abandoned, err := lockScratch(dir); err == nil {
			abandoned.Remove()
		}
	}
}

// Remove deletes the folder and all that is in it. It does nothing for nil, or a second time.
func (s *Scratch) Remove() {
	if s == nil || s.lock == nil {
		return
	}
	_ = os.RemoveAll(s.Dir) // what stays is removed by the next process
	s.lock.ReleaseAndTidy()
	s.lock = nil
	_ = s.root.Close()
	_ = os.Remove(filepath.Dir(s.Dir))
}
