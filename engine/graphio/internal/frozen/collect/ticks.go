package collect

import (
	"math"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// ticks holds times as whole numbers, all with as many decimal places as the finest has. Where the largest leaves no room for that
// many, the last ones are cut off. The outcome does not depend on the order of the times.
type ticks struct {
	starts, ends []int64
	places       int
	largest      uint64 // of their magnitudes
	isCut        bool
}

// mostTicks leaves room for the difference of two times, and for a duration.
const mostTicks = 1 << 61

// admit makes room for a time, and reports false if it is too large.
func (t *ticks) admit(time lexical.Exact) bool {
	size := magnitude(time.Whole)
	if time.Places == t.places && size <= mostTicks {
		t.largest = max(t.largest, size)
		return true
	}

	places := t.places
	if !t.isCut {
		places = max(places, time.Places)
	}
	for !fits(size, places-time.Places) || !fits(t.largest, places-t.places) {
		if places == 0 {
			return false
		}
		places--
		t.isCut = true
	}

	if places != t.places {
		for _, column := range [][]int64{t.starts, t.ends} {
			for i, tick := range column {
				column[i] = shifted(tick, places-t.places)
			}
		}
	}
	t.largest = max(uint64(shifted(int64(t.largest), places-t.places)), magnitude(shifted(time.Whole, places-time.Places)))
	t.places = places
	return true
}

// of takes a time that has been admitted.
func (t *ticks) of(time lexical.Exact) int64 { return shifted(time.Whole, t.places-time.Places) }

// perUnit returns how many ticks last so long in the file's time.
func (t *ticks) perUnit(unit float64) float64 { return unit * math.Pow10(t.places) }

func magnitude(x int64) uint64 { return uint64(max(x, -x)) }

// fits reports whether a magnitude stays within mostTicks with so many more places.
func fits(size uint64, morePlaces int) bool {
	for ; morePlaces < 0; morePlaces++ {
		size /= 10
	}
	for ; morePlaces > 0 && size <= mostTicks; morePlaces-- {
		size = min(size, mostTicks/10+1) * 10
	}
	return size <= mostTicks
}

func shifted(tick int64, morePlaces int) int64 {
	for ; morePlaces < 0; morePlaces++ {
		tick /= 10
	}
	for ; morePlaces > 0; morePlaces-- {
		tick *= 10
	}
	return tick
}
