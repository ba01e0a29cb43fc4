// Package vector has the loops over whole columns that the pipeline spends its time in. On amd64 with AVX2, assembly
// does the groups of 32 values, and the Go below the rest.
package vector

import (
	"bytes"
	"math"
	"unsafe"
)

// Integer is a column's type, in memory or in a frame.
type Integer interface{ int8 | int16 | int32 | int64 }

// Convert copies src to dst. Every value must fit.
func Convert[To, From Integer](dst []To, src []From) {
	if same, ok := any(src).([]To); ok {
		copy(dst, same)
		return
	}
	done := convertGroups(dst[:len(src)], src)
	dst, src = dst[done:len(src)], src[done:]
	for i, v := range src {
		dst[i] = To(v)
	}
}

// Range returns the least and the greatest of some integers, or zeros for none.
func Range[T int32 | int64](values []T) (low, high T) {
	if len(values) == 0 {
		return 0, 0
	}
	low, high, done := rangeGroups(values)
	for _, v := range values[done:] {
		low, high = min(low, v), max(high, v)
	}
	return low, high
}

// Repeats returns how many of the first values are equal. There is at least one.
func Repeats[T int32 | int64](values []T) int {
	const stretch = 64
	raw := func(from int) []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(&values[from])), stretch*unsafe.Sizeof(values[0]))
	}
	n := 1
	for n+stretch <= len(values) && bytes.Equal(raw(n-1), raw(n)) {
		n += stretch
	}
	for n < len(values) && values[n] == values[0] {
		n++
	}
	return n
}

// Differences sets dst[i] to values[i+1] - values[i].
func Differences[T int32 | int64](dst, values []T) {
	for i := differenceGroups(dst, values[:len(dst)+1]); i < len(dst); i++ {
		dst[i] = values[i+1] - values[i]
	}
}

// SplitBytes writes all the values' first bytes to dst, then all their second bytes, and so on.
func SplitBytes(dst []byte, values []float64) {
	n := len(values)
	for i := splitGroups(dst[:8*n], values); i < n; i++ {
		word := math.Float64bits(values[i])
		dst[i], dst[n+i], dst[2*n+i], dst[3*n+i] = byte(word), byte(word>>8), byte(word>>16), byte(word>>24)
		dst[4*n+i], dst[5*n+i], dst[6*n+i], dst[7*n+i] = byte(word>>32), byte(word>>40), byte(word>>48), byte(word>>56)
	}
}
