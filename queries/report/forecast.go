package report

import (
	"path/filepath"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Forecast is a series of observed shares, and what a fit expects of it.
type Forecast struct {
	Name          string
	Times, Shares []float64
	Equilibrium   float64
	Outlooks      []Outlook
}

// Outlook is the mean share at a time, with its 5% and 95% quantiles.
type Outlook struct{ Time, Mean, Low, High float64 }

// WriteForecasts draws a panel for each series, and returns the files' paths. path is a .png, .svg or .pdf file, or a folder
// for the first two.
func WriteForecasts(path string, forecasts []Forecast) (written []string, err error) {
	if len(forecasts) > mostPanels {
		return nil, problem.New("a figure holds %d series, and there are %d; choose some with --column", mostPanels, len(forecasts))
	}
	var f figure
	for _, forecast := range forecasts {
		f.panels = append(f.panels, forecast.draw())
	}
	shareY(f.panels)

	names := []string{path}
	if kindOf(path) == "" {
		names = []string{filepath.Join(path, "forecast.svg"), filepath.Join(path, "forecast.png")}
	}
	if err := disk.MakeDir(filepath.Dir(names[0])); err != nil {
		return nil, err
	}
	for _, name := range names {
		if err := f.save(name); err != nil {
			return written, err
		}
		written = append(written, name)
	}
	return written, nil
}

func (f Forecast) draw() *panel {
	var observed, mean, low, high plotter.XYs
	for i, t := range f.Times {
		observed = append(observed, plotter.XY{X: t, Y: f.Shares[i]})
	}
	for _, o := range f.Outlooks {
		mean = append(mean, plotter.XY{X: o.Time, Y: o.Mean})
		low = append(low, plotter.XY{X: o.Time, Y: o.Low})
		high = append(high, plotter.XY{X: o.Time, Y: o.High})
	}

	p := newPanel(f.Name, "Time", "Share")
	band := p.tint(colours[1], 45, low, high)
	p.label("observed", p.line(observed, seriesStyle(0)), p.points(0, observed))
	p.label("forecast", p.line(mean, seriesStyle(1)))
	p.label("5% to 95%", band)
	p.label("equilibrium", p.line(plotter.XYs{{X: p.X.Min, Y: f.Equilibrium}, {X: p.X.Max, Y: f.Equilibrium}}, theoryStyle))
	pad(&p.X, 0.02, 0)
	pad(&p.Y, 0.04, 0)
	return p
}
