package testkit

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// Row is a row of a result, as JSON gives it.
type Row map[string]any

// Number returns NaN for null.
func (r Row) Number(column string) float64 {
	if x, ok := r[column].(float64); ok {
		return x
	}
	return math.NaN()
}

// ParseRows reads a result that was printed as JSON.
func ParseRows(t testing.TB, printed string) (rows []Row) {
	t.Helper()
	Check(t, json.Unmarshal([]byte(printed), &rows))
	return rows
}

// Column returns one number of each row.
func Column(rows []Row, name string) (values []float64) {
	for _, r := range rows {
		values = append(values, r.Number(name))
	}
	return values
}

// AddRow appends one row to a batch. It takes int, float64 and string, in the order of the columns.
func AddRow(b *table.Batch, row ...any) {
	for i, value := range row {
		switch c := &b.Columns[i]; b.Schema.Fields[i].Kind {
		case table.Int32:
			c.I32 = append(c.I32, int32(value.(int)))
		case table.Int64:
			c.I64 = append(c.I64, int64(value.(int)))
		case table.Double:
			c.F64 = append(c.F64, value.(float64))
		case table.Text:
			c.Text = append(c.Text, value.(string))
		}
	}
}
