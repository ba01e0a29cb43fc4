package files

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

// The limits on the parts of a file.
const (
	MaxLineBytes      = 1 << 20 // also of one token in GML or XML
	MaxNameBytes      = 4 << 10
	MaxAttributeBytes = 64 << 10 // of one node
	MaxDepth          = 64
	maxExpansion      = 200      // of a gzipped file ...
	freeExpansion     = 32 << 20 // ... beyond so many bytes
)

const gzipMagic = "\x1f\x8b"

// ErrTooDeep refuses a file that is nested past MaxDepth.
var ErrTooDeep = fmt.Errorf("the file is nested more than %d levels deep; export it again without the nested data", MaxDepth)

// Decompress reads a file from its start, and unpacks it if it is gzip.
func Decompress(file Input) (*bufio.Reader, error) {
	packed := &Counter{Reader: io.NewSectionReader(file, 0, file.Size())}
	in := bufio.NewReader(packed)
	if magic, _ := in.Peek(2); string(magic) != gzipMagic {
		return in, nil
	}
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return nil, damagedGzip(err)
	}
	return bufio.NewReader(&expansion{packed, Counter{Reader: unpacked}}), nil
}

func damagedGzip(cause error) error {
	return fmt.Errorf("the gzip data are damaged (%s); download the file again", cause.Error())
}

// Counter counts the bytes that have been read.
type Counter struct {
	io.Reader
	Bytes int64
}

func (c *Counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.Bytes += int64(n)
	return n, err
}

type expansion struct {
	packed   *Counter
	unpacked Counter
}

func (e *expansion) Read(p []byte) (int, error) {
	if e.unpacked.Bytes > min(freeExpansion+maxExpansion*e.packed.Bytes, MaxFileBytes) {
		return 0, fmt.Errorf("the file unpacks to more than %d times its size, or %d GiB; if that is right, unpack it first",
			maxExpansion, MaxFileBytes>>30)
	}
	n, err := e.unpacked.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

// WithUnpacked unpacks a file to disk if it is gzipped, for a format that is not read from front to back.
func WithUnpacked(file Input, read func(Input) error) error {
	magic := make([]byte, len(gzipMagic))
	if _, err := file.ReadAt(magic, 0); err != nil || string(magic) != gzipMagic {
		return read(file)
	}
	unpacked, err := Decompress(file)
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

// Lines reads a text line by line, without copying.
type Lines struct {
	In     *bufio.Reader
	Number int
	Err    error
}

// Next returns a line without its end, valid until the next call. At the end of the text or an error it returns false.
func (l *Lines) Next() ([]byte, bool) {
	line, err := l.In.ReadSlice('\n')
	l.Number++
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		l.Err = AtLine(l.Number, fmt.Errorf("the line is longer than %d MiB; put each edge on a line of its own", MaxLineBytes>>20))
	case err != nil && !errors.Is(err, io.EOF):
		l.Err = AtLine(l.Number, err)
	}
	return bytes.TrimSuffix(line, []byte("\n")), l.Err == nil && len(line) > 0
}
