package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// baseline returns the name that the scenarios are compared against, or "" if a report has no such figure. In a paired study
// that is the first entry of scenarios or, if there is only one, the first combination of the sweep. The first row of a design is
// no baseline.
func (q *inquiry) baseline(all []*scenario) string {
	first := all[0]
	switch {
	case q.against != "" || !first.About.Paired || len(all) < 2:
		return q.against
	case first.About.Base != all[len(all)-1].About.Base:
		return first.About.Base
	case first.About.Design > 0:
		return ""
	}
	return first.Name
}

// effectFigures draws how far each scenario lies above its baseline: a few in one panel, and more in a panel each.
func (q *inquiry) effectFigures(all []*scenario) []figure {
	o := q.options
	o.Against = q.baseline(all)
	if o.Against == "" || q.err != nil {
		return nil
	}
	others := those(all, func(c *scenario) bool { return c.Name != o.Against && c.About.Base != o.Against })
	shown := sampled(others, mostPanels)
	effects := map[*scenario][]estimate{}
	q.each(shown, o, "effect", func(c *scenario, row []any) {
		effects[c] = append(effects[c], estimate{x: number(row[1]), y: number(row[2]), half: confidence * number(row[3])})
	})
	if q.err != nil && q.against == "" && problem.Is(q.err) { // the scenarios cannot be compared, and nobody has asked for it
		q.err = nil
	}
	if len(effects) == 0 {
		return nil
	}

	subject, label := "N1", "Difference in N1"
	if areContinuous(all) {
		subject, label = "The mean opinion", "Difference in the mean opinion"
	}
	f := figure{name: "effect", title: "The effect against " + o.Against}
	f.caption = fmt.Sprintf("%s less that of the same run in %s%s", subject, o.Against, withInterval)
	if len(shown) < len(others) {
		f.caption += fmt.Sprintf(" Shown are %d of the %d scenarios; choose others with --scenario.", len(shown), len(others))
	}
	groups := [][]*scenario{shown}
	if len(shown) > mostSeries {
		groups = slices.Collect(slices.Chunk(shown, 1))
	}
	for _, group := range groups {
		f.panels = append(f.panels, effectPanel(group, effects, label, len(groups) > 1))
	}
	shareY(f.panels)
	return []figure{f}
}

func effectPanel(group []*scenario, effects map[*scenario][]estimate, label string, isTitled bool) *panel {
	p := newPanel("", timeLabel, label)
	for i, c := range group {
		s := series{name: cmp.Or(c.title(), c.Name), values: thinned(c, effects[c], func(e estimate) float64 { return e.x })}
		if isTitled {
			p.Title.Text, s.name = plainText(s.name), ""
		}
		p.drawSeries(s, styleAmong(i, len(group)))
	}
	p.line(plotter.XYs{{X: 0, Y: 0}, {X: math.Max(p.X.Max, 0), Y: 0}}, theoryStyle)
	markInterventions(p, group)
	pad(&p.Y, 0.03, 0)
	return p
}
