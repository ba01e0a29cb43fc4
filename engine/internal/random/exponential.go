package random

import "math"

// Unit turns a random word into a uniform number in (0, 1].
func Unit(word uint64) float64 { return float64(float64(int64(word>>11)+1) * 0x1p-53) }

// Wait draws an exponential wait with a mean of 1.
func (s *Source) Wait() float64 { return max(0, NegativeLog(Unit(s.Uint64()))) }

// Skipper returns a function that draws the number of failures before the next success, in trials that succeed with
// probability p. It is infinite when p is 0.
func (s *Source) Skipper(p float64) func() float64 {
	switch {
	case p <= 0:
		return func() float64 { return math.Inf(1) }
	case p >= 1:
		return func() float64 { return 0 }
	}
	rate := twiceAtanh(p / (2 - p)) // -log(1 - p), without rounding a small p away
	if p > 0.5 {
		rate = NegativeLog(1 - p)
	}
	return func() float64 { return math.Floor(s.Wait() / rate) }
}

type anchor struct{ inverse, log float64 }

// anchors divide [1, 2) so finely that three terms of the logarithm's series leave an error below 2e-14.
var anchors = func() (table [1024]anchor) {
	for i := range table {
		middle := 1 + float64((float64(i)+0.5)/1024)
		table[i].inverse, table[i].log = 1/middle, twiceAtanh((middle-1)/(middle+1))
	}
	return table
}()

// NegativeLog returns -log(x) for a positive, normal x. Of a uniform number it makes an exponential wait, and of a
// product of k uniform numbers the sum of k waits.
func NegativeLog(x float64) float64 {
	word := math.Float64bits(x)
	near := &anchors[word>>42&1023]
	r := float64(math.Float64frombits(word&(1<<52-1)|1023<<52)*near.inverse) - 1
	series := r + float64(float64(r*r)*(float64(r*(1./3))-0.5))
	return float64(float64(1023-int64(word>>52))*math.Ln2) - near.log - series
}

// NegativeLogs applies NegativeLog to each number in place.
func NegativeLogs(xs []float64) {
	xs = vectorLogs(xs)
	for i, x := range xs {
		xs[i] = NegativeLog(x)
	}
}

// twiceAtanh sums the series of log((1+z)/(1-z)), which reaches full precision for |z| up to 1/3.
func twiceAtanh(z float64) float64 {
	square, sum := float64(z*z), 0.0
	for odd := 35.0; odd > 0; odd -= 2 {
		sum = float64(sum*square) + 2/odd
	}
	return float64(sum * z)
}
