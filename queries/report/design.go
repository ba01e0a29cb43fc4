package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
)

// parametersOf returns the paths of the design. Many explicit scenarios that differ by numbers are a design too. It returns nil
// for any other study.
func parametersOf(all []*scenario) []string {
	paths := all[0].designPaths()
	if len(groupBy(all, func(c *scenario) string { return c.About.Base })) > 2*mostSeries {
		paths = slices.Concat(paths, all[0].About.Varied)
	}

	var varying []string
	for _, path := range paths {
		if valuesAt(all, path) > 1 && every(all, func(c *scenario) bool { return c.Swept[path] != nil }) {
			varying = append(varying, path)
		}
	}
	return varying
}

// designFigure has a panel for each parameter, with a point for each scenario. No line joins them, as the others vary too.
func (t topic) designFigure(all []*scenario, parameters []string) figure {
	m := t.measures[0]
	f := figure{name: cmp.Or(t.name, "design"), title: t.title + " against each parameter"}
	f.caption = m.label + " in each scenario, as a mean across its runs."
	if len(all) <= mostMarked {
		f.caption = m.label + " in each scenario" + withInterval
	}
	if t.usesWindow(all) {
		f.caption += " " + describeWindow(all)
	}
	if len(parameters) > mostPanels {
		f.caption += fmt.Sprintf(" Shown are the first %d of %d parameters.", mostPanels, len(parameters))
	}

	settings := groupBy(all, func(c *scenario) string { return c.title(parameters...) })
	if len(settings) > mostSeries {
		settings = [][]*scenario{all}
	}
	for _, path := range parameters[:min(len(parameters), mostPanels)] {
		f.panels = append(f.panels, m.designPanel(settings, path, parameters))
	}
	shareY(f.panels)
	return f
}

// designPanel gives each of the other settings its own marks.
func (m measure) designPanel(settings [][]*scenario, path string, parameters []string) *panel {
	const mostDrawn = 2000 // of one setting; more could not be told apart
	all := slices.Concat(settings...)
	p := newPanel("", all[0].nameOf(path), m.label)
	placeOf := p.placeValues(all, path)

	for i, members := range settings {
		var points plotter.XYs
		for _, c := range sampled(members, mostDrawn) {
			e, x := m.of(c), placeOf(c)
			points = append(points, plotter.XY{X: x, Y: e.y})
			if len(all) <= mostMarked {
				p.bar(i, x, e.y, e.half)
			}
		}
		marks := p.points(i, points)
		if len(settings) > 1 {
			p.label(members[0].title(parameters...), marks)
		}
	}
	pad(&p.X, 0.04, 0.04)
	pad(&p.Y, 0.03, 0)
	return p
}

// placeValues returns where a scenario lies on the horizontal axis. Values that are no numbers get a named place each.
func (p *panel) placeValues(all []*scenario, path string) func(*scenario) float64 {
	if every(all, func(c *scenario) bool { return !math.IsNaN(number(c.Swept[path])) }) {
		return func(c *scenario) float64 { return number(c.Swept[path]) }
	}

	places := map[string]float64{}
	var names []string
	for i, group := range groupBy(all, func(c *scenario) string { return plain(c.Swept[path]) }) {
		name := plain(group[0].Swept[path])
		places[name] = float64(i)
		names = append(names, plainText(name))
	}
	const mostNamed, nameWidth = 4, 40
	p.X.Tick.Marker = namedTicks(shortened(p.X.Tick.Label, names, nameWidth), mostNamed)
	p.X.Min, p.X.Max = -0.5, float64(len(names))-0.5
	return func(c *scenario) float64 { return places[plain(c.Swept[path])] }
}
