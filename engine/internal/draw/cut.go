package draw

// Cut is a chance in a form that a random word can be held against.
type Cut uint64

// CutOf returns the Cut that admits a uniform word with this chance.
func CutOf(chance float64) Cut { return Cut(min(chance, 1) * 0x1p63) }

// Admits reports whether a word lies below the cut.
func (c Cut) Admits(word uint64) bool { return word>>1 < uint64(c) }

// PickByRate returns the position on which a number from 0 to below the sum of the rates falls. If rounding has put it
// past the end, that is the last positive rate's.
func PickByRate(rates []float64, target float64) (picked int) {
	for i, rate := range rates {
		if rate > 0 {
			picked = i
		}
		if target < rate {
			break
		}
		target -= rate
	}
	return picked
}
