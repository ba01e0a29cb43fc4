package vector

import "math/bits"

// A negative integer stands for null. Arrow's validity bitmaps and Parquet's definition levels both have a bit for each
// row, the lowest first, which is set if it has a value.

// MarkPresent fills such a bitmap, of (len(values) + 7) / 8 bytes, and returns the number of nulls.
func MarkPresent[T int32 | int64](bitmap []byte, values []T) (nulls int) {
	done := presentGroups(bitmap[:(len(values)+7)/8], values)
	clear(bitmap[done/8:])
	for i := done; i < len(values); i++ {
		bitmap[i/8] |= byte(uint64(^int64(values[i]))>>63) << (i % 8)
	}

	nulls = len(values)
	for _, b := range bitmap {
		nulls -= bits.OnesCount8(b)
	}
	return nulls
}

// DropNulls copies the values that are present to dst, which is as long as all of them, and returns those.
func DropNulls[T int32 | int64](dst, values []T) []T {
	done, kept := keepGroups(dst[:len(values)], values)
	for _, v := range values[done:] {
		dst[kept] = v
		kept += int(uint64(^int64(v)) >> 63)
	}
	return dst[:kept]
}
