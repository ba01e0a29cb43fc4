package compact_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

func noEvents() *table.Batch { return table.New(format.Newest().Table(table.Events)) }

// drawEvents returns events like the engine's. With the chance odd, an event does not follow from the last in one way or another.
func drawEvents(r *rand.Rand, rows int, nodes, opinions int32, odd float64) *table.Batch {
	b := noEvents()
	run, seq, t, n1 := 0, 0, 0.0, 50
	for range rows {
		previous, opinion := int(r.Int32N(opinions)), int(r.Int32N(opinions))
		seq++
		t += float64(r.Uint32N(1<<28)) * 0x1p-32
		if r.Float64() < odd {
			[]func(){
				func() { run++ },
				func() { seq += 1 << 33 },
				func() { t += 0.1 },
				func() { t += 1.5 },
				func() { t = 0 },
				func() { t += 1e9 },
				func() { n1 += 3 },
				func() { previous = -1 },
			}[r.IntN(8)]()
		}
		if opinion == 1 {
			n1++
		}
		if previous == 1 {
			n1--
		}
		testkit.AddRow(b, run, seq, t, int(r.Int32N(nodes)), int(r.Int32N(nodes))-1, previous, opinion, n1+rows)
	}
	return b
}

func privateFrame(b *table.Batch) []byte {
	return testkit.Must(new(codec.FrameEncoder).AppendPrivate(nil, b))
}

func TestAPrivateFrameGivesItsEventsBack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		nodes := rapid.SampledFrom([]int32{1, 2, 100, 300, 100_000, 1 << 24, math.MaxInt32}).Draw(t, "nodes")
		opinions := rapid.SampledFrom([]int32{1, 2, 3, 256}).Draw(t, "opinions")
		want := drawEvents(r, 2+r.IntN(1500), nodes, opinions, rapid.SampledFrom([]float64{0, 0.005, 0.05, 1}).Draw(t, "odd"))

		got, cut := noEvents(), 1+r.IntN(want.Len()-1)
		for _, rows := range []*table.Batch{want.Slice(0, cut), want.Slice(cut, want.Len())} {
			if err := codec.DecodeFrame(privateFrame(rows), got); err != nil {
				t.Fatal(err)
			}
		}
		for i, c := range want.Columns {
			if g := got.Columns[i]; !slices.Equal(g.I32, c.I32) || !slices.Equal(g.I64, c.I64) || !slices.Equal(g.F64, c.F64) {
				t.Fatalf("%s differs", want.Schema.Fields[i].Name)
			}
		}
	})
}

func TestAPrivateFrameTakesSixBytesForAnEventOfThePaper(t *testing.T) {
	const rows = 30_000
	if size := len(privateFrame(drawEvents(rand.New(rand.NewPCG(1, 0)), rows, 100, 2, 0))); size > 6*rows+100 {
		t.Errorf("%d events take %d bytes", rows, size)
	}
}

func FuzzDecodeCompact(f *testing.F) {
	whole := privateFrame(drawEvents(rand.New(rand.NewPCG(1, 0)), 100, 100, 2, 0.03))
	f.Add(whole)
	f.Add(whole[:len(whole)/2])
	f.Fuzz(func(t *testing.T, data []byte) {
		b := noEvents()
		if codec.DecodeFrame(data, b) != nil {
			return
		}
		for _, c := range b.Columns {
			if len(c.I32)+len(c.I64)+len(c.F64) != b.Len() || b.Len() > len(data) {
				t.Fatal("the columns differ in length, or are longer than the frame")
			}
		}
	})
}
