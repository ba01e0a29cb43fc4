package format

import (
	"crypto/sha256"
	"encoding/hex"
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

// Intact returns nil if the file is as described, and otherwise what is wrong with it.
func Intact(fsys fs.FS, f File) error {
	switch size, digest, err := disk.Digest(fsys, f.Path); {
	case err != nil:
		return err
	case size != f.Size:
		return fmt.Errorf("it has %d bytes, and should have %d", size, f.Size)
	case digest != f.SHA256:
		return fmt.Errorf("its SHA-256 is %.12s, and should be %.12s", digest, f.SHA256)
	}
	return nil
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
