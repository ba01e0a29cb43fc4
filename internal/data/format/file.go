package format

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// File describes one file. Only Parquet files have a RowsDigest.
type File struct {
	Path       string `json:"path"`
	Size       int64  `json:"size"`
	SHA256     string `json:"sha256"`
	Rows       int64  `json:"rows"`
	RowsDigest string `json:"rows_digest,omitempty"`
}

// damage says what is wrong with the content of a file that could be read.
type damage struct{ error }

func damaged(message string, args ...any) error { return damage{fmt.Errorf(message, args...)} }

func (d damage) Unwrap() error { return d.error }

// IsDamage reports whether an error says that a file is absent, or has the wrong content. A file that could not be read may well
// be sound, so nothing may be repaired or removed on any other error.
func IsDamage(err error) bool { return disk.IsAbsent(err) || errors.As(err, new(damage)) }

// Intact returns nil if the file is as described, and otherwise what is wrong with it or why it could not be read.
func Intact(fsys fs.FS, f File) error {
	size, digest, err := disk.Digest(fsys, f.Path)
	switch {
	case err != nil:
		return err
	case size != f.Size:
		return damaged("it has %d bytes, and should have %d", size, f.Size)
	case digest != f.SHA256:
		return damaged("its SHA-256 is %.12s, and should be %.12s", digest, f.SHA256)
	}
	return nil
}

// Present is Intact for the file's size alone.
func Present(fsys fs.FS, f File) error {
	info, err := fs.Stat(fsys, f.Path)
	if err == nil && info.Size() != f.Size {
		return damaged("it has %d bytes, and should have %d", info.Size(), f.Size)
	}
	return err
}

// All reports whether all files pass a check such as Intact. It fails if one could not be read.
func All(check func(fs.FS, File) error, fsys fs.FS, files ...File) (bool, error) {
	for _, f := range files {
		err := check(fsys, f)
		if IsDamage(err) {
			return false, nil
		}
		if err != nil {
			return false, err
		}
	}
	return true, nil
}

// Copy copies the file's content from r, and fails if it is not as described.
func Copy(w io.Writer, r io.Reader, f File) error {
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(w, hash), io.LimitReader(r, f.Size+1)); err != nil {
		return err
	}
	if hex.EncodeToString(hash.Sum(nil)) != f.SHA256 {
		return problem.New("%s changed while it was being read; start again", f.Path)
	}
	return nil
}

// Sort puts files in the order of the manifest, which within a table is that of their rows.
func Sort(files []File) {
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
}
