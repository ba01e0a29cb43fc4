// Package portable has the elementary functions of a model's rates, with the same bits on every CPU.
//
// Those of package math differ between processors. These use only operations that IEEE 754 rounds exactly, and wrap every
// product in float64() so that the compiler cannot fuse it with a sum. Any change to a result needs a new engine version.
package portable

import "math"

// log 2 in two parts. The first has so few bits that its product with any exponent of a float64 is exact.
const (
	log2Head = 0x1.62e42fp-1
	log2Tail = math.Ln2 - log2Head
)

// expSeries has the coefficients of Taylor's series, the highest power first. They give full precision up to log(2) / 2.
var expSeries = [...]float64{
	1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24,
	1. / 6, 1. / 2, 1, 1,
}

// logSeries has those of log((1+z)/(1-z)) / z in the square of z, for z up to 0.172.
var logSeries = [...]float64{2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2}

func polynomial(coefficients []float64, x float64) (sum float64) {
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}

// Exp returns e to the power x, to within a few units in the last place.
func Exp(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	}
	doublings := math.Floor(float64(x*math.Log2E) + 0.5)
	rest := x - float64(doublings*log2Head) - float64(doublings*log2Tail)
	return math.Ldexp(polynomial(expSeries[:], rest), int(doublings))
}

// Log returns the natural logarithm of x, to within a few units in the last place.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case math.IsInf(x, 1):
		return x
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction += fraction
		exponent--
	}
	z := (fraction - 1) / (fraction + 1)
	series := float64(z * polynomial(logSeries[:], float64(z*z)))
	doublings := float64(exponent)
	return float64(doublings*log2Head) + (series + float64(doublings*log2Tail))
}

// Pow returns x to the power y. Small whole powers are plain products, and so 3^2 is exactly 9. Otherwise the relative
// error is below 1e-12.
func Pow(x, y float64) float64 {
	const mostFactors = 1024
	whole := y == math.Floor(y)
	switch {
	case math.IsNaN(x) || math.IsNaN(y) || (x < 0 && !whole):
		return math.NaN()
	case whole && y >= 0 && y <= mostFactors:
		return WholePow(x, int(y))
	case whole && y < 0 && y >= -mostFactors:
		return 1 / WholePow(x, int(-y))
	case y == 0.5:
		return math.Sqrt(x)
	case x < 0 && math.Mod(math.Abs(y), 2) == 1:
		return -Pow(-x, y)
	case math.Abs(x) == 1:
		return 1
	}
	return Exp(float64(y * Log(math.Abs(x))))
}

// WholePow returns the product of so many factors x, by repeated squaring.
func WholePow(x float64, factors int) float64 {
	product := 1.0
	for ; factors > 0; factors /= 2 {
		if factors%2 == 1 {
			product = float64(product * x)
		}
		x = float64(x * x)
	}
	return product
}
