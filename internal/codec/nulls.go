package codec

import (
	"math"

	"github.com/apache/arrow-go/v18/arrow/bitutil"

	"github.com/zealot-sim/zealot/internal/codec/vector"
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

// validityOfDoubles goes row by row, as no such column has more than a row for each run.
func validityOfDoubles(values []float64) validity {
	v := validity{bitmap: make([]byte, (len(values)+7)/8)}
	for row, x := range values {
		if math.IsNaN(x) {
			v.nulls++
		} else {
			bitutil.SetBit(v.bitmap, row)
		}
	}
	return v
}
