package codec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/thrift/lib/go/thrift"
)

// arrow-go neither writes the checksum in a page's header nor reads it, so the headers are ours. These are the numbers of their
// fields and kinds in parquet.thrift.
const (
	kindField, sizeField, storedSizeField, checksumField = 1, 2, 3, 4
	dataField, dictionaryField                           = 5, 7

	dataPage, dictionaryPage = 0, 2
)

// pageHeader is what stands before each page.
type pageHeader struct {
	kind        int32
	values      int
	encoding    parquet.Encoding
	size        int // before compression
	hasChecksum bool
}

// writePage appends a page with its header, and returns the size of the header.
func writePage(out *bytes.Buffer, h pageHeader, stored []byte) int {
	before := out.Len()
	w := fieldWriter{thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: out}, nil)}
	w.begin()
	w.number(kindField, h.kind)
	w.number(sizeField, int32(h.size))
	w.number(storedSizeField, int32(len(stored)))
	if h.hasChecksum {
		w.number(checksumField, int32(crc32.ChecksumIEEE(stored)))
	}

	if h.kind == dictionaryPage {
		w.beginField(dictionaryField)
		w.number(1, int32(h.values))
		w.number(2, int32(h.encoding))
		w.truth(3, false) // it does not claim to be sorted
	} else {
		w.beginField(dataField)
		w.number(1, int32(h.values))
		w.number(2, int32(h.encoding))
		w.number(3, int32(parquet.Encodings.RLE)) // of the definition levels
		w.number(4, int32(parquet.Encodings.RLE)) // of the repetition levels
		w.beginField(5)                           // the statistics, which are in the footer
		w.end()
	}
	w.end()
	w.end()

	size := out.Len() - before
	out.Write(stored)
	return size
}

// fieldWriter writes Thrift's structs to memory, which cannot fail.
type fieldWriter struct{ thrift *thrift.TCompactProtocol }

func (w fieldWriter) begin() { _ = w.thrift.WriteStructBegin(context.Background(), "") }

func (w fieldWriter) beginField(id int16) {
	_ = w.thrift.WriteFieldBegin(context.Background(), "", thrift.STRUCT, id)
	w.begin()
}

func (w fieldWriter) number(id int16, value int32) {
	_ = w.thrift.WriteFieldBegin(context.Background(), "", thrift.I32, id)
	_ = w.thrift.WriteI32(context.Background(), value)
}

func (w fieldWriter) truth(id int16, value bool) {
	_ = w.thrift.WriteFieldBegin(context.Background(), "", thrift.BOOL, id)
	_ = w.thrift.WriteBool(context.Background(), value)
}

func (w fieldWriter) end() {
	_ = w.thrift.WriteFieldStop(context.Background())
	_ = w.thrift.WriteStructEnd(context.Background())
}

// checkPages holds each page of a column chunk to the checksum in its header.
func checkPages(chunk []byte) error {
	for rest := bytes.NewBuffer(chunk); rest.Len() > 0; {
		numbers, err := readHeaderNumbers(rest)
		if err != nil {
			return fmt.Errorf("the header of a page is damaged: %w", err)
		}

		size := int(numbers[storedSizeField])
		checksum, hasChecksum := numbers[checksumField]
		if size < 0 || size > rest.Len() || !hasChecksum || crc32.ChecksumIEEE(rest.Next(size)) != uint32(checksum) {
			return errors.New("a page does not match its checksum")
		}
	}
	return nil
}

// readHeaderNumbers passes a page's header, and returns those of its fields that are numbers.
func readHeaderNumbers(in *bytes.Buffer) (map[int16]int32, error) {
	ctx := context.Background()
	r := thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: in}, &thrift.TConfiguration{MaxMessageSize: 1 << 20})
	if _, err := r.ReadStructBegin(ctx); err != nil {
		return nil, err
	}

	numbers := map[int16]int32{}
	for {
		_, kind, id, err := r.ReadFieldBegin(ctx)
		if err != nil || kind == thrift.STOP {
			return numbers, err
		}
		if kind == thrift.I32 {
			numbers[id], err = r.ReadI32(ctx)
		} else {
			err = r.Skip(ctx, kind)
		}
		if err != nil {
			return nil, err
		}
	}
}
