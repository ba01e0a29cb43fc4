package codec

import (
	"bytes"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func sampleFrame() []byte {
	b := table.New(table.Interventions)
	table.AddRow(b, 0, 1.5, 300, 1, "add", 70_000)
	table.AddRow(b, 0, 1.5, 2, 0, "backfire", -1)
	return testkit.Must(new(FrameEncoder).Encode(b))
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
		if DecodeFrame(whole[:length], table.New(table.Interventions)) == nil {
			t.Fatalf("the first %d bytes pass", length)
		}
	}
	if DecodeFrame(whole, table.New(table.Events)) == nil || DecodeFrame(append(whole, make([]byte, MaxFrameBytes)...), table.New(table.Interventions)) == nil {
		t.Error("a frame of another table, or an oversized one, passes")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(sampleFrame())
	f.Fuzz(func(t *testing.T, data []byte) {
		b := table.New(table.Interventions)
		if DecodeFrame(data, b) != nil {
			return
		}
		for _, c := range b.Columns {
			if len(c.I32)+len(c.F64)+len(c.Text) != b.Len() {
				t.Fatal("the columns differ in length")
			}
		}
	})
}
