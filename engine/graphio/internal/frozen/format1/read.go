// Package format1 reads a file as the first release did, right or wrong. Datasets of format 1 do not record how their files
// were read, so its guesses must never change.
package format1

import (
	"bufio"
	"errors"
	"regexp"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/readers"
)

var otherStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b[^\n]*\{)`)

// ReadNetwork reads a file of any kind that format 1 knew.
func ReadNetwork(b *collect.Builder, file files.Input) error {
	return openFirst(file, func(file files.Input) error { return readParquet(b, file) }, func(in *bufio.Reader) error {
		head, _ := in.Peek(1 << 13)
		switch {
		case XMLStart.Match(head):
			return readers.XML(b, in)
		case MarketStart.Match(head):
			return readers.MatrixMarket(b, in)
		case PajekStart.Match(head):
			return readers.Pajek(b, in)
		case GmlStart.Match(GmlComment.ReplaceAll(head, nil)):
			return readers.GML(b, in)
		case otherStart.Match(head):
			return errors.New("this looks like JSON or DOT, which format 1 does not read; run the spec into a new folder")
		}
		return readEdgeList(b, in)
	})
}

// openFirst hands a file's content to the first function if it is Parquet, and as clean text to the second if not.
func openFirst(file files.Input, parquet func(files.Input) error, plain func(*bufio.Reader) error) error {
	switch kind, err := files.ContainerOf(file); {
	case err != nil:
		return err
	case kind == files.ParquetFile:
		return files.WithUnpacked(file, parquet)
	}
	in, err := files.OpenText(file)
	if err != nil {
		return err
	}
	return plain(in)
}
