package codec

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/zealot-sim/zealot/internal/data/codec/vector"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// The encodings below are those of Encodings.md in the Parquet format's specification.

// appendPacked appends each value minus base in width bits. The number of values is a multiple of 8.
func appendPacked[T int32 | int64](out []byte, values []T, base T, width int) []byte {
	end := len(out) + len(values)/8*width
	vector.Pack(table.Extend(&out, end-len(out)+vector.PackSlack), values, base, width)
	return out[:end]
}

// appendHybrid is RLE_DICTIONARY's mix of repeats and packed stretches, of each value minus base.
func appendHybrid[T int32 | int64](out []byte, values []T, base T, width int) []byte {
	const shortestRepeat, stretch = 64, 504 // the longest stretch whose header is one byte
	out = append(out, byte(width))
	for len(values) > 0 {
		repeats := vector.Repeats(values)
		if repeats >= shortestRepeat || len(values) < 8 {
			out = binary.AppendUvarint(out, uint64(repeats)<<1)
			out = binary.LittleEndian.AppendUint32(out, uint32(values[0]-base))[:len(out)+(width+7)/8]
			values = values[repeats:]
			continue
		}
		n := min(stretch, len(values)/8*8)
		out, values = appendPacked(append(out, byte(n/8<<1|1)), values[:n], base, width), values[n:]
	}
	return out
}

// appendDeltas is DELTA_BINARY_PACKED, in blocks of 128 values whose 4 miniblocks share a width.
func appendDeltas[T int32 | int64](out []byte, values []T) []byte {
	const block, miniblock = 128, 32
	out = binary.AppendUvarint(append(binary.AppendUvarint(out, block), block/miniblock), uint64(len(values)))
	if len(values) == 0 {
		return append(out, 0)
	}
	out = binary.AppendVarint(out, int64(values[0]))
	var deltas [block]T
	for ; len(values) > 1; values = values[min(block, len(values)-1):] {
		n := min(block, len(values)-1)
		vector.Differences(deltas[:n], values)
		low, high := vector.Range(deltas[:n])
		width := min(bits.Len64(uint64(int64(high)-int64(low))), 8*int(unsafe.Sizeof(low)))
		out = append(binary.AppendVarint(out, int64(low)), byte(width), byte(width), byte(width), byte(width))
		for ; n%miniblock != 0; n++ {
			deltas[n] = low
		}
		if width > 0 {
			out = appendPacked(out, deltas[:n], low, width)
		}
	}
	return out
}
