package report

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/zealot-sim/zealot/calibration"
)

// Calibration is a result with what it came from.
type Calibration struct {
	Name, Measure string // of the series, and of its values
	Times, Values []float64
	Priors        []calibration.Prior
	Result        *calibration.Result
	Forecast      []calibration.Outlook // in order of time
}

// Write draws forecast, posterior and pairs as .svg and .png files into a folder that exists, and returns their paths. It removes
// those of the figures that this result does not have.
func (c Calibration) Write(folder string) (written []string, _ error) {
	for _, f := range []figure{c.seriesFigure(), c.posteriorFigure(), c.pairsFigure()} {
		for _, kind := range []string{svgFile, pngFile} {
			path := filepath.Join(folder, f.name+kind)
			if f.panels == nil {
				if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
					return written, err
				}
				continue
			}
			if err := f.save(path); err != nil {
				return written, err
			}
			written = append(written, path)
		}
	}
	return written, nil
}

func (c Calibration) seriesFigure() figure {
	p := newPanel(c.Name, "Time", c.Measure)
	var expected []calibration.Outlook
	for _, trial := range c.Result.Backtest {
		expected = append(expected, trial.Outlook)
	}
	p.drawOutlooks(2, expected, "expected from the earlier points, 5% to 95%")
	if c.Result.Draws != nil {
		p.drawOutlooks(1, c.Forecast, "forecast without the error, 5% to 95%")
	}

	var observed plotter.XYs
	for i, t := range c.Times {
		observed = append(observed, plotter.XY{X: t, Y: c.Values[i]})
	}
	p.label("observed", p.points(0, observed))
	pad(&p.X, 0.02, 0.02)
	pad(&p.Y, 0.04, 0.04)
	return figure{name: "forecast", panels: []*panel{p}}
}

func (p *panel) drawOutlooks(series int, outlooks []calibration.Outlook, label string) {
	if len(outlooks) == 0 {
		return
	}
	var mean, low, high plotter.XYs
	for _, o := range outlooks {
		mean = append(mean, plotter.XY{X: o.Time, Y: o.Mean})
		low = append(low, plotter.XY{X: o.Time, Y: o.Low})
		high = append(high, plotter.XY{X: o.Time, Y: o.High})
	}
	p.label(label, p.tint(colours[series], 45, low, high), p.line(mean, seriesStyle(series)))
}

// drawsOf returns those of one parameter.
func (c Calibration) drawsOf(parameter int) (values []float64) {
	for _, draw := range c.Result.Draws {
		values = append(values, draw[parameter])
	}
	return values
}

func (c Calibration) posteriorFigure() figure {
	f := figure{name: "posterior", height: 2.3 * vg.Inch}
	for i := 0; c.Result.Draws != nil && i < len(c.Priors); i++ {
		prior, values := c.Priors[i], c.drawsOf(i)
		p := newPanel("", prior.Path, "Share of the draws")
		edges := binsOf(prior, values)
		var bars, floor plotter.XYs
		for j, from := range edges[:len(edges)-1] {
			share := float64(floats.Count(func(x float64) bool { return x >= from && x < edges[j+1] }, values)) / float64(len(values))
			bars = append(bars, plotter.XY{X: from, Y: share}, plotter.XY{X: edges[j+1], Y: share})
			floor = append(floor, plotter.XY{X: from}, plotter.XY{X: edges[j+1]})
		}
		p.label("posterior", p.tint(colours[0], 110, floor, bars))

		for _, bound := range []float64{prior.Low, prior.High} {
			if reach := (p.X.Max - p.X.Min) / 4; bound > p.X.Min-reach && bound < p.X.Max+reach {
				p.label("bound of the prior", p.line(plotter.XYs{{X: bound}, {X: bound, Y: p.Y.Max}}, theoryStyle))
			}
		}
		fitAxis(&p.X, prior)
		f.panels = append(f.panels, p)
	}
	return f
}

// binsOf returns the edges of some bins that hold all values. Whole numbers lie in the middle of theirs.
func binsOf(prior calibration.Prior, values []float64) (edges []float64) {
	const bins = 20
	low, high := slices.Min(values), slices.Max(values)
	if !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		width := math.Ceil((high - low + 1) / bins)
		for edge := low - 0.5; edge < high+width; edge += width {
			edges = append(edges, edge)
		}
		return edges
	}

	edges = make([]float64, bins+1)
	if prior.Log {
		floats.LogSpan(edges, low, high)
	} else {
		floats.Span(edges, low, high)
	}
	edges[0], edges[bins] = low, math.Nextafter(high, math.Inf(1))
	return edges
}

// fitAxis takes logarithms where the prior does, and the values span enough for that to show.
func fitAxis(axis *plot.Axis, prior calibration.Prior) {
	if !prior.Log || axis.Max < 20*axis.Min {
		pad(axis, 0.03, 0.03)
		return
	}
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	axis.Min, axis.Max = axis.Min/1.15, axis.Max*1.15
}

func (c Calibration) pairsFigure() figure {
	f := figure{name: "pairs", height: 2.3 * vg.Inch}
	for i := 0; c.Result.Draws != nil && i < len(c.Priors); i++ {
		for j := i + 1; j < len(c.Priors); j++ {
			var points plotter.XYs
			for _, draw := range c.Result.Draws {
				points = append(points, plotter.XY{X: draw[i], Y: draw[j]})
			}
			p, faint := newPanel("", c.Priors[i].Path, c.Priors[j].Path), colours[0]
			faint.A = 70 // so that draws on top of each other show
			p.points(0, points).Color = faint
			fitAxis(&p.X, c.Priors[i])
			fitAxis(&p.Y, c.Priors[j])
			f.panels = append(f.panels, p)
		}
	}
	return f
}
