package codec_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func sampleFrame() []byte {
	b := table.New(format.One.Table(table.Interventions))
	testkit.AddRow(b, 0, 1.5, 300, 1, "add", 70_000)
	testkit.AddRow(b, 0, 1.5, 2, 0, "backfire", -1)
	return testkit.Must(new(codec.FrameEncoder).Append(nil, b))
}

func TestAFrameIsAStockArrowStreamWithNarrowColumns(t *testing.T) {
	r := testkit.Must(ipc.NewReader(bytes.NewReader(sampleFrame())))
	got := ""
	for r.Next() {
		for _, column := range r.RecordBatch().Columns() {
			got += column.DataType().Name() + column.String()
		}
	}
	if want := `int8[0 0]float64[1.5 1.5]int16[300 2]int8[1 0]utf8["add" "backfire"]int32[70000 (null)]`; got != want {
		t.Errorf("got %s", got)
	}
}

func TestCutOrForeignFramesAreRefused(t *testing.T) {
	whole := sampleFrame()
	for length := range whole {
		if codec.DecodeFrame(whole[:length], table.New(format.One.Table(table.Interventions))) == nil {
			t.Fatalf("the first %d bytes pass", length)
		}
	}
	if codec.DecodeFrame(whole, table.New(format.Newest().Table(table.Events))) == nil ||
		codec.DecodeFrame(append(whole, make([]byte, codec.MaxFrameBytes)...), table.New(format.One.Table(table.Interventions))) == nil {
		t.Error("a frame of another table, or an oversized one, passes")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(sampleFrame())
	f.Fuzz(func(t *testing.T, data []byte) {
		b := table.New(format.One.Table(table.Interventions))
		if codec.DecodeFrame(data, b) != nil {
			return
		}
		for _, c := range b.Columns {
			if len(c.I32)+len(c.F64)+len(c.Text) != b.Len() {
				t.Fatal("the columns differ in length")
			}
		}
	})
}

// Arrow lets a null hold any value, and other writers leave a 0 there.
func TestNullsOfAnotherWriterAreFound(t *testing.T) {
	schema := &table.Schema{Name: "t", Fields: []table.Field{{Name: "source", Nullable: true}}}
	source := arrow.Field{Name: "source", Type: arrow.PrimitiveTypes.Int32, Nullable: true}
	builder := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema([]arrow.Field{source}, nil))
	builder.Field(0).(*array.Int32Builder).AppendValues([]int32{-1, 0, 7}, []bool{false, false, true})
	var frame bytes.Buffer
	w := ipc.NewWriter(&frame, ipc.WithSchema(builder.Schema()))
	testkit.Check(t, errors.Join(w.Write(builder.NewRecordBatch()), w.Close()))

	b := table.New(schema)
	testkit.Check(t, codec.DecodeFrame(frame.Bytes(), b))
	if got := b.Columns[0].I32; !slices.Equal(got, []int32{-1, -1, 7}) {
		t.Errorf("got %v", got)
	}
}
