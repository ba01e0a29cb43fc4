package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// result words what a scenario's mean is of.
func result(all []*scenario) (label, caption string) {
	const bars = ", as a mean across runs with a bar of two standard errors on each side."
	if allEndAtConsensus(all) {
		return "Time to consensus", "The time to consensus" + bars + " A scenario in which some runs reach none is left out."
	}
	return "Mean of N1", "The time average of N1 over the window" + bars
}

func resultFigures(all []*scenario) []figure {
	all = slices.DeleteFunc(slices.Clone(all), func(c *scenario) bool { return math.IsNaN(c.mean) })
	if len(all) < 2 {
		return nil
	}
	// The horizontal axis goes to the numeric path with the most values.
	axis, most := "", 1
	for _, path := range all[0].About.Swept {
		values := len(groupBy(all, func(c *scenario) string { return plain(c.Swept[path]) }))
		if values >= max(most, 2) && !slices.ContainsFunc(all, func(c *scenario) bool { return math.IsNaN(number(c.Swept[path])) }) {
			axis, most = path, values
		}
	}
	if axis == "" {
		return []figure{meansFigure(all)}
	}
	return []figure{sweepFigure(all, axis)}
}

func sweepFigure(all []*scenario, axis string) figure {
	label, caption := result(all)
	if !allEndAtConsensus(all) {
		caption += " Lines show φ, where the theorem holds."
	}
	f := figure{name: "sweep", title: "The result against " + axis, caption: caption}
	groups, seriesPath := [][]*scenario{all}, ""
	if others := slices.DeleteFunc(slices.Clone(all[0].About.Swept), func(path string) bool { return path == axis }); len(others) > 0 &&
		len(groupBy(all, func(c *scenario) string { return c.title(axis) })) > mostSeries {
		seriesPath = others[len(others)-1]
		groups = groupBy(all, func(c *scenario) string { return c.title(axis, seriesPath) })
	}
	var panelsOfSeries [][][]*scenario
	for _, group := range groups {
		panelsOfSeries = slices.AppendSeq(panelsOfSeries, slices.Chunk(groupBy(group, func(c *scenario) string { return c.title(axis) }), mostSeries))
	}
	if len(panelsOfSeries) > mostPanels {
		f.caption += fmt.Sprintf(" Shown are %d of %d panels; the table has every scenario.", mostPanels, len(panelsOfSeries))
	}
	for _, series := range sampled(panelsOfSeries, mostPanels) {
		p := newPanel("", axis, label)
		for i, members := range series {
			name := cmp.Or(members[0].title(axis), "simulated")
			if seriesPath != "" {
				p.Title.Text, name = members[0].title(axis, seriesPath), members[0].setting(seriesPath)
			}
			drawSeries(p, i, name, members, func(c *scenario) float64 { return number(c.Swept[axis]) })
		}
		if slices.ContainsFunc(slices.Concat(series...), func(c *scenario) bool { return !math.IsNaN(c.Phi) }) {
			p.label("φ", &plotter.Line{LineStyle: draw.LineStyle{Color: grey, Width: 0.7}})
		}
		if p.X.Min > 0 && p.X.Max/p.X.Min >= 100 && len(series[0]) < 20 {
			p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		}
		f.panels = append(f.panels, p)
	}
	for i := 0; len(f.panels) > 1 && i < len(f.panels); i++ {
		f.panels[i].Title.Text = fmt.Sprintf("(%c) %s", 'a'+i, f.panels[i].Title.Text)
	}
	shareY(f.panels)
	return f
}

func drawSeries(p *panel, i int, name string, members []*scenario, x func(*scenario) float64) {
	members = slices.SortedFunc(slices.Values(members), func(a, b *scenario) int { return cmp.Compare(x(a), x(b)) })
	var means, phis plotter.XYs
	for _, c := range members {
		p.bar(i, x(c), c.mean, 2*c.stderr)
		means = append(means, plotter.XY{X: x(c), Y: c.mean})
		if !math.IsNaN(c.Phi) {
			phis = append(phis, plotter.XY{X: x(c), Y: c.Phi})
		}
	}
	p.line(phis, draw.LineStyle{Color: colours[i], Width: 0.7})
	p.label(name, p.points(i, means))
}

// meansFigure lists the scenarios down the page, by name as long as the names can be read.
func meansFigure(all []*scenario) figure {
	const mostNamed = 50
	label, caption := result(all)
	p := newPanel("", label, "Scenario")
	var means, phis plotter.XYs
	var names plot.ConstantTicks
	for i, c := range all {
		y := -float64(i)
		if c.stderr > 0 {
			p.line(plotter.XYs{{X: c.mean - 2*c.stderr, Y: y}, {X: c.mean + 2*c.stderr, Y: y}}, draw.LineStyle{Color: colours[0], Width: 0.7})
		}
		means = append(means, plotter.XY{X: c.mean, Y: y})
		if !math.IsNaN(c.Phi) {
			phis = append(phis, plotter.XY{X: c.Phi, Y: y})
		}
		if i%((len(all)-1)/mostNamed+1) == 0 {
			names = append(names, plot.Tick{Value: y, Label: fitted(p.Y.Tick.Label, cmp.Or(c.title(), c.Name), 2.2*vg.Inch)})
		}
	}
	p.label("simulated", p.points(0, means))
	if phis != nil {
		crosses := p.points(0, phis)
		crosses.Shape, crosses.Color = draw.CrossGlyph{}, color.Black
		p.label("φ", crosses)
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = names, p.Y.Min-0.5, 0.5
	pad(&p.X, 0.05, 0.05)
	height := vg.Length(70 + 13*len(names))
	return figure{name: "means", title: "The result of each scenario", caption: caption, panels: []*panel{p}, height: height}
}
