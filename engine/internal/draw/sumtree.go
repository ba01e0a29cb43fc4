package draw

import (
	"math"
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// SumTree holds rates at its leaves, and at each inner position the sum of its two children. The root is at 1.
//
// A sum is always made anew from the children. Adding a difference would drift, and then pick a leaf whose rate is 0.
type SumTree []float64

// NewSumTree returns a tree with at least so many leaves, all of them 0.
func NewSumTree(leaves int) SumTree { return make(SumTree, 2<<bits.Len(uint(leaves-1))) }

// Leaves may be written directly, if SumUp follows.
func (t SumTree) Leaves() []float64 { return t[len(t)/2:] }

// SumUp works out every sum from the leaves.
func (t SumTree) SumUp() {
	for i := len(t)/2 - 1; i > 0; i-- {
		t[i] = t[2*i] + t[2*i+1]
	}
}

// Total returns the sum of all leaves.
func (t SumTree) Total() float64 { return t[1] }

// Set changes a leaf and the sums above it.
func (t SumTree) Set(leaf int32, rate float64) {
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

// Pick returns the leaf on which a number from 0 to below the total falls. Whatever the rounding, its rate is positive.
func (t SumTree) Pick(target float64) int32 {
	i := 1
	for i < len(t)/2 {
		left, right := math.Float64bits(t[2*i]), math.Float64bits(t[2*i+1]) // these order as the numbers do
		goesRight := hot.OneIf(math.Float64bits(target) >= left) & hot.OneIf(right > 0)
		target -= math.Float64frombits(left & -uint64(goesRight))
		i = 2*i + goesRight
	}
	return int32(i - len(t)/2)
}
