package vector

import "unsafe"

// wordPlan is a Word as the kernels read it, by offset.
type wordPlan struct {
	fields [4]fieldPlan
	order  [16]byte // moves the bytes of two words between 16 bytes and 2 * size
	size   int
}

type fieldPlan struct {
	values unsafe.Pointer
	shift  uint64
	least  int32
	mask   int32
}

//go:noescape
func joinWords(dst unsafe.Pointer, plan *wordPlan, n int)

//go:noescape
func partWords(src unsafe.Pointer, plan *wordPlan, n int)

// These three start at the second value, and the two that can fail stop before the group in which they do.

//go:noescape
func gaps(dst, src unsafe.Pointer, n int) (done int)

//go:noescape
func countOnes(counts, gained, lost unsafe.Pointer, n int)

//go:noescape
func countedOnes(counts, gained, lost unsafe.Pointer, n int) (done int)

func planOf(w *Word) wordPlan {
	plan := wordPlan{size: w.Bytes()}
	var shift uint64
	for i, f := range w {
		plan.fields[i] = fieldPlan{values: at(f.Values[:len(w[0].Values)]), shift: shift, least: f.Least, mask: 1<<f.Bits - 1}
		shift += uint64(f.Bits)
	}
	return plan
}

func joinGroups(w *Word, out []byte) int {
	n := grouped(len(w[0].Values))
	if n > 0 {
		plan := planOf(w)
		for i := range plan.size {
			plan.order[i], plan.order[plan.size+i] = byte(i), byte(8+i)
		}
		joinWords(at(out), &plan, n)
	}
	return n
}

func partGroups(w *Word, words []byte) int {
	n := grouped(len(w[0].Values))
	if n > 0 {
		plan := planOf(w)
		for i := range plan.size {
			plan.order[i], plan.order[8+i] = byte(i), byte(plan.size+i)
		}
		partWords(at(words), &plan, n)
	}
	return n
}

func gapGroups(out []byte, times []float64) int {
	n := grouped(len(times) - 1)
	if n == 0 {
		return 0
	}
	return gaps(at(out), at(times), n)
}

func countGroups(counts, gained, lost []int32) int {
	n := grouped(len(counts) - 1)
	if n > 0 {
		countOnes(at(counts), at(gained), at(lost), n)
	}
	return n
}

func countedGroups(counts, gained, lost []int32) int {
	n := grouped(len(counts) - 1)
	if n == 0 {
		return 0
	}
	return countedOnes(at(counts), at(gained), at(lost), n)
}
