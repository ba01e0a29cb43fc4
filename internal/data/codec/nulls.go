package codec

import (
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/bitutil"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
)

// validity says which rows of a column have a value, in the form that both Arrow and Parquet take.
type validity struct {
	bitmap []byte
	nulls  int
}

func validityOf[T int32 | int64](values []T) validity {
	bitmap := make([]byte, (len(values)+7)/8)
	return validity{bitmap: bitmap, nulls: vector.MarkPresent(bitmap, values)}
}

// allNull reports whether a column of doubles has rows and no value, as samples.active_links has unless it is asked for.
func allNull(values []float64) bool {
	return len(values) > 0 && math.IsNaN(values[0]) && vector.Repeats(arrow.GetData[int64](arrow.GetBytes(values))) == len(values)
}

func validityOfDoubles(values []float64) validity {
	v := validity{bitmap: make([]byte, (len(values)+7)/8)}
	if allNull(values) {
		v.nulls = len(values)
		return v
	}
	for row, x := range values {
		if math.IsNaN(x) {
			v.nulls++
		} else {
			bitutil.SetBit(v.bitmap, row)
		}
	}
	return v
}

func withoutNaNs(values []float64, nulls int) []float64 {
	switch nulls {
	case 0:
		return values
	case len(values):
		return nil
	}
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}
