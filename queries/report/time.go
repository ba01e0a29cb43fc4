package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/zealot-sim/zealot/engine/theory"
)

var familyNames = map[string]string{
	"complete": "Complete", "erdos_renyi": "Erdős–Rényi", "watts_strogatz": "Watts–Strogatz", "barabasi_albert": "Barabási–Albert",
	"lattice": "Lattice", "stochastic_block": "Stochastic block", "file": "From a file",
}

// panels groups the scenarios by graph family where that is what tells them apart. Otherwise each gets a panel, and of
// many an even sample is shown.
func panels(all []*scenario) (groups [][]*scenario) {
	families := groupBy(all, func(c *scenario) string { return c.About.Family })
	alike := !slices.ContainsFunc(all, func(c *scenario) bool { return c.N != all[0].N || c.Until != all[0].Until || c.Runs == 1 })
	if alike && len(families) > 1 && len(families) < len(all) && !slices.ContainsFunc(families, func(g []*scenario) bool { return len(g) > mostSeries }) {
		return families
	}
	for _, c := range sampled(all, mostPanels) {
		groups = append(groups, []*scenario{c})
	}
	return groups
}

func groupBy(all []*scenario, key func(*scenario) string) (groups [][]*scenario) {
	index := map[string]int{}
	for _, c := range all {
		if _, known := index[key(c)]; !known {
			index[key(c)], groups = len(groups), append(groups, nil)
		}
		groups[index[key(c)]] = append(groups[index[key(c)]], c)
	}
	return groups
}

// sampled returns at most so many items, evenly spread, with the first and the last.
func sampled[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	sample := make([]T, most)
	for i := range sample {
		sample[i] = items[i*(len(items)-1)/(most-1)]
	}
	return sample
}

// setting words a swept value by the last step of its path.
func (c *scenario) setting(path string) string {
	return fmt.Sprintf("%s %s", path[strings.LastIndex(path, ".")+1:], plain(c.Swept[path]))
}

func plain(v any) string {
	if x, ok := v.(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return fmt.Sprint(int64(x))
	}
	return strings.ReplaceAll(fmt.Sprint(v), "map[", "[")
}

// title names a scenario by its base and the swept values, apart from those left out.
func (c *scenario) title(without ...string) string {
	var parts []string
	if c.About.Base != "default" {
		parts = append(parts, c.About.Base)
	}
	for _, path := range c.About.Swept {
		if !slices.Contains(without, path) {
			parts = append(parts, c.setting(path))
		}
	}
	return strings.Join(parts, ", ")
}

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

func inset(group []*scenario) *panel {
	p := newPanel("", "N1", "Probability")
	drawLaws(p, group, true)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(7), sans(6.5), 0
		axis.Padding, axis.Tick.Length, axis.Tick.Marker = 0, 2, ticks{most: 4.5}
	}
	p.BackgroundColor = color.Transparent
	return p
}

func drawTrajectories(p *panel, group []*scenario, named bool) {
	const mostPoints = 700
	var lines []plotter.XYs
	end := min(cmp.Or(group[0].About.PlotUntil, math.Inf(1)), group[0].Until)
	for i, c := range group {
		rows := slices.DeleteFunc(slices.Clone(c.trajectory), func(row [3]float64) bool { return row[0] > end })
		var mean, upper, lower plotter.XYs
		for j, row := range rows {
			if c.Runs == 1 || j%(len(rows)/mostPoints+1) == 0 || j == len(rows)-1 {
				mean = append(mean, plotter.XY{X: row[0], Y: row[1]})
				upper, lower = append(upper, plotter.XY{X: row[0], Y: min(row[1]+row[2], float64(c.N))}), append(lower, plotter.XY{X: row[0], Y: max(row[1]-row[2], 0)})
			}
		}
		if lines = append(lines, mean); c.Runs > 1 && len(mean) > 1 {
			slices.Reverse(lower)
			tint := colours[i]
			tint.A = uint8(25 + 25/len(group))
			band := &plotter.Polygon{XYs: []plotter.XYs{append(upper, lower...)}, Color: tint, LineStyle: draw.LineStyle{Color: color.Transparent}}
			if p.Add(band); !named {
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
		if from := c.lastIntervention(); !math.IsNaN(c.Phi) && from < end && (i == 0 || c.Phi != group[i-1].Phi) {
			p.label("φ", p.line(plotter.XYs{{X: from, Y: c.Phi}, {X: end, Y: c.Phi}}, theoryStyle))
		}
	}
	for _, in := range group[0].About.Interventions {
		if in.At > 0 && in.At <= end {
			mark := marker{in.At, draw.LineStyle{Color: grey, Width: 0.8, Dashes: []vg.Length{1, 2}}}
			p.Add(mark)
			p.label("intervention", &plotter.Line{LineStyle: mark.style})
		}
	}
	pad(&p.Y, 0, 0.02)
}

func (c *scenario) lastIntervention() float64 {
	if n := len(c.About.Interventions); n > 0 {
		return c.About.Interventions[n-1].At
	}
	return 0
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

// exactLaw reports whether the beta-binomial law is that of the window.
func (c *scenario) exactLaw() bool {
	return c.About.Family == "complete" && c.Z0 > 0 && c.Z1 > 0 && c.About.Opinions == 2 && !math.IsNaN(c.Phi) && c.lastIntervention() <= c.Window[0]
}

// drawLaws merges neighbouring values where they are too many to tell apart, and then shows their mean probability.
func drawLaws(p *panel, group []*scenario, named bool) {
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
		l, name := p.line(steps, seriesStyle(i)), c.title()
		if !named {
			l.StepStyle, l.Width, l.FillColor, name = plotter.MidStep, 0.7, color.NRGBA{0, 114, 178, 70}, "simulated"
		}
		if p.label(name, l); c.exactLaw() {
			var exact plotter.XYs // also where the runs never went, but should have
			for n1 := c.Z1; n1 <= c.N-c.Z0; n1 += int(width) {
				if x, y := float64(n1), theory.CompleteLaw(c.N, c.Z0, c.Z1, n1); y*width > 1e-3 || (x >= low && x <= high) {
					exact = append(exact, plotter.XY{X: x, Y: y})
				}
			}
			dots := p.points(0, exact)
			dots.Color, dots.Radius = color.Black, 1
			p.label("exact law", dots)
		}
	}
	p.X.Tick.Marker, p.Y.Min = ticks{most: 6, whole: true}, 0
	p.X.Max = max(p.X.Max, p.X.Min+6)
	pad(&p.Y, 0, 0.03)
}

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
