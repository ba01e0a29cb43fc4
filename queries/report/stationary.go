package report

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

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
	f.caption = "The share of the window that N1 spends at each value. "
	f.caption += describeWindow(shown)
	if every(shown, func(c *scenario) bool { return c.Runs == 1 }) {
		f.caption += " It comes from a single run, and so scatters widely about the exact law."
	}
	f.caption += a.remark()
	for _, group := range a.groups {
		width, label := binWidth(group), "Probability"
		if width > 1 {
			label = fmt.Sprintf("Probability per %d values", width)
		}
		p := newPanel(a.title(group), u.label(), label)
		drawLaws(p, group, u, width, a.byFamily)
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

// nodesAreAlike reports whether the graph is complete, and all its nodes ring at one rate.
func (c *scenario) nodesAreAlike() bool {
	return c.About.Family == "complete" && c.About.Activity == ""
}

// exactLaw reports whether the beta-binomial law is that of the window.
func (c *scenario) exactLaw() bool {
	return c.nodesAreAlike() && c.Z0 > 0 && c.Z1 > 0 && c.About.Opinions == 2 && !math.IsNaN(c.Phi) && c.lastIntervention() <= c.Window[0]
}

// binWidth returns how many values of N1 share a step. That is one, unless they are more than a page could show.
func binWidth(group []*scenario) int {
	const mostBins = 1000
	width := 1
	for _, c := range those(group, func(c *scenario) bool { return len(c.stationary) > 0 }) {
		low, high := c.visited()
		width = max(width, (high-low)/mostBins+1)
	}
	return width
}

// visited returns the lowest and the highest N1 within the window.
func (c *scenario) visited() (low, high int) {
	return int(c.stationary[0][0]), int(c.stationary[len(c.stationary)-1][0])
}

// bins adds up probabilities of N1, in steps of some width that begin at its multiples.
type bins struct {
	width int
	sums  map[int]float64
}

func (b bins) add(n1 int, probability float64) { b.sums[n1/b.width] += probability }

// point returns a step's middle, times a factor, with its probability.
func (b bins) point(bin int, factor float64) plotter.XY {
	return plotter.XY{X: (float64(bin*b.width) + float64(b.width-1)/2) * factor, Y: b.sums[bin]}
}

func (c *scenario) simulatedLaw(width int, factor float64) (steps plotter.XYs) {
	b := bins{width, map[int]float64{}}
	for _, row := range c.stationary {
		b.add(int(row[0]), row[1])
	}
	low, high := c.visited()
	for bin := low/width - 1; bin <= high/width+1; bin++ {
		steps = append(steps, b.point(bin, factor))
	}
	return steps
}

// betaBinomial returns the exact law where the runs went, and also where they never did but should have.
func (c *scenario) betaBinomial(width int, factor float64) (dots plotter.XYs) {
	const visible, mostDots = 1e-3, 120
	b := bins{width, map[int]float64{}}
	for n1 := c.Z1; n1 <= c.N-c.Z0; n1++ {
		if p := theory.CompleteLaw(c.N, c.Z0, c.Z1, n1); p > 0 {
			b.add(n1, p)
		}
	}
	low, high := c.visited()
	for _, bin := range slices.Sorted(maps.Keys(b.sums)) {
		if b.sums[bin] > visible || (bin >= low/width && bin <= high/width) {
			dots = append(dots, b.point(bin, factor))
		}
	}
	return sampled(dots, mostDots)
}

func drawLaws(p *panel, group []*scenario, u unit, width int, named bool) {
	for i, c := range group {
		if len(c.stationary) == 0 {
			continue
		}
		l, name := p.line(c.simulatedLaw(width, u.of(c)), seriesStyle(i)), c.title()
		if !named {
			l.StepStyle, l.Width, l.FillColor, name = plotter.MidStep, 0.7, color.NRGBA{0, 114, 178, 70}, "simulated"
		}
		p.label(name, l)
		if c.exactLaw() {
			dots := p.points(0, c.betaBinomial(width, u.of(c)))
			dots.Color, dots.Radius = color.Black, 1
			p.label("exact law", dots)
		}
	}
	p.X.Tick.Marker, p.Y.Min = ticks{most: 6, whole: !u.asShare}, 0
	p.X.Max = max(p.X.Max, p.X.Min+6*u.of(group[0]))
	pad(&p.Y, 0, 0.03)
}
