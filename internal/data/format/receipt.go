package format

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/codec"
)

// Keys in a Parquet footer. All but the first are the receipt, which only a task's last file has.
const (
	RowsDigestKey = "zealot.rows_digest"
	filesKey      = "zealot.files"
	identityKey   = "zealot.identity"
	checksumKey   = "zealot.sha256" // of the file with zeros in this value's place
)

var blankChecksum = strings.Repeat("0", 64)

// AddReceipt adds to a footer's metadata the task's other files and its experiment. Call Sign on the finished file.
func (f *Format) AddReceipt(metadata map[string]string, identity string, files []File) {
	listed, _ := json.Marshal(files)
	metadata[filesKey] = string(listed)
	metadata[checksumKey] = blankChecksum
	if f.HasIdentity() {
		metadata[identityKey] = identity
	}
}

// Sign fills in a last file's own checksum, as no other file vouches for it until there is a manifest.
func Sign(content []byte) {
	copy(content[bytes.LastIndex(content, []byte(blankChecksum)):], disk.Sum(content))
}

// ReadReceipt returns the files of a task, with the last file itself at the end. The error is one of IsDamage if that
// file is not intact, or if another experiment made it.
func (f *Format) ReadReceipt(fsys fs.FS, identity, last string) ([]File, error) {
	content, err := fs.ReadFile(fsys, last)
	if err != nil {
		return nil, err
	}
	r, err := codec.ParquetFromBytes(content)
	if err != nil {
		return nil, damaged("%s: %w", last, err)
	}
	own := File{Path: last, Size: int64(len(content)), SHA256: disk.Sum(content), Rows: r.Rows(), RowsDigest: r.Metadata(RowsDigestKey)}

	var files []File
	err = json.Unmarshal([]byte(r.Metadata(filesKey)), &files)
	checksum := r.Metadata(checksumKey)
	copy(content[max(bytes.LastIndex(content, []byte(checksum)), 0):], blankChecksum)
	if err != nil || disk.Sum(content) != checksum {
		return nil, damaged("%s is damaged", last)
	}
	if !f.MadeBy(r, identity) {
		return nil, damaged("%s was written by another experiment", last)
	}
	for _, file := range files {
		if !f.belongs(file.Path) {
			return nil, damaged("%s lists %q, which is not a file of a dataset", last, file.Path)
		}
	}
	return append(files, own), nil
}

// MadeBy reports whether a task's last file is that of the experiment. In format 1 it cannot tell, and says yes.
func (f *Format) MadeBy(last *codec.ParquetReader, identity string) bool {
	return !f.HasIdentity() || last.Metadata(identityKey) == identity
}
