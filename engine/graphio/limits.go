package graphio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// MaxFileBytes is the size of the largest file that ReadFile takes, packed or unpacked.
const MaxFileBytes = 32 << 30

const (
	maxLineBytes      = 1 << 20 // also of one token in GML or XML
	maxNameBytes      = 4 << 10
	maxAttributeBytes = 64 << 10 // of one node
	maxDepth          = 64
	maxExpansion      = 200      // of a gzipped file ...
	freeExpansion     = 32 << 20 // ... beyond so many bytes
)

const gzipMagic = "\x1f\x8b"

var errTooDeep = fmt.Errorf("the file is nested more than %d levels deep; export it again without the nested data", maxDepth)

func decompress(file input) (*bufio.Reader, error) {
	packed := &counter{Reader: io.NewSectionReader(file, 0, file.Size())}
	in := bufio.NewReader(packed)
	if magic, _ := in.Peek(2); string(magic) != gzipMagic {
		return in, nil
	}
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return nil, damagedGzip(err)
	}
	return bufio.NewReader(&expansion{packed, counter{Reader: unpacked}}), nil
}

func damagedGzip(cause error) error {
	return fmt.Errorf("the gzip data are damaged (%s); download the file again", cause.Error())
}

type counter struct {
	io.Reader
	bytes int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += int64(n)
	return n, err
}

type expansion struct {
	packed   *counter
	unpacked counter
}

func (e *expansion) Read(p []byte) (int, error) {
	if e.unpacked.bytes > min(freeExpansion+maxExpansion*e.packed.bytes, MaxFileBytes) {
		return 0, fmt.Errorf("the file unpacks to more than %d times its size, or %d GiB; if that is right, unpack it first",
			maxExpansion, MaxFileBytes>>30)
	}
	n, err := e.unpacked.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

// withUnpacked unpacks a file to disk if it is gzipped, for a format that is not read from front to back.
func withUnpacked(file input, read func(input) error) error {
	magic := make([]byte, len(gzipMagic))
	if _, err := file.ReadAt(magic, 0); err != nil || string(magic) != gzipMagic {
		return read(file)
	}
	unpacked, err := decompress(file)
	if err != nil {
		return err
	}
	spool, err := os.CreateTemp("", "zealot-*")
	if err != nil {
		return fmt.Errorf("it cannot be unpacked (%w); set TMPDIR to a folder that can be written", err)
	}
	defer spool.Close()
	_ = os.Remove(spool.Name()) // it lives on while it is open, so even a killed process leaves nothing
	size, err := io.Copy(spool, unpacked)
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(spool, 0, size))
}

// lines reads a text line by line, without copying.
type lines struct {
	in     *bufio.Reader
	number int
	err    error
}

// next returns a line without its end, valid until the next call. At the end of the text or an error it returns false.
func (l *lines) next() ([]byte, bool) {
	line, err := l.in.ReadSlice('\n')
	l.number++
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		l.err = atLine(l.number, fmt.Errorf("the line is longer than %d MiB; put each edge on a line of its own", maxLineBytes>>20))
	case err != nil && !errors.Is(err, io.EOF):
		l.err = atLine(l.number, err)
	}
	return bytes.TrimSuffix(line, []byte("\n")), l.err == nil && len(line) > 0
}
