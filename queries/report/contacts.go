package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/zealot-sim/zealot/engine/contact"
)

const orderPath = "contacts.order"

func (c *scenario) playsContacts() bool { return c.About.Contacts != nil }

// areAboutTheEnd reports whether a report is about N1 at the end of the runs, in place of its mean over the window.
func areAboutTheEnd(all []*scenario) bool {
	return slices.ContainsFunc(all, (*scenario).playsContacts) && !allEndAtConsensus(all)
}

// orderFigures sets the scenarios that play contacts side by side, above the number of contacts. If they are many, each of a few
// other settings gets a column.
func (q *inquiry) orderFigures(all []*scenario) []figure {
	const mostColumns = 3
	playing := those(all, (*scenario).playsContacts)
	if len(playing) == 0 {
		return nil
	}
	groups := [][]*scenario{playing}
	if len(playing) > mostSeries {
		groups = sampled(groupBy(playing, func(c *scenario) string { return c.title(orderPath) }), mostColumns)
	}

	subject, label := "N1", "Nodes with opinion 1"
	if areContinuous(all) {
		subject, label = "the opinions", "Mean opinion"
	}
	f := figure{name: "orders", title: "Along the contacts", columns: len(groups), height: 150, isStacked: true}
	f.caption = "Above, the mean of " + subject + " across runs, with its 95% confidence interval. " +
		"Below, how many contacts start in each stretch of time, in the observed order."
	if len(slices.Concat(groups...)) < len(playing) {
		f.caption += " Shown are some of the scenarios; choose others with --scenario."
	}

	var below []*panel
	for _, group := range groups {
		above := q.orderPanel(sampled(group, mostSeries), label, len(playing) > mostSeries)
		f.panels, below = append(f.panels, above), append(below, q.contactsPanel(group[0], above))
	}
	shareY(f.panels)
	f.panels = append(f.panels, below...)
	return []figure{f}
}

func (q *inquiry) orderPanel(group []*scenario, label string, isTitled bool) *panel {
	query := "select scenario, t, mean_n1, sd_n1 / sqrt(runs) from trajectory join (select scenario, runs from scenarios) using (scenario) order by t"
	if areContinuous(group) {
		query = "polarisation" // which begins with the same columns
	}
	means := map[*scenario][]estimate{}
	q.each(group, q.options, query, func(c *scenario, row []any) {
		means[c] = append(means[c], estimate{x: number(row[1]), y: number(row[2]), half: confidence * number(row[3])})
	})

	p := newPanel("", timeLabel, label)
	for i, c := range group {
		s := series{name: cmp.Or(c.title(), c.About.Contacts.Order), values: thinned(c, means[c], func(e estimate) float64 { return e.x })}
		if isTitled {
			p.Title.Text, s.name = plainText(c.title(orderPath)), c.About.Contacts.Order
		}
		p.drawSeries(s, styleAmong(i, len(group)))
	}
	markInterventions(p, group)
	pad(&p.Y, 0.03, 0.03)
	return p
}

// contactsPanel draws a scenario's contacts over the times of another panel.
func (q *inquiry) contactsPanel(c *scenario, above *panel) *panel {
	const stretches = 200
	p, end := newPanel("", timeLabel, "Contacts"), max(above.X.Max, 1e-9)
	list, err := q.contactsOf(c)
	if err != nil {
		q.err = cmp.Or(q.err, err)
		return p
	}

	cursor := contact.NewCursor(&contact.Play{List: list, Repeat: c.About.Contacts.Repeat}, false)
	cursor.Start(0, "", 0)
	var floor, top plotter.XYs
	for i := range stretches {
		from, to := end*float64(i)/stretches, end*float64(i+1)/stretches
		count := float64(skipBefore(cursor, to))
		if i == stretches-1 {
			count += float64(skipBefore(cursor, math.Nextafter(end, math.Inf(1))))
		}
		floor = append(floor, plotter.XY{X: from}, plotter.XY{X: to})
		top = append(top, plotter.XY{X: from, Y: count}, plotter.XY{X: to, Y: count})
	}
	p.tint(grey, 255, floor, top)
	p.X.Min, p.X.Max = above.X.Min, above.X.Max
	pad(&p.Y, 0, 0.03)
	return p
}

func (q *inquiry) contactsOf(c *scenario) (*contact.List, error) {
	spec, err := q.dataset.Spec(c.Scenario)
	if err != nil {
		return nil, err
	}
	return spec.Network.Contacts()
}

// skipBefore passes the contacts before a time, and returns how many they are.
func skipBefore(cursor *contact.Cursor, t float64) (count int) {
	for cursor.Time(0) < t {
		sources, _ := cursor.Before(t)
		count += len(sources)
		cursor.Skip(len(sources))
	}
	return count
}
