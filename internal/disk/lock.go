package disk

import (
	"errors"
	"os"

	"github.com/gofrs/flock"
)

// ErrLocked means that another process is writing the folder.
var ErrLocked = errors.New("another process is writing this folder")

// Lock locks a folder itself, so no lock file is left behind. The lock ends with unlock or with the process.
func Lock(dir string, exclusive bool) (unlock func(), err error) {
	lock := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	try := lock.TryRLock
	if exclusive {
		try = lock.TryLock
	}
	if locked, err := try(); err != nil {
		return nil, err
	} else if !locked {
		return nil, ErrLocked
	}
	return func() { _ = lock.Close() }, nil
}
