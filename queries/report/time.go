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

const timeLabel = "Time t"

// unit says how N1 is drawn: as it is, or as a share where the scenarios differ in size.
type unit struct{ asShare bool }

func unitOf(all []*scenario) unit {
	return unit{asShare: !every(all, func(c *scenario) bool { return c.N == all[0].N })}
}

// of returns what a scenario's N1 is multiplied by.
func (u unit) of(c *scenario) float64 {
	if u.asShare {
		return 1 / float64(c.N)
	}
	return 1
}

func (u unit) symbol() string {
	if u.asShare {
		return "N1 / n"
	}
	return "N1"
}

func (u unit) label() string {
	if u.asShare {
		return "Share with opinion 1"
	}
	return "Nodes with opinion 1"
}

func scaled(points plotter.XYs, factor float64) (out plotter.XYs) {
	for _, p := range points {
		out = append(out, plotter.XY{X: p.X, Y: p.Y * factor})
	}
	return out
}

func trajectoryFigure(a arrangement) figure {
	shown := a.shown()
	u := unitOf(shown)
	f := figure{name: "trajectory", title: "N1 over time", columns: a.columns}
	f.caption = fmt.Sprintf("The mean of %s across runs, in a band of one standard deviation.", u.symbol())
	if every(shown, func(c *scenario) bool { return c.Runs == 1 }) {
		f.caption = u.symbol() + " in a single run."
	}
	for _, group := range a.groups {
		p := newPanel(a.title(group), timeLabel, u.label())
		drawTrajectories(p, group, u, a.byFamily)
		f.panels = append(f.panels, p)
	}
	shareY(f.panels)
	if allEndAtConsensus(shown) {
		f.caption += " A run that has ended keeps its last value."
	} else if !areAboutTheEnd(shown) {
		f.caption += " " + describeWindow(shown)
	}
	f.caption += a.remark() + approximationNotes(shown)
	return f
}

// thinned returns a curve up to its scenario's last plotted time, with no more points than can be seen.
func thinned[T any](c *scenario, curve []T, timeOf func(T) float64) []T {
	const mostPoints = 700
	end, _ := slices.BinarySearchFunc(curve, math.Nextafter(c.plotEnd(), math.Inf(1)), func(point T, t float64) int {
		return cmp.Compare(timeOf(point), t)
	})
	if c.Runs == 1 {
		return curve[:end]
	}
	return sampled(curve[:end], mostPoints)
}

func drawTrajectories(p *panel, group []*scenario, u unit, named bool) {
	var lines []plotter.XYs
	for i, c := range group {
		var mean, upper, lower plotter.XYs
		for _, row := range thinned(c, c.trajectory, func(row [3]float64) float64 { return row[0] }) {
			mean = append(mean, plotter.XY{X: row[0], Y: row[1]})
			upper = append(upper, plotter.XY{X: row[0], Y: min(row[1]+row[2], float64(c.N))})
			lower = append(lower, plotter.XY{X: row[0], Y: max(row[1]-row[2], 0)})
		}
		lines = append(lines, scaled(mean, u.of(c)))
		if c.Runs > 1 && len(mean) > 1 {
			band := p.tint(colours[i], uint8(25+25/len(group)), scaled(lower, u.of(c)), scaled(upper, u.of(c)))
			if !named && !slices.Equal(lower, upper) {
				p.label("± 1 SD", band)
			}
		}
	}
	for i, c := range group {
		l, name := p.line(lines[i], seriesStyle(i)), fmt.Sprintf("mean of %d runs", c.Runs)
		if c.Runs == 1 && l != nil {
			l.StepStyle, l.Width, name = plotter.PostStep, 0.7, "one run"
		}
		if named {
			name = c.title()
		}
		p.label(name, l)
	}
	for i, c := range group {
		c.exact.draw(p, u.of(c))
		c.drawApproximations(p, func(a approximation) plotter.XYs { return a.meanN1 }, u.of(c))
		if i == 0 || c.Phi != group[i-1].Phi {
			c.drawPhi(p, u)
		}
	}
	markInterventions(p, group)
	pad(&p.Y, 0, 0.02)
}

func (c *scenario) drawPhi(p *panel, u unit) {
	if from, end := c.lastIntervention(), c.plotEnd(); !math.IsNaN(c.Phi) && from < end {
		p.label("φ", p.line(scaled(plotter.XYs{{X: from, Y: c.Phi}, {X: end, Y: c.Phi}}, u.of(c)), theoryStyle))
	}
}

// markInterventions marks where each begins, and where a campaign ends.
func markInterventions(p *panel, group []*scenario) {
	marked := map[marker]bool{}
	mark := func(m marker, label string) {
		if !marked[m] && m.x <= p.X.Max {
			marked[m] = true
			p.Add(m)
			p.label(label, &plotter.Line{LineStyle: m.style()})
		}
	}
	for _, c := range group {
		for _, in := range c.About.Interventions {
			mark(marker{x: in.At}, "intervention")
			if in.Until > 0 {
				mark(marker{x: in.Until, isEnd: true}, "its end")
			}
		}
	}
}

// comparisonFigures overlays a few scenarios, so that it shows whether they differ.
func comparisonFigures(all []*scenario) []figure {
	if len(all) < 2 || len(all) > mostSeries || !every(all, func(c *scenario) bool { return c.Runs > 1 && c.trajectory != nil }) {
		return nil
	}
	u := unitOf(all)
	p := newPanel("", timeLabel, u.label())
	for i, c := range all {
		s := series{name: cmp.Or(c.title(), c.Name)}
		for _, row := range thinned(c, c.trajectory, func(row [3]float64) float64 { return row[0] }) {
			s.values = append(s.values, estimate{row[0], row[1] * u.of(c), confidence * row[2] * u.of(c) / math.Sqrt(float64(c.Runs))})
		}
		p.drawSeries(s, styleAmong(i, len(all)))
	}
	markInterventions(p, all)
	pad(&p.Y, 0.03, 0.03)
	caption := fmt.Sprintf("The mean of %s across runs, with its 95%% confidence interval at each time.", u.symbol())
	return []figure{{name: "comparison", title: "The scenarios side by side", caption: caption, panels: []*panel{p}}}
}

func (c *scenario) plotEnd() float64 { return min(cmp.Or(c.About.PlotUntil, math.Inf(1)), c.Until) }

func (c *scenario) lastIntervention() float64 {
	return slices.Max(append(c.About.InterventionTimes(), 0))
}

// marker is a vertical line across a panel, whatever its range turns out to be.
type marker struct {
	x     float64
	isEnd bool
}

func (m marker) style() draw.LineStyle {
	if m.isEnd {
		return draw.LineStyle{Color: grey, Width: 0.6, Dashes: []vg.Length{4, 2, 1, 2}}
	}
	return draw.LineStyle{Color: grey, Width: 0.9, Dashes: []vg.Length{1, 2}}
}

func (m marker) Plot(c draw.Canvas, p *plot.Plot) {
	x := c.X(p.X.Norm(m.x))
	c.StrokeLine2(m.style(), x, c.Min.Y, x, c.Max.Y)
}
