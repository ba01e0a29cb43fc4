package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// measure is a figure that each scenario comes to.
type measure struct {
	label  string
	of     func(*scenario) estimate // NaN where a scenario lacks it
	theory func(*scenario) float64  // likewise; may be nil
}

// topic is some measures that are drawn together.
type topic struct {
	name, title, caption string
	measures             []measure
}

// usesWindow reports whether its measures are averages over the window, and not those of the runs' ends.
func (t topic) usesWindow(all []*scenario) bool {
	return !allEndAtConsensus(all) && !areAboutTheEnd(all) && t.name != "fragments" && t.name != outcomeTopic.name
}

const withInterval = ", as a mean across runs with its 95% confidence interval."

func named(label, name string) measure {
	return measure{label: label, of: func(c *scenario) estimate {
		if e, has := c.measures[name]; has {
			return e
		}
		return estimate{y: math.NaN()}
	}}
}

// topicsOf returns what may be said of the scenarios' results. The first is the main one, whose figures have plain names.
func topicsOf(all []*scenario) []topic {
	if areContinuous(all) {
		return []topic{outcomeTopic}
	}
	u, window := unitOf(all), " "+describeWindow(all)
	first := topic{title: "The mean of " + u.symbol(), caption: "The time average of " + u.symbol() + withInterval + window}
	first.measures = []measure{{
		label: "Mean of " + u.symbol(),
		of: func(c *scenario) estimate {
			return estimate{y: c.mean * u.of(c), half: confidence * c.stderr * u.of(c)}
		},
		theory: func(c *scenario) float64 { return c.Phi * u.of(c) },
	}}
	if areAboutTheEnd(all) {
		first.title = u.symbol() + " at the end"
		first.caption = first.title + withInterval
		first.measures[0].theory = nil
	}
	if allEndAtConsensus(all) {
		first.title = "The time to consensus"
		first.caption = first.title + withInterval + " A scenario in which some runs reach none is left out."
		meanTime := func(c *scenario) estimate { return estimate{y: c.mean, half: confidence * c.stderr} }
		first.measures = []measure{{label: "Time to consensus", of: meanTime}}
	}
	return []topic{
		first,
		{
			name: "magnetisation", title: "The magnetisation",
			caption: "With m = 2 N1 / n − 1: the mean of |m|, the susceptibility and the Binder cumulant, " +
				"with their 95% confidence intervals." + window,
			measures: []measure{named("Mean of |m|", "abs_m"), named("Susceptibility", "susceptibility"), named("Binder cumulant", "binder")},
		},
		{
			name: "fragments", title: "How far the network splits",
			caption:  "The share of the nodes in the network's largest part at the end of each run that kept its events" + withInterval,
			measures: []measure{named("Share in the largest part", "largest_share")},
		},
	}
}

func resultFigures(all []*scenario) (figures []figure) {
	_, hasMagnetisation := all[0].measures["abs_m"] // then a map of the mean would show only which side has happened to win
	for _, t := range topicsOf(all) {
		having := those(all, func(c *scenario) bool { return !math.IsNaN(t.measures[0].of(c).y) })
		if len(having) < 2 {
			continue
		}
		if parameters := parametersOf(having); parameters != nil {
			figures = append(figures, t.designFigure(having, parameters))
			continue
		}
		axes := numericPaths(having)
		if len(axes) == 0 {
			figures = append(figures, t.listFigure(having))
			continue
		}
		figures = append(figures, t.sweepFigure(having, axes[0]))
		if len(axes) > 1 && valuesAt(having, axes[1]) >= 3 && (t.name != "" || !hasMagnetisation) {
			figures = append(figures, t.mapFigure(having, axes[0], axes[1]))
		}
	}
	return figures
}

func valuesAt(all []*scenario, path string) int {
	return len(groupBy(all, func(c *scenario) string { return plain(c.Swept[path]) }))
}

// numericPaths returns the swept paths that can be an axis, the one with the most values first.
func numericPaths(all []*scenario) []string {
	paths := slices.DeleteFunc(slices.Clone(all[0].About.Swept), func(path string) bool {
		return valuesAt(all, path) < 2 || !every(all, func(c *scenario) bool { return !math.IsNaN(number(c.Swept[path])) })
	})
	slices.Reverse(paths)
	slices.SortStableFunc(paths, func(a, b string) int { return valuesAt(all, b) - valuesAt(all, a) })
	return paths
}

