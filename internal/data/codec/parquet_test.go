package codec_test

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	_ "github.com/duckdb/duckdb-go/v2"
	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func randomBatch(t *rapid.T) *table.Batch {
	b, r := table.New(rapid.SampledFrom(slices.Concat(format.One.Tables, format.Two.Tables)).Draw(t, "table")), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	rows := rapid.SampledFrom([]int{1, 2, 7, 8, 129, 130, 1000, 5003, 17_001}).Draw(t, "rows")
	for i, f := range b.Schema.Fields {
		span, base, repeat := int64(1)<<r.IntN(31), r.Int64N(1000), 1+r.IntN(2)*r.IntN(200)
		nulls, value, clock := rapid.SampledFrom([]float64{0, 0, 0.1, 1}).Draw(t, "nulls"), int64(0), 0.0
		for row, c := 0, &b.Columns[i]; row < rows; row++ {
			if clock += math.Floor(r.ExpFloat64()*float64(span)) * 0x1p-32; row%repeat == 0 {
				value = base + r.Int64N(span)
			}
			null := f.Nullable && r.Float64() < nulls
			switch f.Kind {
			case table.Int32:
				c.I32 = append(c.I32, map[bool]int32{true: -1, false: int32(value)}[null])
			case table.Int64:
				c.I64 = append(c.I64, value*span)
			case table.Double:
				c.F64 = append(c.F64, map[bool]float64{true: math.NaN(), false: clock}[null])
			case table.Text:
				c.Text = append(c.Text, fmt.Sprint("é", value)[:2+row%2])
			}
		}
	}
	return b
}

func sum(b *table.Batch) string {
	var d table.Digest
	d.Add(b.Slice(0, b.Len()/2))
	d.Add(b.Slice(b.Len()/2, b.Len()))
	return d.Sum()
}

// The pages are our own work, so two independent readers check them: arrow-go's and DuckDB's.
func TestRowsSurviveFramesAndFiles(t *testing.T) {
	db, dir := testkit.Must(sql.Open("duckdb", "?enable_external_file_cache=false")), t.TempDir()
	defer db.Close()
	var w codec.ParquetWriter
	var encoder codec.FrameEncoder
	testkit.Property(t, func(t *rapid.T) {
		b := randomBatch(t)
		framed, read, queried := table.New(b.Schema), table.New(b.Schema), table.New(b.Schema)
		for from := 0; from < b.Len(); from += 4000 {
			testkit.Must(0, codec.DecodeFrame(testkit.Must(encoder.Append(nil, b.Slice(from, min(from+4000, b.Len())))), framed))
		}
		w.Start(b.Schema)
		testkit.Must(0, w.Write(b))
		content := testkit.Must(w.Finish(nil))
		testkit.Must(0, testkit.Must(codec.ParquetFromBytes(content)).Read(0, read))

		rows := testkit.Must(db.Query("from read_parquet(?)", testkit.Write(dir, "part.parquet", string(content))))
		defer rows.Close()
		values, pointers := make([]any, len(b.Columns)), make([]any, len(b.Columns))
		for i := range values {
			pointers[i] = &values[i]
		}
		for rows.Next() {
			testkit.Must(0, rows.Scan(pointers...))
			for i, v := range values {
				switch v := v.(type) {
				case int32:
					values[i] = int(v)
				case int64:
					values[i] = int(v)
				case nil:
					values[i] = map[bool]any{true: math.NaN(), false: -1}[b.Schema.Fields[i].Kind == table.Double]
				}
			}
			testkit.AddRow(queried, values...)
		}
		testkit.Must(0, rows.Err())
		// A wrong range in the footer would hide rows from a filter.
		for i, f := range b.Schema.Fields {
			value := map[table.Kind]func(c table.Column) any{
				table.Int32: func(c table.Column) any { return slices.Max(c.I32) }, table.Int64: func(c table.Column) any { return slices.Min(c.I64) },
				table.Double: func(c table.Column) any { return c.F64[(b.Len()-1)*(b.Len()%2)] }, table.Text: func(c table.Column) any { return c.Text[0] },
			}[f.Kind](b.Columns[i])
			found := 0
			testkit.Must(0, db.QueryRow("select count(*) from read_parquet(?) where "+f.Name+" = ?", filepath.Join(dir, "part.parquet"), value).Scan(&found))
			if spelled := fmt.Sprint(value); found == 0 && spelled != "-1" && spelled != "NaN" {
				t.Fatalf("no row has %s = %v", f.Name, value)
			}
		}
		for name, got := range map[string]*table.Batch{"frames": framed, "arrow-go": read, "DuckDB": queried} {
			if sum(got) != sum(b) || fmt.Sprint(got.Slice(0, 1).Columns) != fmt.Sprint(b.Slice(0, 1).Columns) {
				t.Fatalf("%s give other rows", name)
			}
		}
	})
}

func oneRowOfRuns(f *format.Format) []byte {
	b := table.New(f.Table(table.Runs))
	testkit.AddRow(b, []any{7, 10, 20, 30, 1.5, 0, 1, 1.5, 2.0}[:len(b.Columns)]...)
	var w codec.ParquetWriter
	w.Start(b.Schema)
	testkit.Must(0, w.Write(b))
	return testkit.Must(w.Finish(nil))
}

func TestColumnsAreReadByName(t *testing.T) {
	r := testkit.Must(codec.ParquetFromBytes(oneRowOfRuns(format.Newest())))
	s := &table.Schema{Name: table.Runs, PartRows: 1, Fields: []table.Field{{Name: "n1_end"}, {Name: "run"}}}
	b := table.New(s)
	testkit.Check(t, r.Read(0, b))
	if runs := table.RunsOf(b); runs.Run[0] != 7 || runs.N1End[0] != 20 || runs.N1Start != nil {
		t.Errorf("the row is %+v", runs)
	}
	s.Fields[0].Name = "later"
	testkit.Fails(t, r.Read(0, b), "lacks the column later")
}

// Spark and fastparquet cannot read split doubles.
func TestFormat2SplitsNoDoubleButTheTimesOfEvents(t *testing.T) {
	db := testkit.Must(sql.Open("duckdb", ""))
	defer db.Close()
	for f, want := range map[*format.Format]bool{format.One: true, format.Two: false} {
		var split bool
		file := testkit.Write(t.TempDir(), "runs.parquet", string(oneRowOfRuns(f)))
		testkit.Check(t, db.QueryRow("select bool_or(encodings like '%SPLIT%') from parquet_metadata(?)", file).Scan(&split))
		if split != want {
			t.Errorf("format %d splits a double of runs: %t", f.Version, split)
		}
	}
	for _, s := range format.Two.Tables {
		for _, f := range s.Fields {
			if (table.EncodingOf(f) == table.SplitBytes) != (s.Name == table.Events && f.Name == "t") {
				t.Errorf("%s.%s has the wrong encoding", s.Name, f.Name)
			}
		}
	}
}

func TestAColumnThatIsTooShortIsAnErrorAndNoHang(t *testing.T) {
	b := table.New(format.Newest().Table(table.Runs))
	testkit.AddRow(b, 7, 10)
	var w codec.ParquetWriter
	w.Start(b.Schema)
	testkit.Check(t, w.Write(b))
	r := testkit.Must(codec.ParquetFromBytes(testkit.Must(w.Finish(nil))))
	testkit.Fails(t, r.Read(0, b), "column n1_end")
}
