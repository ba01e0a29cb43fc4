package codec_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

// BenchmarkNulls carries a batch of events through a frame into Parquet, with some share of its sources null.
func BenchmarkNulls(b *testing.B) {
	const rows = 1 << 15
	for _, share := range []float64{0, 0.1, 0.5, 1} {
		r, events := rand.New(rand.NewPCG(1, 2)), table.New(format.Newest().Table(table.Events))
		for row := range rows {
			source := r.IntN(10_000)
			if r.Float64() < share {
				source = -1
			}
			testkit.AddRow(events, 0, row, float64(row)/4096, r.IntN(10_000), source, row%2, 1-row%2, 5000+row%2)
		}
		b.Run(fmt.Sprint(share), func(b *testing.B) {
			var encoder codec.FrameEncoder
			var writer codec.ParquetWriter
			decoded := table.New(events.Schema)
			for b.Loop() {
				table.Clear(decoded)
				testkit.Check(b, codec.DecodeFrame(testkit.Must(encoder.Append(nil, events)), decoded))
				writer.Start(events.Schema)
				testkit.Check(b, writer.Write(decoded))
				testkit.Must(writer.Finish(nil))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/event")
		})
	}
}
