package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// estimate is a value at a place, with half the length of its error bar. That is NaN or 0 where there is none.
type estimate struct{ x, y, half float64 }

// series is some estimates that belong together.
type series struct {
	name   string
	values []estimate
	apart  bool // nothing lies between its places, so no line joins them
}

// Above so many estimates, a series has neither markers nor bars, but a line in a band.
const mostMarked = 40

// drawSeries joins the estimates in the order of x, with a break wherever one is NaN. Where x repeats, it draws points alone.
func (p *panel) drawSeries(s series, look style) {
	values := slices.SortedStableFunc(slices.Values(s.values), func(a, b estimate) int { return cmp.Compare(a.x, b.x) })
	isCurve := !s.apart && len(slices.CompactFunc(slices.Clone(values), func(a, b estimate) bool { return a.x == b.x })) == len(values)
	isDense := isCurve && len(values) > mostMarked
	if !isDense {
		look.Width = 0.7
	}

	var line *plotter.Line
	dots := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: look.Color, Radius: 2.1, Shape: look.marker}}
	for _, stretch := range stretches(values) {
		var middle, lower, upper plotter.XYs
		for _, e := range stretch {
			half := math.Abs(zeroIfNaN(e.half))
			middle = append(middle, plotter.XY{X: e.x, Y: e.y})
			lower, upper = append(lower, plotter.XY{X: e.x, Y: e.y - half}), append(upper, plotter.XY{X: e.x, Y: e.y + half})
			if half > 0 && !isDense {
				p.line(plotter.XYs{lower[len(lower)-1], upper[len(upper)-1]}, draw.LineStyle{Color: look.Color, Width: 0.7})
			}
		}
		if isDense && !slices.Equal(lower, upper) {
			p.tint(look.Color, 55, lower, upper)
		}
		if isCurve && len(middle) > 1 {
			line = p.line(middle, look.LineStyle)
		}
		if !isDense || len(middle) == 1 {
			dots.XYs = append(dots.XYs, middle...)
		}
	}
	if len(dots.XYs) > 10*mostMarked {
		dots.Radius = 1
	}
	p.Add(dots)
	p.label(s.name, line, dots)
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// stretches cuts estimates at those that are NaN.
func stretches(values []estimate) (all [][]estimate) {
	for len(values) > 0 {
		end := slices.IndexFunc(values, func(e estimate) bool { return math.IsNaN(e.x + e.y) })
		if end < 0 {
			return append(all, values)
		} else if end > 0 {
			all = append(all, values[:end])
		}
		values = values[end+1:]
	}
	return all
}

// tint fills the area between two curves.
func (p *panel) tint(shade color.Color, opacity uint8, lower, upper plotter.XYs) *plotter.Polygon {
	back := slices.Clone(lower)
	slices.Reverse(back)
	fill := color.NRGBAModel.Convert(shade).(color.NRGBA)
	fill.A = opacity
	band := &plotter.Polygon{XYs: []plotter.XYs{slices.Concat(upper, back)}, Color: fill, LineStyle: draw.LineStyle{Color: color.Transparent}}
	p.Add(band)
	return band
}
