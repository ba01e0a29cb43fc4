package ringer

import (
	"slices"
	"testing"
)

func TestTimeNeverGoesBackWhereverTheLogarithmDoes(t *testing.T) {
	products := []float64{0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05}
	const before = 1.05 // the last block's last time
	for late := range products {
		times := slices.Grow(slices.Clone(products), 3)
		times[late] = 0.99
		last := stamp(times, 1, 1, before, 100)
		if all := append([]float64{before}, times...); !slices.IsSorted(all) || all[late+1] != all[late] || last != all[len(times)] {
			t.Errorf("with product %d out of order, the times are %v and the last is %g", late, times, last)
		}
	}
}
