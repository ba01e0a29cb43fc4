package disk

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"
)

// IsFull reports whether err means that there is no room to write.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

// Free returns the bytes that can still be written under dir, which need not exist yet.
func Free(dir string) (int64, error) {
	var stat syscall.Statfs_t
	err := syscall.Statfs(dir, &stat)
	if parent := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && parent != dir {
		return Free(parent)
	}
	return int64(stat.Bavail * uint64(stat.Bsize)), err
}

// IsReadOnly reports whether err means that the place may not be written.
func IsReadOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}
