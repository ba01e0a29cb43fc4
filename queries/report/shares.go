package report

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/internal/runs/family"
)

// curveFigures draws what was found beside N1: the shares of many opinions, the camps, the active links, and the runs
// that have yet to agree.
func curveFigures(a arrangement, campsBy string) []figure {
	byOpinion := func(i, _ int) style {
		s := styleAmong(i, 1)
		s.Color = family.Discrete.Colour(float64(i))
		return s
	}
	alone := func(values []estimate) []series {
		if values == nil {
			return nil
		}
		return []series{{values: values}}
	}
	campsCaption := "The share that holds opinion 1, among the nodes of each " + campsBy
	return slices.Concat(
		a.curves(figure{name: "shares", title: "The opinions' shares", caption: "The share of the nodes that hold each opinion"},
			"Share of the nodes", func(c *scenario) []series { return c.shares }, byOpinion),
		a.curves(figure{name: "camps", title: "Opinion 1 in each camp", caption: campsCaption},
			"Share with opinion 1", func(c *scenario) []series { return c.camps }, styleAmong),
		a.curves(figure{name: "active_links", title: "Active links", caption: "The share of the edges' weight whose ends disagree"},
			"Active links", func(c *scenario) []series { return alone(c.links) }, styleAmong),
		a.curves(figure{name: "undecided", title: "How long the runs take", caption: "Whether a run is still without a consensus"},
			"Runs without consensus", func(c *scenario) []series { return alone(c.undecided) }, styleAmong),
	)
}

// curves completes a figure with a panel for each scenario that has some series. It returns none if none has.
func (a arrangement) curves(f figure, label string, of func(*scenario) []series, styleOf func(i, count int) style) []figure {
	having := sampled(those(a.shown(), func(c *scenario) bool { return of(c) != nil }), mostPanels)
	if len(having) == 0 {
		return nil
	}
	for _, c := range having {
		p, all := newPanel(c.title(), timeLabel, label), of(c)
		for i, s := range all[:min(len(all), mostLines)] {
			s.values = thinned(c, s.values, func(e estimate) float64 { return e.x })
			p.drawSeries(s, styleOf(i, min(len(all), mostLines)))
		}
		if f.name == "active_links" {
			c.drawApproximations(p, func(a approximation) plotter.XYs { return a.activeLinks }, 1)
		}
		p.Y.Min = 0
		markInterventions(p, []*scenario{c})
		f.panels = append(f.panels, p)
	}
	shareY(f.panels)
	if len(having) == len(a.groups) {
		f.columns = a.columns
	}

	f.caption += ", as a mean across runs with its 95% confidence interval."
	if slices.ContainsFunc(having, func(c *scenario) bool { return len(of(c)) > mostLines }) {
		f.caption += fmt.Sprintf(" Only the first %d are drawn.", mostLines)
	}
	if slices.ContainsFunc(having, func(c *scenario) bool { return c.fromKeptRuns[f.name] }) {
		f.caption += " It comes from the runs that have kept their events."
	}
	f.caption += arrangement{groups: [][]*scenario{having}, total: a.total}.remark()
	return []figure{f}
}
