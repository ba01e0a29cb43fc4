package vector

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Each kernel takes n values, a positive multiple of 32.

//go:noescape
func widen8To32(dst, src unsafe.Pointer, n int)

//go:noescape
func widen16To32(dst, src unsafe.Pointer, n int)

//go:noescape
func widen16To64(dst, src unsafe.Pointer, n int)

//go:noescape
func widen32To64(dst, src unsafe.Pointer, n int)

//go:noescape
func narrow64To32(dst, src unsafe.Pointer, n int)

//go:noescape
func narrow32To8(dst, src unsafe.Pointer, n int)

//go:noescape
func narrow32To16(dst, src unsafe.Pointer, n int)

//go:noescape
func narrow64To16(dst, src unsafe.Pointer, n int)

//go:noescape
func differences32(dst, src unsafe.Pointer, n int)

//go:noescape
func differences64(dst, src unsafe.Pointer, n int)

//go:noescape
func range32(src unsafe.Pointer, n int) (low, high int32)

//go:noescape
func range64(src unsafe.Pointer, n int) (low, high int64)

//go:noescape
func split(dst, src unsafe.Pointer, n, stride int)

//go:noescape
func pack32(dst, src unsafe.Pointer, n int, base int32, width int)

//go:noescape
func present32(dst, src unsafe.Pointer, n int)

//go:noescape
func keep32(dst, src unsafe.Pointer, n int, orders *[256][8]byte) (kept int)

// keepOrders lists, for each pattern of nulls among eight values, the positions of the others.
var keepOrders = func() (orders [256][8]byte) {
	for nulls := range orders {
		order := orders[nulls][:0]
		for position := range byte(8) {
			if nulls>>position&1 == 0 {
				order = append(order, position)
			}
		}
	}
	return orders
}()

func grouped(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n &^ 31
}

func at[T any](s []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(s)) }

// converters is indexed by the sizes of the source and the destination.
var converters = [9][9]func(dst, src unsafe.Pointer, n int){
	1: {4: widen8To32}, 2: {4: widen16To32, 8: widen16To64}, 4: {1: narrow32To8, 2: narrow32To16, 8: widen32To64},
	8: {2: narrow64To16, 4: narrow64To32},
}

func convertGroups[To, From Integer](dst []To, src []From) int {
	kernel, n := converters[unsafe.Sizeof(From(0))][unsafe.Sizeof(To(0))], grouped(len(src))
	if kernel == nil || n == 0 {
		return 0
	}
	kernel(at(dst), at(src), n)
	return n
}

func rangeGroups[T int32 | int64](values []T) (low, high T, done int) {
	done = grouped(len(values))
	switch {
	case done == 0:
		return values[0], values[0], 0
	case unsafe.Sizeof(low) == 4:
		least, most := range32(at(values), done)
		return T(least), T(most), done
	}
	least, most := range64(at(values), done)
	return T(least), T(most), done
}

func differenceGroups[T int32 | int64](dst, values []T) int {
	n := grouped(len(dst))
	if n > 0 && unsafe.Sizeof(T(0)) == 4 {
		differences32(at(dst), at(values), n)
	} else if n > 0 {
		differences64(at(dst), at(values), n)
	}
	return n
}

func packGroups[T int32 | int64](dst []byte, values []T, base T, width int) int {
	n := grouped(len(values))
	if n == 0 || width > 7 || unsafe.Sizeof(base) != 4 {
		return 0
	}
	pack32(at(dst), at(values), n, int32(base), width)
	return n
}

func splitGroups(dst []byte, values []float64) int {
	n := grouped(len(values))
	if n > 0 {
		split(at(dst), at(values), n, len(values))
	}
	return n
}

func presentGroups[T int32 | int64](bitmap []byte, values []T) int {
	n := grouped(len(values))
	if n == 0 || unsafe.Sizeof(T(0)) != 4 {
		return 0
	}
	present32(at(bitmap), at(values), n)
	return n
}

func keepGroups[T int32 | int64](dst, values []T) (done, kept int) {
	n := grouped(len(values))
	if n == 0 || unsafe.Sizeof(T(0)) != 4 {
		return 0, 0
	}
	return n, keep32(at(dst), at(values), n, &keepOrders)
}
