package report

import (
	"cmp"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// ticks are round numbers, with exponents only where they would be very long.
//
// BenchmarkTicks draws 2,000 axes of each kind, and counts those with too few labels, too much text, a label twice, or a
// fraction of a count. gonum's tickers fail on 3% of the linear axes, 7% of the counts and 27% of the logarithmic ones.
// These and logTicks fail on none.
type ticks struct {
	most  float64
	whole bool // of a count
}

func (t ticks) Ticks(low, high float64) (marks []plot.Tick) {
	power := math.Pow(10, math.Floor(math.Log10((high-low)/t.most)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if (high-low)/(m*power) <= t.most {
			step = m * power
		}
	}
	if t.whole {
		step, low = max(step, 1), max(low, 0)
	}
	notation, decimals := byte('f'), max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	if step >= 1e7 || step < 1e-7 {
		notation, decimals = 'g', 6
	}
	for i := math.Ceil(low/step - 1e-9); i*step <= high+step*1e-9 && len(marks) < 20; i++ {
		marks = append(marks, plot.Tick{Value: min(max(i*step, low), high), Label: strconv.FormatFloat(i*step+0, notation, decimals, 64)})
	}
	return marks
}

// pad widens an axis by shares of its range, so that nothing lies on the frame.
func pad(axis *plot.Axis, below, above float64) {
	span := cmp.Or(axis.Max-axis.Min, 1)
	axis.Min, axis.Max = axis.Min-below*span, axis.Max+above*span
}

// shareY gives all panels one vertical range, so that they can be compared.
func shareY(panels []*panel) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range panels {
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
	}
	for _, p := range panels {
		p.Y.Min, p.Y.Max = low, high
		pad(&p.Y, 0, 0.04)
	}
}

// logTicks are round numbers on a logarithmic axis.
type logTicks struct{}

func (logTicks) Ticks(low, high float64) (marks []plot.Tick) {
	decades := math.Log10(high / low)
	if decades < 0.7 {
		return ticks{most: 5}.Ticks(low, high)
	}
	multiples := []float64{1}
	if decades < 2.5 {
		multiples = []float64{1, 2, 5}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Floor(decades/7) + 1 {
		for _, multiple := range multiples {
			if value := multiple * math.Pow(10, power); value >= low && value <= high {
				marks = append(marks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 6, 64)})
			}
		}
	}
	return marks
}

// useLog makes an axis logarithmic if all its values are positive, and leaves a margin at its ends.
func useLog(axis *plot.Axis) {
	if axis.Min > 0 {
		margin := max(math.Pow(axis.Max/axis.Min, 0.04), 1.01)
		axis.Min, axis.Max = axis.Min/margin, axis.Max*margin
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, logTicks{}
	}
}
