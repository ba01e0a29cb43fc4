// Package random draws the engine's random numbers, with the same results on every CPU.
//
// It avoids math.Log and math.Exp, which differ between processors, and wraps every product in float64() so that the
// compiler cannot fuse it with a sum. Any change to what it returns needs a new engine version.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"
)

// Source is a xoshiro256++ generator (Blackman and Vigna, 2021).
type Source struct{ a, b, c, d uint64 }

// New returns the generator that belongs to a seed, a label and a number.
func New(seed int64, label string, number int) Source {
	key := make([]byte, 0, 256)
	key = binary.LittleEndian.AppendUint64(key, uint64(seed))
	key = binary.LittleEndian.AppendUint64(key, uint64(number))
	sum := sha256.Sum256(append(key, label...))
	word := binary.LittleEndian.Uint64
	return Source{word(sum[0:]), word(sum[8:]), word(sum[16:]), word(sum[24:]) | 1}
}

// FromWord returns the generator that belongs to a word. It is far quicker than New.
func FromWord(word uint64) Source {
	return Source{Mix(word, 0), Mix(word, 1), Mix(word, 2), Mix(word, 3) | 1}
}

// Mix returns the random word that belongs to a key and a number. It is that output of SplitMix64 (Steele, Lea and Flood, 2014).
func Mix(key, number uint64) uint64 {
	z := key + (number+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Next returns the generator one step on, and 64 random bits. It works on values, so that a hot loop keeps the
// state in registers.
func (s Source) Next() (Source, uint64) {
	c, d := s.c^s.a, s.d^s.b
	return Source{s.a ^ d, s.b ^ c, c ^ s.b<<17, bits.RotateLeft64(d, 45)}, bits.RotateLeft64(s.a+s.d, 23) + s.a
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() (u uint64) {
	*s, u = s.Next()
	return u
}

// Fill sets each word to 64 random bits.
func (s *Source) Fill(words []uint64) {
	state := *s
	for i := range words {
		state, words[i] = state.Next()
	}
	*s = state
}

// Below returns a uniform integer in [0, n). Each value's probability is within 2^-64 of 1/n.
func (s *Source) Below(n int) int {
	hi, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(hi)
}

// Float returns a uniform number in [0, 1).
func (s *Source) Float() float64 { return float64(float64(int64(s.Uint64()>>11)) * 0x1p-53) }

// Choose moves a uniform sample of k items to the front of items, and returns it.
func (s *Source) Choose(items []int32, k int) []int32 {
	for i := range k {
		j := i + s.Below(len(items)-i)
		items[i], items[j] = items[j], items[i]
	}
	return items[:k]
}
