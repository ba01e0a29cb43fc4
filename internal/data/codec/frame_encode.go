package codec

import (
	"bytes"
	"errors"
	"io"
	"math"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// FrameEncoder makes frames.
type FrameEncoder struct {
	scratch [][]byte
	wide    bool
}

// Append appends the rows as a complete IPC stream. The broker's cost follows the bytes, so each integer column gets
// the narrowest signed type that holds its values.
func (e *FrameEncoder) Append(out []byte, b *table.Batch) ([]byte, error) {
	record := e.record(b)
	defer record.Release()
	frame := bytes.NewBuffer(out)
	w := ipc.NewWriter(frame, ipc.WithSchema(record.Schema()))
	err := errors.Join(w.Write(record), w.Close())
	return frame.Bytes(), err
}

// packedMark begins a frame that a table's own packer has written.
const packedMark = "Zc"

// AppendPrivate is Append for a frame that only DecodeFrame will read. It uses the table's packer where the rows suit that.
func (e *FrameEncoder) AppendPrivate(out []byte, b *table.Batch) ([]byte, error) {
	if packer := table.PackerOf(b.Schema); packer != nil {
		if frame, suits := packer.Pack(append(out, packedMark...), b); suits {
			return frame, nil
		}
	}
	return e.Append(out, b)
}

func (e *FrameEncoder) record(b *table.Batch) arrow.RecordBatch {
	e.scratch = append(e.scratch, make([][]byte, max(0, len(b.Columns)-len(e.scratch)))...)
	fields, arrays := make([]arrow.Field, len(b.Columns)), make([]arrow.Array, len(b.Columns))
	for i, f := range b.Schema.Fields {
		switch c := b.Columns[i]; f.Kind {
		case table.Int32:
			arrays[i] = integers(c.I32, &e.scratch[i], e.wide)
		case table.Int64:
			arrays[i] = integers(c.I64, &e.scratch[i], e.wide)
		case table.Double:
			arrays[i] = doubles(c.F64, f.Nullable, table.RoleOf(b.Schema) == table.Sampled && !e.wide)
		case table.Text:
			builder := array.NewStringBuilder(memory.DefaultAllocator)
			builder.AppendValues(c.Text, nil)
			arrays[i] = builder.NewArray()
		}
		fields[i] = arrow.Field{Name: f.Name, Type: arrays[i].DataType(), Nullable: f.Nullable}
	}
	return array.NewRecordBatch(arrow.NewSchema(fields, nil), arrays, int64(b.Len()))
}

// doubles may give a column without any value the type null, which takes no room. The released tables' frames never have it.
func doubles(values []float64, nullable, mayDrop bool) arrow.Array {
	switch {
	case !nullable:
		return primitive(values, validity{})
	case mayDrop && allNull(values):
		return array.NewNull(len(values))
	}
	return primitive(values, validityOfDoubles(values))
}

func integers[T int32 | int64](values []T, scratch *[]byte, wide bool) arrow.Array {
	low, high := vector.Range(values)
	var present validity
	if low < 0 {
		present = validityOf(values)
	}
	switch {
	case wide:
	case high <= math.MaxInt8:
		return primitive(narrow[int8](values, scratch), present)
	case high <= math.MaxInt16:
		return primitive(narrow[int16](values, scratch), present)
	case high <= math.MaxInt32:
		return primitive(narrow[int32](values, scratch), present)
	}
	return primitive(values, present)
}

func narrow[To, From vector.Integer](values []From, scratch *[]byte) []To {
	if same, ok := any(values).([]To); ok {
		return same
	}
	*scratch = (*scratch)[:0]
	out := arrow.GetData[To](table.Extend(scratch, 4*len(values)))[:len(values)]
	vector.Convert(out, values)
	return out
}

func primitive[T vector.Integer | float64](values []T, present validity) arrow.Array {
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.GetBytes(values))}
	if present.bitmap != nil {
		buffers[0] = memory.NewBufferBytes(present.bitmap)
	}
	return array.MakeFromData(array.NewData(arrow.GetDataType[T](), len(values), buffers, nil, present.nulls, 0))
}

// ArrowWriter writes an Arrow IPC (Feather) file, with the types of the Parquet files.
type ArrowWriter struct {
	encoder FrameEncoder
	file    *ipc.FileWriter
}

// NewArrowWriter starts a file of the given table.
func NewArrowWriter(w io.Writer, s *table.Schema) (_ *ArrowWriter, err error) {
	f := &ArrowWriter{encoder: FrameEncoder{wide: true}}
	f.file, err = ipc.NewFileWriter(w, ipc.WithSchema(f.encoder.record(table.New(s)).Schema()))
	return f, err
}

// Write adds a record batch.
func (f *ArrowWriter) Write(b *table.Batch) error { return f.file.Write(f.encoder.record(b)) }

// Close ends the file.
func (f *ArrowWriter) Close() error { return f.file.Close() }
