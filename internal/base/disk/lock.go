package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// LockFile is what a folder's lock is taken on. It is a regular file, as a lock on a directory does not reach across NFS.
const LockFile = ".lock"

// ErrLocked means that another process is writing the folder.
var ErrLocked = errors.New("another process is writing this folder")

// Lock is the right to write a folder. It ends with Release or with the process.
type Lock struct {
	root Root
	file *os.File
}

// Lock takes the folder's lock, alone or shared with others who do not want it alone.
func (r Root) Lock(exclusive bool) (*Lock, error) {
	const tries, pause = 10, 10 * time.Millisecond // TidyLock has it alone for a moment
	for range tries {
		if l, err := r.tryLock(exclusive, createLock); !errors.Is(err, ErrLocked) {
			return l, err
		}
		time.Sleep(pause)
	}
	return nil, ErrLocked
}

const createLock = os.O_RDWR | os.O_CREATE

func (r Root) tryLock(exclusive bool, openFlags int) (*Lock, error) {
	file, err := r.OpenFile(LockFile, openFlags, 0o666)
	if err != nil {
		return nil, err
	}
	l := &Lock{root: r, file: file}
	if err := l.take(exclusive); err != nil {
		_ = file.Close()
		return nil, err
	}
	return l, nil
}

// take also fails if the file's last holder has removed it since it was opened.
func (l *Lock) take(exclusive bool) error {
	how := syscall.LOCK_SH
	if exclusive {
		how = syscall.LOCK_EX
	}
	switch err := syscall.Flock(int(l.file.Fd()), how|syscall.LOCK_NB); {
	case errors.Is(err, syscall.EWOULDBLOCK):
		return ErrLocked
	case err != nil:
		return &fs.PathError{Op: "lock", Path: filepath.Join(l.root.Name(), LockFile), Err: err}
	}
	held, err := l.file.Stat()
	if err != nil {
		return err
	}
	if named, err := l.root.Stat(LockFile); err != nil || !os.SameFile(held, named) {
		return ErrLocked
	}
	return nil
}

// Release ends the lock, and leaves its file for the next holder.
func (l *Lock) Release() {
	_ = syscall.Flock(int(l.file.Fd()), syscall.LOCK_UN) // closing is not enough while a program that is being started has a copy
	_ = l.file.Close()
}

// ReleaseAndTidy also removes the file, unless another holds the lock.
func (l *Lock) ReleaseAndTidy() {
	l.Release()
	l.root.TidyLock()
}

// TidyLock removes the lock's file if nobody holds the lock. A file that stays does no harm.
func (r Root) TidyLock() {
	if l, err := r.tryLock(true, os.O_RDWR); err == nil {
		_ = r.Remove(LockFile)
		l.Release()
	}
}
