package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

func sharesFigures(groups [][]*scenario) []figure {
	f := figure{name: "shares", title: "The opinions' shares", caption: "The number of nodes that hold each opinion, on average over the window."}
	for _, c := range sampled(slices.Concat(groups...), mostPanels) {
		if len(c.shares) > 0 {
			p := newPanel(c.title(), "Opinion", "Mean number of nodes")
			bars := &plotter.Histogram{FillColor: colours[0], LineStyle: draw.LineStyle{Color: color.Transparent}}
			for opinion, count := range c.shares {
				bars.Bins = append(bars.Bins, plotter.HistogramBin{Min: float64(opinion) - 0.4, Max: float64(opinion) + 0.4, Weight: count})
			}
			p.Add(bars)
			p.X.Tick.Marker, f.panels = ticks{most: 8, whole: true}, append(f.panels, p)
		}
	}
	if f.panels == nil {
		return nil
	}
	shareY(f.panels)
	return []figure{f}
}
