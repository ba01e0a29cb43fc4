package output

import (
	"fmt"
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

// Arrow is the format of an Arrow IPC stream. A column's type follows from all of its values, so the rows are held until
// Close. It is therefore not among the Formats, which also suit a result without end.
const Arrow = "arrow"

func writeArrow(w io.Writer, names []string, rows [][]any) error {
	fields := make([]arrow.Field, len(names))
	for i, name := range names {
		fields[i] = arrow.Field{Name: name, Type: typeOfColumn(rows, i), Nullable: true}
	}
	schema := arrow.NewSchema(fields, nil)
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	defer builder.Release()
	for _, row := range rows {
		for i, value := range row {
			appendArrow(builder.Field(i), value)
		}
	}

	batch := builder.NewRecordBatch()
	defer batch.Release()
	stream := ipc.NewWriter(w, ipc.WithSchema(schema))
	if err := stream.Write(batch); err != nil {
		return fmt.Errorf("cannot write the result: %w", err)
	}
	return stream.Close()
}

// typeOfColumn returns the narrowest type that holds every value. Text holds anything.
func typeOfColumn(rows [][]any, column int) arrow.DataType {
	var hasBool, hasInteger, hasFloat bool
	for _, row := range rows {
		switch row[column].(type) {
		case nil:
		case bool:
			hasBool = true
		case int, int64:
			hasInteger = true
		case float64:
			hasFloat = true
		default:
			return arrow.BinaryTypes.String
		}
	}
	switch {
	case hasBool && (hasInteger || hasFloat):
		return arrow.BinaryTypes.String
	case hasBool:
		return arrow.FixedWidthTypes.Boolean
	case hasInteger && !hasFloat:
		return arrow.PrimitiveTypes.Int64
	}
	return arrow.PrimitiveTypes.Float64 // also where all are null, as what may be unknown is a measure
}

func appendArrow(column array.Builder, value any) {
	if small, ok := value.(int); ok {
		value = int64(small)
	}
	if isNull(value) {
		column.AppendNull()
		return
	}
	switch column := column.(type) {
	case *array.BooleanBuilder:
		column.Append(value.(bool))
	case *array.Int64Builder:
		column.Append(value.(int64))
	case *array.Float64Builder:
		if whole, ok := value.(int64); ok {
			value = float64(whole)
		}
		column.Append(value.(float64))
	case *array.StringBuilder:
		column.Append(string(appendPlain(nil, value)))
	}
}
