package codec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// MaxFrameBytes is the size of the largest frame.
const MaxFrameBytes = 1 << 20

// DecodeFrame appends a frame's rows to b. The frame may come from anyone. After an error, b is in no defined state.
func DecodeFrame(frame []byte, b *table.Batch) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("malformed frame of %s: %w", b.Schema.Name, err)
		}
	}()
	if len(frame) > MaxFrameBytes {
		return fmt.Errorf("it has %d bytes, more than the limit of %d", len(frame), MaxFrameBytes)
	}
	packer := table.PackerOf(b.Schema)
	if rest, isPacked := bytes.CutPrefix(frame, []byte(packedMark)); isPacked && packer != nil {
		return packer.Unpack(rest, b)
	}
	r, err := ipc.NewReaderFromMessageReader(&messages{rest: frame, columns: len(b.Columns)})
	if err != nil {
		return err
	}
	defer r.Release()
	for r.Next() {
		record := r.RecordBatch()
		for i, f := range b.Schema.Fields {
			values := record.Column(i)
			wrongLength := int64(values.Len()) != record.NumRows() || values.Len() > len(frame)
			if record.ColumnName(i) != f.Name || wrongLength || (values.NullN() > 0 && !f.Nullable) {
				return fmt.Errorf("column %d is not a whole column %s", i, f.Name)
			}
			if !appendColumn(&b.Columns[i], f.Kind, values) {
				return fmt.Errorf("column %s does not hold values of type %s", f.Name, f.Kind.SQL())
			}
		}
	}
	return r.Err()
}

func appendColumn(c *table.Column, kind table.Kind, values arrow.Array) bool {
	switch v := values.(type) {
	case *array.Null:
		table.Repeat(&c.F64, v.Len(), math.NaN())
		return kind == table.Double
	case *array.Float64:
		c.F64 = append(c.F64, v.Float64Values()...)
		markNulls(c.F64[len(c.F64)-v.Len():], v, math.NaN())
		return kind == table.Double
	case *array.String:
		for i := range v.Len() {
			if !utf8.ValidString(v.Value(i)) {
				return false
			}
			c.Text = append(c.Text, strings.Clone(v.Value(i)))
		}
		return kind == table.Text
	}
	if kind == table.Int64 {
		return widen(&c.I64, values)
	}
	return kind == table.Int32 && values.DataType().ID() != arrow.INT64 && widen(&c.I32, values)
}

func widen[T int32 | int64](column *[]T, values arrow.Array) bool {
	dst := table.Extend(column, values.Len())
	switch v := values.(type) {
	case *array.Int8:
		vector.Convert(dst, v.Int8Values()[:len(dst)])
	case *array.Int16:
		vector.Convert(dst, v.Int16Values()[:len(dst)])
	case *array.Int32:
		vector.Convert(dst, v.Int32Values()[:len(dst)])
	case *array.Int64:
		vector.Convert(dst, v.Int64Values()[:len(dst)])
	default:
		return false
	}
	if values.NullN() > 0 && !nullsAreMarked(dst, values) {
		markNulls(dst, values, -1)
	}
	return true
}

// nullsAreMarked reports whether the nulls hold -1 already, as they do in Zealot's own frames. Arrow lets them hold anything.
func nullsAreMarked[T int32 | int64](decoded []T, values arrow.Array) bool {
	low, _ := vector.Range(decoded)
	return low == -1 && bytes.HasPrefix(values.NullBitmapBytes(), validityOf(decoded).bitmap)
}

func markNulls[T any](dst []T, values arrow.Array, null T) {
	if values.NullN() == 0 {
		return
	}
	for i := range dst {
		if values.IsNull(i) {
			dst[i] = null
		}
	}
}

// messages is an ipc.MessageReader that does not copy, and that refuses whatever could make the library allocate by a
// length that the frame merely claims: nested or extra fields, metadata, dictionaries and compression.
type messages struct {
	rest    []byte
	columns int
}

// Positions in the flatbuffer tables of Arrow's Message.fbs and Schema.fbs.
const (
	messageKind, messageHeader, messageBodyLength, messageMetadata = 6, 8, 10, 12
	schemaFields, schemaMetadata                                   = 6, 8
	fieldType, fieldDictionary, fieldChildren, fieldMetadata       = 8, 12, 14, 16
	batchCompression, batchVariadicCounts                          = 10, 12
	kindSchema, kindBatch                                          = 1, 3
	typeNull, typeInt, typeFloat, typeText                         = 1, 2, 3, 5
)

type flat struct{ flatbuffers.Table }

func (f flat) slot(position int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(f.Offset(flatbuffers.VOffsetT(position)))
}

func (f flat) at(offset flatbuffers.UOffsetT) flat {
	return flat{flatbuffers.Table{Bytes: f.Bytes, Pos: f.Indirect(offset)}}
}

func (f flat) length(position int) int {
	if f.slot(position) == 0 {
		return 0
	}
	return f.VectorLen(f.slot(position))
}

func (m *messages) Message() (*ipc.Message, error) {
	if len(m.rest) < 8 || binary.LittleEndian.Uint32(m.rest) != math.MaxUint32 {
		return nil, errors.New("it is not a complete Arrow IPC stream")
	}
	size := int(binary.LittleEndian.Uint32(m.rest[4:]))
	if size == 0 {
		return nil, io.EOF
	}
	rest := m.rest[8:len(m.rest):len(m.rest)]
	meta := rest[:size:size]
	message := flat{flatbuffers.Table{Bytes: meta}}.at(0)
	header := message.at(message.Pos + message.slot(messageHeader))
	plain := message.length(messageMetadata) == 0 && message.slot(messageHeader) != 0
	switch message.GetByteSlot(messageKind, 0) {
	case kindSchema:
		plain = plain && header.length(schemaFields) == m.columns && header.length(schemaMetadata) == 0
		for i := 0; plain && i < m.columns; i++ {
			field := header.at(header.Vector(header.slot(schemaFields)) + flatbuffers.UOffsetT(4*i))
			kind := field.GetByteSlot(fieldType, 0)
			plain = (kind == typeNull || kind == typeInt || kind == typeFloat || kind == typeText) && field.slot(fieldDictionary) == 0 &&
				field.length(fieldChildren) == 0 && field.length(fieldMetadata) == 0
		}
	case kindBatch:
		plain = plain && header.slot(batchCompression) == 0 && header.length(batchVariadicCounts) == 0
	default:
		plain = false
	}
	if !plain {
		return nil, errors.New("it does not hold the table's plain, uncompressed columns")
	}
	end := size + int(message.GetInt64Slot(messageBodyLength, 0))
	m.rest = rest[end:]
	return ipc.NewMessage(memory.NewBufferBytes(meta), memory.NewBufferBytes(rest[size:end:end])), nil
}

func (*messages) Retain()  {}
func (*messages) Release() {}
