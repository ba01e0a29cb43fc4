package testkit

import (
	"flag"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// Property checks a property on the cases of a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, holds func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		Check(t, seed.Set("1"))
	}
	rapid.Check(t, holds)
}

// Sigmas is how many standard errors a statistical test allows. A right result fails it once in 150,000 times.
const Sigmas = 4.5

// MeanIs checks that independent samples have the expected mean, within Sigmas standard errors.
func MeanIs(t testing.TB, what string, samples []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(samples, nil)
	Near(t, what, mean, want, Sigmas*sd/math.Sqrt(float64(len(samples)))+1e-9)
}

// Near checks a number. NaN is near NaN alone.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}
