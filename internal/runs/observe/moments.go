package observe

import "math"

// Moments is the mean and the spread of some numbers, kept in the way of Welford (1962). The zero value has none.
type Moments struct{ n, mean, squares float64 }

// Add takes one more number.
func (m *Moments) Add(x float64) { m.Merge(Moments{n: 1, mean: x}) }

// Merge takes all the numbers of another.
func (m *Moments) Merge(other Moments) {
	if other.n == 0 {
		return
	}
	gap, share := other.mean-m.mean, other.n/(m.n+other.n)
	m.squares += other.squares + gap*gap*m.n*share
	m.mean += gap * share
	m.n += other.n
}

// Count returns how many numbers there are.
func (m *Moments) Count() int { return int(m.n) }

// Mean is NaN if there is none.
func (m *Moments) Mean() float64 {
	if m.n == 0 {
		return math.NaN()
	}
	return m.mean
}

// SD is NaN for fewer than two.
func (m *Moments) SD() float64 { return math.Sqrt(m.variance()) }

// Stderr returns the standard error of the mean, which is NaN likewise.
func (m *Moments) Stderr() float64 { return math.Sqrt(m.variance() / m.n) }

func (m *Moments) variance() float64 {
	if m.n < 2 {
		return math.NaN()
	}
	return m.squares / (m.n - 1)
}
