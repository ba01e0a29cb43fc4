package graphio

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
)

func (b *builder) readParquet(in input) error {
	b.summary.Format = "Parquet"
	e := &edgeList{builder: b, rows: &rows{separator: ','}, weight: -1}
	return parquetRows(in, func(header []string) error { return e.readHeader(header, nil) }, func(fields [][]byte) error {
		e.fields = fields
		return e.readEdge()
	})
}

// parquetRows gives a Parquet file's rows as text, with null as an empty field.
func parquetRows(in input, header func([]string) error, row func([][]byte) error) (err error) {
	damaged := func(cause any) error { return fmt.Errorf("the Parquet file is damaged (%v); write it again", cause) }
	defer func() {
		if cause := recover(); cause != nil { // the library panics on some damaged files
			err = damaged(cause)
		}
	}()
	parquet, err := file.NewParquetReader(in)
	if err != nil {
		return damaged(err)
	}
	if parquet.NumRows() > freeExpansion+maxExpansion*in.Size() {
		return errors.New("the Parquet file declares far more rows than its size allows; write it again without repeated rows")
	}
	columns, err := pqarrow.NewFileReader(parquet, pqarrow.ArrowReadProperties{BatchSize: 1 << 14}, memory.DefaultAllocator)
	if err != nil {
		return damaged(err)
	}
	records, err := columns.GetRecordReader(context.Background(), nil, nil)
	if err != nil {
		return damaged(err)
	}
	defer records.Release()
	var names []string
	for _, field := range records.Schema().Fields() {
		names = append(names, field.Name)
	}
	if err := header(names); err != nil {
		return err
	}
	fields := make([][]byte, len(names))
	for number := 1; records.Next(); {
		batch := records.RecordBatch()
		for i := range int(batch.NumRows()) {
			for c, values := range batch.Columns() {
				fields[c] = appendCell(fields[c][:0], values, i)
			}
			if err := row(fields); err != nil {
				return fmt.Errorf("row %d: %w", number, err)
			}
			number++
		}
	}
	if records.Err() != nil {
		return damaged(records.Err())
	}
	return nil
}

func appendCell(dst []byte, values arrow.Array, i int) []byte {
	if values.IsNull(i) {
		return dst
	}
	switch v := values.(type) {
	case *array.Int64:
		return strconv.AppendInt(dst, v.Value(i), 10)
	case *array.Float64:
		return strconv.AppendFloat(dst, v.Value(i), 'f', -1, 64)
	case *array.Binary:
		return append(dst, v.Value(i)...)
	}
	return append(dst, values.ValueStr(i)...)
}
