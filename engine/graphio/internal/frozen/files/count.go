package files

import (
	"bytes"

	"github.com/apache/arrow-go/v18/parquet/file"
)

// CountRows says quickly about how many rows a table has, or returns 0. It may stop once it has counted more than most. It leaves
// any fault in the file to those who read it.
func CountRows(in Input, most int) (rows int) {
	switch kind, _ := ContainerOf(in); kind {
	case TextFile:
		return countLines(in, most)
	case ParquetFile:
		defer func() { _ = recover() }() // the library panics on some damaged files
		if r, err := file.NewParquetReader(in); err == nil {
			return int(max(r.NumRows(), 0))
		}
	}
	return 0
}

func countLines(in Input, most int) (lines int) {
	text, err := OpenText(in)
	for buffer := make([]byte, MaxLineBytes); err == nil && lines <= most; {
		var length int
		length, err = text.Read(buffer)
		lines += bytes.Count(buffer[:length], []byte("\n"))
	}
	return lines + 1
}
