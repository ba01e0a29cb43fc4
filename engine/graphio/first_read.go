package graphio

import (
	"bufio"
	"errors"
	"regexp"
)

// The files first_*.go are how the first release took a file, right or wrong. Datasets of format 1 do not record how
// their files were read, so what these files do must never change. Nothing else uses them.

var otherStart = regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{]|(strict\s+)?(di)?graph\b[^\n]*\{)`)

func (b *builder) readFirst(file input) error {
	return openFirst(file, b.readFirstParquet, func(in *bufio.Reader) error {
		head, _ := in.Peek(1 << 13)
		switch {
		case xmlStart.Match(head):
			return b.readXML(in)
		case marketStart.Match(head):
			return b.readMatrixMarket(in)
		case pajekStart.Match(head):
			return b.readPajek(in)
		case gmlStart.Match(gmlComment.ReplaceAll(head, nil)):
			return b.readGML(in)
		case otherStart.Match(head):
			return errors.New("this looks like JSON or DOT, which format 1 does not read; run the spec into a new folder")
		}
		return b.readFirstEdgeList(in)
	})
}

// openFirst hands a file's content to the first function if it is Parquet, and as clean text to the second if not.
func openFirst(file input, parquet func(input) error, plain func(*bufio.Reader) error) error {
	switch kind, err := containerOf(file); {
	case err != nil:
		return err
	case kind == parquetFile:
		return withUnpacked(file, parquet)
	}
	in, err := openText(file)
	if err != nil {
		return err
	}
	return plain(in)
}
