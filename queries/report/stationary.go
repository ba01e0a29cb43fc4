package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/engine/theory"
)

func stationaryFigures(a arrangement) []figure {
	shown := a.shown()
	if allEndAtConsensus(shown) {
		return nil
	}
	u := unitOf(shown)
	f := figure{name: "stationary", title: "The stationary distribution", columns: a.columns}
	label := "Probability"
	f.caption = "The share of the window that N1 spends at each value. "
	if u.asShare {
		label, f.caption = "Density", "How the window is spread over the values of N1 / n. "
	}
	f.caption += describeWindow(shown)
	if every(shown, func(c *scenario) bool { return c.Runs == 1 }) {
		f.caption += " It comes from a single run, and so scatters widely about the exact law."
	}
	f.caption += a.remark()
	for _, group := range a.groups {
		p := newPanel(a.title(group), u.label(), label)
		drawLaws(p, group, u, a.byFamily)
		f.panels = append(f.panels, p)
	}
	if a.byFamily {
		shareY(f.panels)
	}
	for _, p := range f.panels {
		for _, other := range f.panels {
			p.X.Min, p.X.Max = min(p.X.Min, other.X.Min), max(p.X.Max, other.X.Max)
		}
	}
	return []figure{f}
}

// inUnit turns probabilities of N1 into the density of its share, if that is the unit.
func inUnit(points plotter.XYs, factor float64) plotter.XYs {
	for i, p := range points {
		points[i] = plotter.XY{X: p.X * factor, Y: p.Y / factor}
	}
	return points
}

// nodesAreAlike reports whether the graph is complete, and all its nodes ring at one rate.
func (c *scenario) nodesAreAlike() bool {
	return c.About.Family == "complete" && c.About.Activity == ""
}

// exactLaw reports whether the beta-binomial law is that of the window.
func (c *scenario) exactLaw() bool {
	return c.nodesAreAlike() && c.Z0 > 0 && c.Z1 > 0 && c.About.Opinions == 2 && !math.IsNaN(c.Phi) && c.lastIntervention() <= c.Window[0]
}

// drawLaws merges neighbouring values where they are too many to tell apart, and then shows their mean probability.
func drawLaws(p *panel, group []*scenario, u unit, named bool) {
	const mostBins = 120
	for i, c := range group {
		if len(c.stationary) == 0 {
			continue
		}
		low, high := c.stationary[0][0], c.stationary[len(c.stationary)-1][0]
		width := math.Floor((high-low)/mostBins) + 1
		steps := make(plotter.XYs, int((high-low)/width)+3)
		for j := range steps {
			steps[j].X = low + float64(j-1)*width + (width-1)/2
		}
		for _, row := range c.stationary {
			steps[int((row[0]-low)/width)+1].Y += row[1] / width
		}
		l, name := p.line(inUnit(steps, u.of(c)), seriesStyle(i)), c.title()
		if !named {
			l.StepStyle, l.Width, l.FillColor, name = plotter.MidStep, 0.7, color.NRGBA{0, 114, 178, 70}, "simulated"
		}
		p.label(name, l)
		if c.exactLaw() {
			var exact plotter.XYs // also where the runs never went, but should have
			for n1 := c.Z1; n1 <= c.N-c.Z0; n1 += int(width) {
				if x, y := float64(n1), theory.CompleteLaw(c.N, c.Z0, c.Z1, n1); y*width > 1e-3 || (x >= low && x <= high) {
					exact = append(exact, plotter.XY{X: x, Y: y})
				}
			}
			dots := p.points(0, inUnit(exact, u.of(c)))
			dots.Color, dots.Radius = color.Black, 1
			p.label("exact law", dots)
		}
	}
	p.X.Tick.Marker, p.Y.Min = ticks{most: 6, whole: !u.asShare}, 0
	p.X.Max = max(p.X.Max, p.X.Min+6*u.of(group[0]))
	pad(&p.Y, 0, 0.03)
}
