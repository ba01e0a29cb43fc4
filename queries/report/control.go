package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/engine/theory"
)

// goal returns the control problem that a scenario poses, if it poses just one and the theorem holds.
func (c *scenario) goal() (g theory.Goal, ok bool) {
	if len(c.About.Interventions) != 1 || c.About.Opinions != 2 || math.IsNaN(c.Phi) {
		return g, false
	}
	in := c.About.Interventions[0]
	if in.Opinion != nil || in.Stubbornness != nil || in.Until > 0 {
		return g, false
	}
	g = theory.Goal{
		N: c.N, Z0: c.Z0 - in.Radicalised, Z1: c.Z1 - in.Count,
		Target: in.Target, Backfire: in.Backfire, Add: in.Mode == "add", Max: in.Max,
	}
	if g.Add {
		g.N -= in.Count
	}
	return g, in.Target > 0
}

// controlFigures draws the paper's Figures 3 and 4 for scenarios that differ in z0, target and backfire alone.
func controlFigures(all []*scenario) []figure {
	by := func(scenarios []*scenario, key func(theory.Goal) any) [][]*scenario {
		return groupBy(scenarios, func(c *scenario) string { g, _ := c.goal(); return fmt.Sprint(key(g)) })
	}
	rest := func(g theory.Goal) any {
		if g.Max != nil {
			return []any{g.N, g.Z1, g.Add, *g.Max}
		}
		return []any{g.N, g.Z1, g.Add}
	}
	if slices.ContainsFunc(all, func(c *scenario) bool { _, ok := c.goal(); return !ok }) || len(by(all, rest)) > 1 ||
		len(by(all, func(g theory.Goal) any { return g.Z0 })) < 2 {
		return nil
	}
	best := figure{name: "control_zealots", title: "How many zealots the target takes",
		caption: "Lines: the real-valued optimum of the paper's formula. Points: the plan in whole people, which was simulated."}
	miss := figure{name: "control_distance", title: "How close that comes to the target",
		caption: "Lines: the formula. Points: the simulated share, with its 95% confidence interval. " +
			"A point also differs from its line because people are whole. " + describeWindow(all)}
	for _, group := range sampled(by(all, func(g theory.Goal) any { return g.Target }), mostPanels) {
		first, _ := group[0].goal()
		title := fmt.Sprintf("target = %g", first.Target)
		zealots := newPanel(title, "z0, zealots of opinion 0", "Best z1, new zealots")
		distance := newPanel(title, "z0, zealots of opinion 0", "|Share reached − target|")
		for series, members := range sampled(by(group, func(g theory.Goal) any { return g.Backfire }), mostSeries) {
			drawControl(zealots, distance, series, members)
		}
		zealots.X.Min, zealots.Y.Min, zealots.X.Max = 0, 0, float64(first.N)
		distance.X.Min, distance.Y.Min, distance.X.Max = 0, 0, float64(first.N)
		best.panels, miss.panels = append(best.panels, zealots), append(miss.panels, distance)
	}
	shareY(best.panels)
	shareY(miss.panels)
	return []figure{best, miss}
}

func drawControl(zealots, distance *panel, series int, members []*scenario) {
	g, _ := members[0].goal()
	var bestLine, missLine, bestPoints, missPoints plotter.XYs
	for g.Z0 = 1; g.Z0 < g.N-g.Z1; g.Z0 += g.N/500 + 1 {
		plan := theory.Control(g)
		bestLine = append(bestLine, plotter.XY{X: float64(g.Z0), Y: plan.Z1Real})
		missLine = append(missLine, plotter.XY{X: float64(g.Z0), Y: math.Abs(plan.ReachedReal - g.Target)})
	}
	for _, c := range members {
		own, _ := c.goal()
		x, off := float64(own.Z0), math.Abs(c.mean/float64(c.N)-g.Target)
		bestPoints = append(bestPoints, plotter.XY{X: x, Y: float64(c.About.Interventions[0].Count)})
		missPoints = append(missPoints, plotter.XY{X: x, Y: off})
		distance.bar(series, x, off, confidence*c.stderr/float64(c.N))
	}
	name := fmt.Sprintf("backfire = %g", g.Backfire)
	zealots.label(name, zealots.line(bestLine, seriesStyle(series)), zealots.points(series, bestPoints))
	distance.label(name, distance.line(missLine, seriesStyle(series)), distance.points(series, missPoints))
}
