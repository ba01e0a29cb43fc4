package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func timeFigures(groups [][]*scenario, total int) []figure {
	byFamily := slices.ContainsFunc(groups, func(g []*scenario) bool { return len(g) > 1 })
	curves := figure{name: "trajectory", title: "N1 over time", caption: "The mean of N1 across runs, in a band of one standard deviation."}
	laws := figure{name: "stationary", title: "The stationary distribution", caption: "The share of the window that N1 spends at each value."}
	if !slices.ContainsFunc(slices.Concat(groups...), func(c *scenario) bool { return c.Runs > 1 }) {
		curves.caption = "N1 in a single run."
		laws.caption += " It comes from a single run, and so scatters widely about the exact law."
	}
	for i, group := range groups {
		title := group[0].title()
		if byFamily {
			title = familyNames[group[0].About.Family]
		}
		if len(groups) > 1 {
			title = fmt.Sprintf("(%c) %s", 'a'+i, title)
		}
		curve, law := newPanel(title, "Time t", "N1, nodes with opinion 1"), newPanel(title, "N1, nodes with opinion 1", "Probability")
		drawTrajectories(curve, group, byFamily)
		drawLaws(law, group, byFamily)
		if byFamily {
			curve.inset = inset(group)
		}
		curves.panels, laws.panels = append(curves.panels, curve), append(laws.panels, law)
	}
	if !slices.ContainsFunc(groups, func(g []*scenario) bool { return g[0].N != groups[0][0].N }) {
		shareY(curves.panels)
	}
	if byFamily {
		curves.caption += " The insets show the stationary distributions, with the exact law as dots where it is known."
		for _, p := range curves.panels { // room for the insets
			pad(&p.Y, 0.45, 0)
			p.Y.Min = max(p.Y.Min, 0)
		}
		shareRanges(laws.panels)
		var insets []*panel
		for _, p := range curves.panels {
			insets = append(insets, p.inset)
		}
		shareRanges(insets)
	} else if len(groups) < total {
		more := fmt.Sprintf(" Shown are %d of the %d scenarios; choose others with --scenario.", len(groups), total)
		curves.caption, laws.caption = curves.caption+more, laws.caption+more
	}
	if allEndAtConsensus(slices.Concat(groups...)) {
		curves.caption += " A run that has ended keeps its last value."
		return []figure{curves}
	}
	return []figure{curves, laws}
}

func shareRanges(panels []*panel) {
	shareY(panels)
	for _, p := range panels {
		for _, other := range panels {
			p.X.Min, p.X.Max = min(p.X.Min, other.X.Min), max(p.X.Max, other.X.Max)
		}
	}
}

func drawTrajectories(p *panel, group []*scenario, named bool) {
	const mostPoints = 700
	var lines []plotter.XYs
	end := group[0].plotEnd()
	for i, c := range group {
		rows := slices.DeleteFunc(slices.Clone(c.trajectory), func(row [3]float64) bool { return row[0] > end })
		var mean, upper, lower plotter.XYs
		for j, row := range rows {
			if c.Runs == 1 || j%(len(rows)/mostPoints+1) == 0 || j == len(rows)-1 {
				mean = append(mean, plotter.XY{X: row[0], Y: row[1]})
				upper, lower = append(upper, plotter.XY{X: row[0], Y: min(row[1]+row[2], float64(c.N))}), append(lower, plotter.XY{X: row[0], Y: max(row[1]-row[2], 0)})
			}
		}
		lines = append(lines, mean)
		if c.Runs > 1 && len(mean) > 1 {
			band := p.band(i, uint8(25+25/len(group)), lower, upper)
			if !named {
				p.label("± 1 SD", band)
			}
		}
	}
	for i, c := range group {
		l, name := p.line(lines[i], seriesStyle(i)), fmt.Sprintf("mean of %d runs", c.Runs)
		if c.Runs == 1 {
			l.StepStyle, l.Width, name = plotter.PostStep, 0.7, "one run"
		}
		if named {
			name = c.title()
		}
		p.label(name, l)
	}
	for i, c := range group {
		c.exact.draw(p)
		if from := c.lastIntervention(); !math.IsNaN(c.Phi) && from < end && (i == 0 || c.Phi != group[i-1].Phi) {
			p.label("φ", p.line(plotter.XYs{{X: from, Y: c.Phi}, {X: end, Y: c.Phi}}, theoryStyle))
		}
	}
	for _, t := range group[0].About.InterventionTimes() {
		if t > 0 && t <= end {
			mark := marker{t, draw.LineStyle{Color: grey, Width: 0.8, Dashes: []vg.Length{1, 2}}}
			p.Add(mark)
			p.label("intervention", &plotter.Line{LineStyle: mark.style})
		}
	}
	pad(&p.Y, 0, 0.02)
}

func (c *scenario) plotEnd() float64 { return min(cmp.Or(c.About.PlotUntil, math.Inf(1)), c.Until) }

func (c *scenario) lastIntervention() float64 {
	return slices.Max(append(c.About.InterventionTimes(), 0))
}

// marker is a vertical line across a panel, whatever its range turns out to be.
type marker struct {
	x     float64
	style draw.LineStyle
}

func (m marker) Plot(c draw.Canvas, p *plot.Plot) {
	x := c.X(p.X.Norm(m.x))
	c.StrokeLine2(m.style, x, c.Min.Y, x, c.Max.Y)
}
