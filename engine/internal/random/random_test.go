package random

import (
	"math"
	"slices"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func TestGeneratorIsXoshiro256PlusPlus(t *testing.T) {
	s := Source{1, 2, 3, 4}
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} { // of the authors' C code
		if got := s.Uint64(); got != want {
			t.Errorf("word %d is %d, want %d", i, got, want)
		}
	}
}

func TestNegativeLogIsAccurate(t *testing.T) {
	s := New(1, "log", 0)
	for range 100_000 {
		x := math.Ldexp(Unit(s.Uint64()), -s.Below(500))
		testkit.Near(t, "the logarithm", NegativeLog(x), -math.Log(x), 2e-14+4e-16*math.Abs(math.Log(x)))
	}
}

func TestNegativeLogsGiveTheSameBits(t *testing.T) {
	s, xs := New(1, "logs", 0), make([]float64, 100_003)
	for i := range xs {
		xs[i] = math.Ldexp(Unit(s.Uint64()), -s.Below(500))
	}
	logs := slices.Clone(xs)
	NegativeLogs(logs)
	for i, x := range xs {
		testkit.Near(t, "the logarithm", logs[i], NegativeLog(x), 0)
	}
}

func TestSkipperIsGeometric(t *testing.T) {
	for _, p := range []float64{1e-18, 1e-3, 0.4, 0.9} {
		s := New(1, "skip", 0)
		skip, samples := s.Skipper(p), make([]float64, 50_000)
		for i := range samples {
			samples[i] = skip()
		}
		testkit.MeanIs(t, "the number of failures", samples, (1-p)/p)
	}
}
