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
	const tries, pause = 10, 10 * time.Millisecond // a holder that is releasing has it alone for a moment
	for range tries {
		if l, err := r.tryLock(exclusive); !errors.Is(err, ErrLocked) {
			return l, err
		}
		time.Sleep(pause)
	}
	return nil, ErrLocked
}

func (r Root) tryLock(exclusive bool) (*Lock, error) {
	file, err := r.OpenFile(LockFile, os.O_RDWR|os.O_CREATE, 0o666)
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

// Release ends the lock. With tidy, its last holder also removes the file.
func (l *Lock) Release(tidy bool) {
	if tidy && l.take(true) == nil {
		_ = l.root.Remove(LockFile) // if it stays, it does no harm
	}
	_ = l.file.Close()
}
