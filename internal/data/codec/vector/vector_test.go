package vector

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func column[T any](t *rapid.T, values *rapid.Generator[T]) []T {
	n := rapid.SampledFrom([]int{1, 31, 32, 33, 64, 97, 130}).Draw(t, "length")
	return rapid.SliceOfN(values, n, n).Draw(t, "values")
}

func roundTrip[Wide, Narrow Integer](t *rapid.T, values []Narrow) {
	wide, back := make([]Wide, len(values)+1), make([]Narrow, len(values)+1)
	Convert(wide, values)
	Convert(back, wide[:len(values)])
	for i, v := range append(values, 0) { // nothing is written past the end
		if wide[i] != Wide(v) || back[i] != v {
			t.Fatalf("%T %d at %d becomes %T %d, and then %d", v, v, i, wide[i], wide[i], back[i])
		}
	}
}

func rangeAndDifferences[T int32 | int64](t *rapid.T, values []T) {
	if low, high := Range(values); low != slices.Min(values) || high != slices.Max(values) {
		t.Fatalf("the range is %d to %d", low, high)
	}
	steps := make([]T, len(values)-1)
	Differences(steps, values)
	for i, step := range steps {
		if values[i]+step != values[i+1] {
			t.Fatalf("difference %d is %d", i, step)
		}
	}
}

func packs[T int32 | int64](t *rapid.T, base T, widest int) {
	width := rapid.IntRange(1, widest).Draw(t, "width")
	offsets := column(t, rapid.Uint64Max(math.MaxUint64>>(64-width)))
	values := make([]T, len(offsets)&^7)
	for i := range values {
		values[i] = base + T(offsets[i])
	}
	packed := slices.Repeat([]byte{0xff}, len(values)/8*width+PackSlack)
	Pack(packed, values, base, width)
	for bit := range len(values) * width {
		if uint64(packed[bit/8]>>(bit%8)&1) != offsets[bit/width]>>(bit%width)&1 {
			t.Fatalf("bit %d is wrong at a width of %d", bit, width)
		}
	}
}

func TestEveryWidthIsPackedBitForBit(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		for _, widest := range []int{8, 16, 32} {
			packs(t, rapid.Int32().Draw(t, "base"), widest)
			packs(t, rapid.Int64().Draw(t, "base"), 2*widest)
		}
	})
}

func TestRepeatsEndAtTheFirstOtherValue(t *testing.T) {
	for n := 1; n < 200; n++ {
		same := slices.Repeat([]int32{7}, n)
		if whole, cut := Repeats(same), Repeats(slices.Concat(same, []int32{8}, same)); whole != n || cut != n {
			t.Fatalf("%d repeats count as %d at the end, and as %d before another value", n, whole, cut)
		}
	}
}

func TestKernelsDoWhatPlainLoopsDo(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		roundTrip[int32](t, column(t, rapid.Int8()))
		roundTrip[int32](t, column(t, rapid.Int16()))
		roundTrip[int64](t, column(t, rapid.Int16()))
		roundTrip[int64](t, column(t, rapid.Int32()))
		rangeAndDifferences(t, column(t, rapid.Int32()))
		rangeAndDifferences(t, column(t, rapid.Int64()))
		values := column(t, rapid.Float64())
		streams := make([]byte, 8*len(values))
		SplitBytes(streams, values)
		for i, b := range streams {
			if b != byte(math.Float64bits(values[i%len(values)])>>(i/len(values)*8)) {
				t.Fatalf("byte %d is %d", i, b)
			}
		}
	})
}

func nullsAreFound[T int32 | int64](t *rapid.T, values []T) {
	bitmap := slices.Repeat([]byte{0xff}, (len(values)+7)/8)
	nulls := MarkPresent(bitmap, values)
	for i := range 8 * len(bitmap) {
		if isSet := bitmap[i/8]>>(i%8)&1 == 1; isSet != (i < len(values) && values[i] >= 0) {
			t.Fatalf("bit %d is wrong", i)
		}
	}
	want := slices.DeleteFunc(slices.Clone(values), func(v T) bool { return v < 0 })
	if got := DropNulls(make([]T, len(values)), values); !slices.Equal(got, want) || nulls != len(values)-len(want) {
		t.Fatalf("%d nulls leave %v", nulls, got)
	}
}

func TestNulls(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		nullsAreFound(t, column(t, rapid.Int32()))
		nullsAreFound(t, column(t, rapid.Int64Range(-1, 1)))
	})
}
