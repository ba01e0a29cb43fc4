package files

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"time"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// ParquetRows gives a Parquet file's rows as text, with null as an empty field. Dates are the numbers that stand for them, unless
// they are to be typed.
func ParquetRows(in Input, typed bool, header func([]string) error, row func([][]byte) error) (err error) {
	damaged := func(cause any) error { return fmt.Errorf("the Parquet file is damaged (%v); write it again", cause) }
	defer func() {
		if cause := recover(); cause != nil { // the library panics on some damaged files
			err = damaged(cause)
		}
	}()
	r, err := file.NewParquetReader(in)
	if err != nil {
		return damaged(err)
	}
	if r.NumRows() > freeExpansion+maxExpansion*in.Size() {
		return errors.New("the Parquet file declares far more rows than its size allows; write it again without repeated rows")
	}
	var names []string
	var columns []int
	for i, c := range r.MetaData().Schema.Columns() {
		if c.MaxRepetitionLevel() == 0 { // a list is no attribute
			names, columns = append(names, c.Path()), append(columns, i)
		}
	}
	if len(names) == 0 {
		return errors.New("the Parquet file has no plain columns; give it the columns source and target")
	} else if err := header(names); err != nil {
		return err
	}
	fields, cells, number := make([][]byte, len(names)), make([]cellReader, len(names)), 0
	for g := range r.NumRowGroups() {
		for i, c := range columns {
			chunk, err := r.RowGroup(g).Column(c)
			if err != nil {
				return damaged(err)
			}
			cells[i] = newCellReader(chunk, typed)
		}
		for range r.RowGroup(g).NumRows() {
			for i, next := range cells {
				fields[i], err = next(fields[i][:0])
				if err != nil {
					return damaged(err)
				}
			}
			number++
			if err := row(fields); err != nil {
				return fmt.Errorf("row %d: %w", number, err)
			}
		}
	}
	return nil
}

// cellReader appends a column's next value as text.
type cellReader func([]byte) ([]byte, error)

func newCellReader(chunk file.ColumnChunkReader, typed bool) cellReader {
	d := chunk.Descriptor()
	whole := func(dst []byte, v int64) []byte { return strconv.AppendInt(dst, v, 10) }
	if decimal, ok := d.LogicalType().(schema.DecimalLogicalType); ok && decimal.Scale() > 0 {
		whole = func(dst []byte, v int64) []byte { return fmt.Appendf(dst, "%de-%d", v, decimal.Scale()) }
	}
	if moment := momentOf(d.LogicalType()); typed && moment != nil {
		whole = func(dst []byte, v int64) []byte {
			return bytes.TrimSuffix(moment(v).UTC().AppendFormat(dst, time.DateTime+".999999999"), []byte(" 00:00:00"))
		}
	}
	integer, _ := d.LogicalType().(schema.IntLogicalType)
	unsigned := integer != schema.IntLogicalType{} && !integer.IsSigned()
	switch c := chunk.(type) {
	case *file.Int32ColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, func(dst []byte, v int32) []byte {
			if unsigned {
				return whole(dst, int64(uint32(v)))
			}
			return whole(dst, int64(v))
		})
	case *file.Int64ColumnChunkReader:
		if unsigned {
			whole = func(dst []byte, v int64) []byte { return strconv.AppendUint(dst, uint64(v), 10) }
		}
		return buffered(d, c.ReadBatchInPage, whole)
	case *file.Float32ColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, func(dst []byte, v float32) []byte { return strconv.AppendFloat(dst, float64(v), 'f', -1, 32) })
	case *file.Float64ColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, func(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'f', -1, 64) })
	case *file.BooleanColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, strconv.AppendBool)
	case *file.ByteArrayColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, func(dst []byte, v parquet.ByteArray) []byte {
			return append(dst, bytes.ToValidUTF8(v, []byte("?"))...)
		})
	case *file.FixedLenByteArrayColumnChunkReader:
		return buffered(d, c.ReadBatchInPage, func(dst []byte, v parquet.FixedLenByteArray) []byte {
			decimal, ok := d.LogicalType().(schema.DecimalLogicalType)
			if !ok { // such as a UUID
				return hex.AppendEncode(dst, v)
			}
			n := new(big.Int).SetBytes(v)
			if v[0] >= 0x80 {
				n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(v))))
			}
			return bytes.TrimSuffix(fmt.Appendf(dst, "%de-%d", n, decimal.Scale()), []byte("e-0"))
		})
	}
	return func(dst []byte) ([]byte, error) { return dst, nil } // an obsolete kind of timestamp
}

// momentOf returns what turns a column's numbers into times, or nil if they are none.
func momentOf(kind schema.LogicalType) func(int64) time.Time {
	switch kind := kind.(type) {
	case schema.DateLogicalType:
		return func(days int64) time.Time { return time.Unix(days*24*60*60, 0) }
	case schema.TimestampLogicalType:
		return map[schema.TimeUnitType]func(int64) time.Time{
			schema.TimeUnitMillis: time.UnixMilli,
			schema.TimeUnitMicros: time.UnixMicro,
			schema.TimeUnitNanos:  func(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds) },
		}[kind.TimeUnit()]
	}
	return nil
}

// buffered reads page by page, as ReadBatch goes round for ever on a page that has fewer numbers than it claims.
func buffered[T any](d *schema.Column, read func(int64, []T, []int16, []int16) (int64, int, error), format func([]byte, T) []byte) cellReader {
	const batch = 4096
	values, levels := make([]T, batch), make([]int16, batch)
	var rows, row, value int64
	return func(dst []byte) (_ []byte, err error) {
		if row == rows {
			row, value = 0, 0
			rows, _, err = read(batch, values, levels, nil)
			if err != nil || rows == 0 {
				return dst, cmp.Or(err, io.ErrUnexpectedEOF)
			}
		}
		row++
		if levels[row-1] < d.MaxDefinitionLevel() {
			return dst, nil
		}
		value++
		return format(dst, values[value-1]), nil
	}
}
