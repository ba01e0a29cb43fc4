package codec

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// These benchmarks hold what is built here against the libraries that could do the same.

// voterEvents returns a row group of events that look like those of the voter model on 10,000 nodes.
func voterEvents() *table.Batch {
	integer := func(name string) table.Field { return table.Field{Name: name} }
	b := table.New(&table.Schema{Name: table.Events, Fields: []table.Field{
		integer("run"), table.Encoded(table.Deltas, table.Field{Name: "seq", Kind: table.Int64}),
		table.Encoded(table.SplitBytes, table.Field{Name: "t", Kind: table.Double}),
		integer("node"), integer("source"), integer("previous"), integer("opinion"), table.Encoded(table.Deltas, integer("n1")),
	}})
	r, rows := rand.New(rand.NewPCG(1, 2)), table.EventRows{}
	t, n1 := 10.0, int32(5000)
	for seq := range int64(GroupRows) {
		opinion := r.Int32N(2)
		t += r.ExpFloat64() / 4000
		n1 += 2*opinion - 1
		rows.Run, rows.Seq, rows.T = append(rows.Run, 0), append(rows.Seq, seq), append(rows.T, float64(int64(t*(1<<32)))/(1<<32))
		rows.Node, rows.Source = append(rows.Node, r.Int32N(10_000)), append(rows.Source, r.Int32N(10_000))
		rows.Previous, rows.Opinion, rows.N1 = append(rows.Previous, 1-opinion), append(rows.Opinion, opinion), append(rows.N1, n1)
	}
	rows.Store(b)
	return b
}

func measure(b *testing.B, name string, encode func() (size int, err error)) {
	b.Run(name, func(b *testing.B) {
		size := 0
		for b.Loop() {
			var err error
			if size, err = encode(); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*GroupRows), "ns/event")
		b.ReportMetric(float64(size)/GroupRows, "bytes/event")
	})
}

func BenchmarkTimes(b *testing.B) {
	streams := make([]byte, 8*GroupRows)
	vector.SplitBytes(streams, table.EventsOf(voterEvents()).T)
	var c compressor
	var out []byte
	for name, compress := range map[string]func(out, data []byte) []byte{"ours": c.compressTimes, "library": c.compress} {
		measure(b, name, func() (int, error) {
			out = compress(out[:0], streams)
			return len(out), nil
		})
	}
}

func BenchmarkPages(b *testing.B) {
	events := voterEvents()
	var w ParquetWriter
	measure(b, "ours", func() (int, error) {
		w.Start(events.Schema)
		if err := w.Write(events); err != nil {
			return 0, err
		}
		content, err := w.Finish(nil)
		return len(content), err
	})

	var out bytes.Buffer
	measure(b, "library", func() (int, error) {
		out.Reset()
		err := writeWithArrow(&out, events)
		return out.Len(), err
	})
}

// writeWithArrow uses the encodings that ParquetWriter chooses for those events.
func writeWithArrow(out *bytes.Buffer, events *table.Batch) error {
	properties := parquet.NewWriterProperties(
		parquet.WithDictionaryDefault(false), parquet.WithEncoding(parquet.Encodings.DeltaBinaryPacked),
		parquet.WithDictionaryFor("run", true), parquet.WithDictionaryFor("previous", true), parquet.WithDictionaryFor("opinion", true),
		parquet.WithEncodingFor("t", parquet.Encodings.ByteStreamSplit),
		parquet.WithCompressionFor("t", compress.Codecs.Zstd), parquet.WithCompressionLevelFor("t", 1),
	)
	w := file.NewParquetWriter(out, fileSchemaOf(events.Schema).schema.Root(), file.WithWriterProps(properties))
	group, err := w.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	for _, c := range events.Columns {
		column, err := group.NextColumn()
		switch column := column.(type) {
		case *file.Int32ColumnChunkWriter:
			_, err = column.WriteBatch(c.I32, nil, nil)
		case *file.Int64ColumnChunkWriter:
			_, err = column.WriteBatch(c.I64, nil, nil)
		case *file.Float64ColumnChunkWriter:
			_, err = column.WriteBatch(c.F64, nil, nil)
		}
		if err != nil {
			return err
		}
	}
	return w.Close()
}
