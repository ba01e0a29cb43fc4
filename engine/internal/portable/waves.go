package portable

import "math"

// A quarter turn in two parts, of which the first is the nearest float64.
const (
	quarterHead = 0x1.921fb54442d18p0
	quarterTail = math.Pi/2 - quarterHead
)

// These are Taylor's series of sin(x) / x and cos(x) in the square of x. They give full precision up to an eighth of a turn.
var (
	sinSeries = [...]float64{
		1. / 355687428096000, -1. / 1307674368000, 1. / 6227020800, -1. / 39916800, 1. / 362880, -1. / 5040, 1. / 120, -1. / 6, 1,
	}
	cosSeries = [...]float64{
		1. / 20922789888000, -1. / 87178291200, 1. / 479001600, -1. / 3628800, 1. / 40320, -1. / 720, 1. / 24, -1. / 2, 1,
	}
)

// Sin returns the sine of x, to within 1e-15 while x is below 1e12.
func Sin(x float64) float64 { return shiftedSine(x, 0) }

// Cos returns the cosine of x, as precisely as Sin.
func Cos(x float64) float64 { return shiftedSine(x, 1) }

// shiftedSine returns the sine of x plus so many quarter turns. math.FMA rounds once, on any CPU.
func shiftedSine(x float64, shift int64) float64 {
	if math.Abs(x) > 0x1p50 { // neighbouring numbers are a good part of a turn apart, so any angle will do
		x = math.Mod(x, 2*math.Pi)
	}
	if math.IsNaN(x) {
		return x
	}
	quarters := math.Floor(float64(x*(2/math.Pi)) + 0.5)
	rest := math.FMA(-quarters, quarterTail, math.FMA(-quarters, quarterHead, x))
	square := float64(rest * rest)

	switch (int64(quarters) + shift) & 3 {
	case 0:
		return float64(rest * polynomial(sinSeries[:], square))
	case 1:
		return polynomial(cosSeries[:], square)
	case 2:
		return -float64(rest * polynomial(sinSeries[:], square))
	}
	return -polynomial(cosSeries[:], square)
}

// Tanh returns the hyperbolic tangent of x, to a relative 1e-14.
func Tanh(x float64) float64 {
	twice := 2 * math.Abs(x)
	if twice < math.Ln2/2 { // exp(2x) - 1 by its series, so that no digits cancel
		excess := float64(twice * polynomial(expSeries[:len(expSeries)-1], twice))
		return math.Copysign(excess/(excess+2), x)
	}
	return math.Copysign(1-2/(Exp(twice)+1), x)
}
