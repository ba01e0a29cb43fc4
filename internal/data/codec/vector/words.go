package vector

import (
	"encoding/binary"
	"math"
)

// Field is a column that takes some bits of each word, as its values' distances from Least.
type Field struct {
	Values []int32
	Least  int32
	Bits   uint8 // at most 31
}

// Word lists a word's fields from its lowest bits on. They are of one length, and have at most 64 bits together.
type Word [4]Field

// WordSlack is how many bytes past the last word may be read or written.
const WordSlack = 16

// Bytes returns the size of a word.
func (w *Word) Bytes() int {
	return (int(w[0].Bits) + int(w[1].Bits) + int(w[2].Bits) + int(w[3].Bits) + 7) / 8
}

// Join writes one word for each row of the fields.
func (w *Word) Join(out []byte) {
	rows, size := len(w[0].Values), w.Bytes()
	for i := joinGroups(w, out[:rows*size+WordSlack]); i < rows; i++ {
		var word uint64
		for f := len(w) - 1; f >= 0; f-- {
			word = word<<w[f].Bits | uint64(w[f].Values[i]-w[f].Least)
		}
		binary.LittleEndian.PutUint64(out[i*size:], word)
	}
}

// Part is the inverse of Join: it fills the fields' values from the words.
func (w *Word) Part(words []byte) {
	rows, size := len(w[0].Values), w.Bytes()
	for i := partGroups(w, words[:rows*size+WordSlack]); i < rows; i++ {
		word := binary.LittleEndian.Uint64(words[i*size:])
		for f := range w {
			w[f].Values[i] = int32(word&(1<<w[f].Bits-1)) + w[f].Least
			word >>= w[f].Bits
		}
	}
}

// Later returns the time that is so many ticks of 2^-32 after t. The product is exact, so all processors agree.
func Later(t float64, ticks uint32) float64 { return t + float64(ticks)*0x1p-32 }

// Gaps writes the ticks from each time to the next in four bytes, for as long as Later gives the next back bit for bit. It
// returns how many it has written.
func Gaps(out []byte, times []float64) int {
	i := gapGroups(out[:4*(len(times)-1)], times)
	for ; i+1 < len(times); i++ {
		ticks := uint32(int64((times[i+1] - times[i]) * 0x1p32))
		if math.Float64bits(Later(times[i], ticks)) != math.Float64bits(times[i+1]) {
			break
		}
		binary.LittleEndian.PutUint32(out[4*i:], ticks)
	}
	return i
}

func isOne(value int32) int32 {
	if value == 1 {
		return 1
	}
	return 0
}

// CountOnes sets each count after the first to the one before it, plus one where gained is 1 and less one where lost is 1.
func CountOnes(counts, gained, lost []int32) {
	for i := 1 + countGroups(counts, gained[:len(counts)], lost[:len(counts)]); i < len(counts); i++ {
		counts[i] = counts[i-1] + isOne(gained[i]) - isOne(lost[i])
	}
}

// CountedOnes returns how many of the counts after the first are as CountOnes would set them, up to the first that is not.
func CountedOnes(counts, gained, lost []int32) int {
	i := 1 + countedGroups(counts, gained[:len(counts)], lost[:len(counts)])
	for i < len(counts) && counts[i] == counts[i-1]+isOne(gained[i])-isOne(lost[i]) {
		i++
	}
	return i - 1
}