// sweepFigure has a line for each of the other settings. If those are many, the last swept path gives the lines and the rest panels.
func (t topic) sweepFigure(all []*scenario, axis string) figure {
	f := figure{name: cmp.Or(t.name, "sweep"), title: t.title + " against " + axis, caption: t.caption}
	groups, linePath := [][]*scenario{all}, ""
	others := slices.DeleteFunc(slices.Clone(all[0].About.Swept), func(path string) bool { return path == axis })
	if len(others) > 0 && len(groupBy(all, func(c *scenario) string { return c.title(axis) })) > mostSeries {
		linePath = others[len(others)-1]
		groups = groupBy(all, func(c *scenario) string { return c.title(axis, linePath) })
	}
	var linesOfPanels [][][]*scenario
	for _, group := range groups {
		lines := groupBy(group, func(c *scenario) string { return c.title(axis) })
		linesOfPanels = slices.AppendSeq(linesOfPanels, slices.Chunk(lines, 2*mostSeries))
	}
	room := mostPanels / len(t.measures)
	if len(linesOfPanels) > room {
		f.caption += fmt.Sprintf(" Shown are %d of %d settings; the table has every scenario.", room, len(linesOfPanels))
	}

	for _, lines := range sampled(linesOfPanels, room) {
		for _, m := range t.measures {
			f.panels = append(f.panels, m.sweepPanel(lines, axis, linePath))
		}
	}
	if len(t.measures) == 1 {
		shareY(f.panels)
	}
	return f
}

func (m measure) sweepPanel(lines [][]*scenario, axis, linePath string) *panel {
	p := newPanel("", lines[0][0].nameOf(axis), m.label)
	var exact plotter.XYs
	for i, members := range lines {
		s := series{name: cmp.Or(members[0].title(axis), "simulated")}
		if linePath != "" {
			p.Title.Text, s.name = plainText(members[0].title(axis, linePath)), members[0].setting(linePath)
		}
		for _, c := range members {
			e := m.of(c)
			e.x = number(c.Swept[axis])
			s.values = append(s.values, e)
			if m.theory != nil && !math.IsNaN(m.theory(c)) {
				exact = append(exact, plotter.XY{X: e.x, Y: m.theory(c)})
			}
		}
		p.drawSeries(s, styleAmong(i, len(lines)))
	}
	p.markPhi(exact)
	pad(&p.Y, 0.03, 0.01)
	if p.X.Min > 0 && p.X.Max/p.X.Min >= 100 && len(lines[0]) < 20 {
		useLog(&p.X)
	}
	return p
}

func (p *panel) markPhi(places plotter.XYs) {
	crosses := p.points(0, places)
	crosses.Shape, crosses.Color, crosses.Radius = draw.CrossGlyph{}, color.Black, 2.3
	p.label("φ", crosses)
}

// mapFigure draws the topic's first measure over two swept values.
func (t topic) mapFigure(all []*scenario, across, up string) figure {
	m, groups := t.measures[0], groupBy(all, func(c *scenario) string { return c.title(across, up) })
	f := figure{name: strings.TrimPrefix(t.name+"_map", "_"), title: fmt.Sprintf("%s over %s and %s", t.title, across, up)}
	f.caption = m.label + " in each scenario."
	if t.usesWindow(all) {
		f.caption += " " + describeWindow(all)
	}
	var cells [][]cell
	for _, group := range sampled(groups, mostPanels) {
		var own []cell
		for _, c := range group {
			own = append(own, cell{number(c.Swept[across]), number(c.Swept[up]), m.of(c).y})
		}
		cells = append(cells, own)
		f.panels = append(f.panels, newPanel(group[0].title(across, up), all[0].nameOf(across), all[0].nameOf(up)))
	}
	if len(groups) > mostPanels {
		f.caption += fmt.Sprintf(" Shown are %d of %d maps.", mostPanels, len(groups))
	}
	drawMaps(f.panels, cells, m.label)
	f.columns = min(len(f.panels), 2)
	return f
}

// listFigure lists the scenarios down the page with the topic's first measure, by name as long as the names can be read.
func (t topic) listFigure(all []*scenario) figure {
	const mostNamed = 50
	m := t.measures[0]
	p := newPanel("", m.label, "")
	var means, exact plotter.XYs
	var titles []string
	for i, c := range slices.Backward(all) {
		e, y := m.of(c), float64(len(all)-1-i)
		if e.half > 0 {
			p.line(plotter.XYs{{X: e.y - e.half, Y: y}, {X: e.y + e.half, Y: y}}, draw.LineStyle{Color: colours[0], Width: 0.7})
		}
		means = append(means, plotter.XY{X: e.y, Y: y})
		if m.theory != nil && !math.IsNaN(m.theory(c)) {
			exact = append(exact, plotter.XY{X: m.theory(c), Y: y})
		}
		titles = append(titles, plainText(cmp.Or(c.title(), c.Name)))
	}
	p.label("simulated", p.points(0, means))
	p.markPhi(exact)

	names := namedTicks(shortened(p.Y.Tick.Label, titles, 1.6*vg.Inch), mostNamed)
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = names, -0.5, float64(len(all))-0.5
	p.X.Tick.Marker = ticks{most: 4.5}
	pad(&p.X, 0.05, 0.05)
	f := figure{name: cmp.Or(t.name, "means"), title: t.title + " in each scenario", caption: t.caption, panels: []*panel{p}}
	if len(t.measures) > 1 {
		f.caption = m.label + withInterval
	}
	if len(t.measures) > 1 && t.usesWindow(all) {
		f.caption += " " + describeWindow(all)
	}
	f.height = vg.Length(55 + 13*len(names))
	return f
}
