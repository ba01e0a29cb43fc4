// Package files opens a file as a text or as a table, within the limits on its size.
package files

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/zealot-sim/zealot/internal/base/charset"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// lineError is a fault at a line of the file being read.
type lineError struct {
	line int
	error
}

func (e lineError) Unwrap() error { return e.error }

// AtLine gives an error its line, unless it has one.
func AtLine(line int, err error) error {
	if err == nil || errors.As(err, new(lineError)) {
		return err
	}
	return lineError{line, err}
}

// WithFile opens a regular file for read, and names the file in any error.
func WithFile(path string, read func(Input) error) error {
	file, err := os.Open(path)
	if err != nil {
		return problem.New("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	switch info, err := file.Stat(); {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return problem.New("%s is not a regular file; give the path of a file", path)
	case info.Size() > MaxFileBytes:
		return problem.New("%s is larger than the limit of %d GiB; take a part of the network", path, MaxFileBytes>>30)
	default:
		err = read(io.NewSectionReader(file, 0, info.Size()))
		if at := (lineError{}); errors.As(err, &at) {
			return problem.New("%s:%d: %w", path, at.line, at.error)
		} else if err != nil {
			return problem.New("%s: %w", path, err)
		}
		return nil
	}
}

// Input is an open file, which may be read more than once.
type Input = *io.SectionReader

// Container is the kind of file, as its first bytes tell.
type Container int

// The kinds of file.
const (
	TextFile Container = iota
	ParquetFile
	zipFile
)

// ContainerOf tells the kind of a file, which may be compressed.
func ContainerOf(file Input) (Container, error) {
	unpacked, err := Decompress(file)
	if err != nil {
		return TextFile, err
	}
	switch magic, _ := unpacked.Peek(4); string(magic) {
	case "PAR1":
		return ParquetFile, nil
	case "PK\x03\x04":
		return zipFile, nil
	}
	return TextFile, nil
}

// SniffBytes is how much of a text is looked at to recognise it.
const SniffBytes = 1 << 16

// OpenText returns a file as clean text, from its start.
func OpenText(file Input) (*bufio.Reader, error) {
	unpacked, err := Decompress(file)
	if err != nil {
		return nil, err
	}
	in := bufio.NewReaderSize(charset.Decode(unpacked), MaxLineBytes+1)
	head, err := in.Peek(SniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, errors.New("this is a binary file of an unknown kind; " + ExportRemedy)
	}
	return in, nil
}

// ExportRemedy is the advice for a file that cannot be read.
const ExportRemedy = "export the network as CSV, GraphML or GML"
