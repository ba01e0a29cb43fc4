package vector

import (
	"encoding/binary"
	"math"
)

// PackSlack is the room that Pack needs past its last byte, as it writes whole words.
const PackSlack = 8

// Pack writes each value minus base to dst in width bits, the lowest first. The number of values is a multiple of 8.
func Pack[T int32 | int64](dst []byte, values []T, base T, width int) {
	_ = dst[len(values)/8*width+PackSlack-1]
	done := packGroups(dst, values, base, width)
	dst, values = dst[done/8*width:], values[done:]
	switch {
	case width <= 8:
		packEights(dst, values, base, width)
	case width <= 28:
		packPairs(dst, values, base, width)
	default:
		packSingles(dst, values, base, width)
	}
}

func packEights[T int32 | int64](dst []byte, values []T, base T, width int) {
	scale := uint64(1) << width
	scale2, scale4 := scale*scale, scale*scale*scale*scale
	for ; len(values) >= 8; values, dst = values[8:], dst[width:] {
		low := uint64(values[0]-base) + uint64(values[1]-base)*scale + (uint64(values[2]-base)+uint64(values[3]-base)*scale)*scale2
		high := uint64(values[4]-base) + uint64(values[5]-base)*scale + (uint64(values[6]-base)+uint64(values[7]-base)*scale)*scale2
		binary.LittleEndian.PutUint64(dst, low+high*scale4)
	}
}

// packPairs knows beforehand where each of the four pairs among eight values starts: a byte, and up to six bits into it.
func packPairs[T int32 | int64](dst []byte, values []T, base T, width int) {
	w := uint(width)
	scale := uint64(1) << w
	second, third, fourth := 2*w/8, 4*w/8, 6*w/8
	scale2, scale3, scale4 := uint64(1)<<(2*w%8), uint64(1)<<(4*w%8), uint64(1)<<(6*w%8)
	for ; len(values) >= 8; values, dst = values[8:], dst[width:] {
		a := uint64(values[0]-base) + uint64(values[1]-base)*scale
		b := (uint64(values[2]-base)+uint64(values[3]-base)*scale)*scale2 + a>>(8*second&63)
		c := (uint64(values[4]-base)+uint64(values[5]-base)*scale)*scale3 + b>>(8*(third-second)&63)
		d := (uint64(values[6]-base)+uint64(values[7]-base)*scale)*scale4 + c>>(8*(fourth-third)&63)
		binary.LittleEndian.PutUint64(dst, a)
		binary.LittleEndian.PutUint64(dst[second:], b)
		binary.LittleEndian.PutUint64(dst[third:], c)
		binary.LittleEndian.PutUint64(dst[fourth:], d)
	}
}

func packSingles[T int32 | int64](dst []byte, values []T, base T, width int) {
	var word uint64
	filled, mask := uint(0), uint64(math.MaxUint64)>>(64-width)
	for _, v := range values {
		u := uint64(v-base) & mask
		word |= u << (filled & 63)
		filled += uint(width)
		if filled >= 64 {
			binary.LittleEndian.PutUint64(dst, word)
			dst, filled = dst[8:], filled-64
			word = u >> (uint(width) - filled)
		}
	}
	binary.LittleEndian.PutUint64(dst, word)
}
