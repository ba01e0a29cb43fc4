package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/zealot-sim/zealot/internal/codec"
	"github.com/zealot-sim/zealot/internal/disk"
)

// Keys in a Parquet footer. Only a task's closing file has the last two.
const (
	RowsDigestKey = "zealot.rows_digest"
	filesKey      = "zealot.files"
	checksumKey   = "zealot.sha256" // of the file with zeros in this value's place
)

var blankChecksum = strings.Repeat("0", 64)

// AddReceipt adds to a footer's notes the list of the task's other files. Call Sign on the finished file.
func AddReceipt(notes map[string]string, files []File) {
	listed, _ := json.Marshal(files)
	notes[filesKey], notes[checksumKey] = string(listed), blankChecksum
}

// Sign fills in a closing file's own checksum, as no other file vouches for it until there is a manifest.
func Sign(content []byte) {
	copy(content[bytes.LastIndex(content, []byte(blankChecksum)):], disk.Sum(content))
}

// ReadReceipt returns the files of a task, with the closing file itself last. It fails if that file is not intact.
func ReadReceipt(fsys fs.FS, closing string) ([]File, error) {
	content, err := fs.ReadFile(fsys, closing)
	if err != nil {
		return nil, err
	}
	r, err := codec.ParquetFromBytes(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", closing, err)
	}
	own := File{closing, int64(len(content)), disk.Sum(content), r.Rows(), r.Metadata(RowsDigestKey)}
	checksum := r.Metadata(checksumKey)
	var files []File
	err = json.Unmarshal([]byte(r.Metadata(filesKey)), &files)
	copy(content[max(bytes.LastIndex(content, []byte(checksum)), 0):], blankChecksum)
	if err != nil || disk.Sum(content) != checksum {
		return nil, errors.New(closing + " is damaged")
	}
	for _, f := range files {
		if !belongs(f.Path) {
			return nil, fmt.Errorf("%s lists %q, which is not a file of a dataset", closing, f.Path)
		}
	}
	return append(files, own), nil
}
