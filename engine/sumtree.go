package engine

import (
	"math"
	"math/bits"
)

// sumTree holds rates at its leaves, and at each inner position the sum of its two children. The root is at 1.
//
// A sum is always made anew from the children. Adding a difference would drift, and then pick a leaf whose rate is 0.
type sumTree []float64

func newSumTree(leaves int) sumTree { return make(sumTree, 2<<bits.Len(uint(leaves-1))) }

// leaves may be written directly, if sumUp follows.
func (t sumTree) leaves() []float64 { return t[len(t)/2:] }

func (t sumTree) sumUp() {
	for i := len(t)/2 - 1; i > 0; i-- {
		t[i] = t[2*i] + t[2*i+1]
	}
}

func (t sumTree) total() float64 { return t[1] }

func (t sumTree) set(leaf int32, rate float64) {
	i := len(t)/2 + int(leaf)
	if t[i] == rate {
		return
	}
	t[i] = rate
	for sum := rate; i > 1; i /= 2 {
		sum += t[i^1]
		t[i/2] = sum
	}
}

// pick returns the leaf on which a number from 0 to below the total falls. Whatever the rounding, its rate is positive.
func (t sumTree) pick(target float64) int32 {
	i := 1
	for i < len(t)/2 {
		left, right := math.Float64bits(t[2*i]), math.Float64bits(t[2*i+1]) // these order as the numbers do
		goesRight := oneIf(math.Float64bits(target) >= left) & oneIf(right > 0)
		target -= math.Float64frombits(left & -uint64(goesRight))
		i = 2*i + goesRight
	}
	return int32(i - len(t)/2)
}
