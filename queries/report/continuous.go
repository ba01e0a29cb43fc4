package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/queries"
)

// summariseContinuous gives the scenarios their outcomes, and returns the table of those.
func (q *inquiry) summariseContinuous(all []*scenario) *queries.Result {
	result := q.each(all, q.options, "outcome", func(c *scenario, row []any) {
		for i, name := range []string{"mean", "variance", "clusters"} {
			c.measures[name] = estimate{y: number(row[2+2*i]), half: confidence * number(row[3+2*i])}
		}
	})
	if len(all) > 1 {
		mergeJointPaths(all)
	}
	return result
}

var outcomeTopic = topic{
	name: "outcome", title: "How the runs end",
	caption: "The mean opinion, the variance among the nodes, and the number of clusters, counted as 1 / Σ share². " +
		"Each is a mean across runs with its 95% confidence interval.",
	measures: []measure{named("Mean opinion", "mean"), named("Variance", "variance"), named("Clusters", "clusters")},
}

// continuousFigures returns all that a report of continuous opinions draws, apart from the effect.
func (q *inquiry) continuousFigures(all []*scenario, a arrangement) []figure {
	if a.byFamily { // these figures have no room for several scenarios in a panel
		shown := sampled(all, mostPanels)
		a = arrangement{groups: slices.Collect(slices.Chunk(shown, 1)), total: len(all)}
	}
	return slices.Concat(q.clusterFigures(all), resultFigures(all), q.opinionFigures(a), q.densityFigures(a), q.polarisationFigures(a))
}

// polarisationFigures draws the variance with the disagreement, and the mean.
func (q *inquiry) polarisationFigures(a arrangement) []figure {
	type curves struct{ mean, variance, disagreement []estimate }
	found := map[*scenario]*curves{}
	q.each(a.shown(), q.options, "polarisation", func(c *scenario, row []any) {
		at := func(column int) estimate {
			return estimate{number(row[1]), number(row[column]), confidence * number(row[column+1])}
		}
		own := cmp.Or(found[c], new(curves))
		found[c] = own
		own.mean, own.variance = append(own.mean, at(2)), append(own.variance, at(4))
		if !math.IsNaN(at(6).y) {
			own.disagreement = append(own.disagreement, at(6))
		}
	})
	if q.err != nil {
		return nil
	}

	spreads := func(c *scenario) []series {
		return []series{{name: "variance", values: found[c].variance}, {name: "disagreement", values: found[c].disagreement}}
	}
	const ofSpreads = "The variance among the nodes, and the disagreement: the squared distance between the ends of an edge"
	figures := slices.Concat(
		a.curves(figure{name: "polarisation", title: "Polarisation over time", caption: ofSpreads}, "Squared distance", spreads, styleAmong),
		a.curves(figure{name: "mean", title: "The mean opinion over time", caption: "The mean opinion of all nodes"},
			"Mean opinion", func(c *scenario) []series { return []series{{values: found[c].mean}} }, styleAmong),
	)
	for i, c := range a.shown() {
		c.spanRange(figures[1].panels[i])
	}
	return figures
}

// spanRange makes a panel's vertical axis that of the scenario's opinions.
func (c *scenario) spanRange(p *panel) {
	p.Y.Min, p.Y.Max = c.About.Continuous.Low, c.About.Continuous.High
	pad(&p.Y, 0.02, 0.02)
}

// endOf returns up to when a run is drawn. One that is to settle is drawn up to its last move.
func (c *scenario) endOf(summary table.RunRows) float64 {
	if last := summary.LastChange[0]; c.About.UntilConsensus && !math.IsNaN(last) {
		return min(c.plotEnd(), max(math.Ceil(last), 1))
	} else if c.About.UntilConsensus {
		return 1
	}
	return c.plotEnd()
}

func describeKept(shown []*scenario) string {
	if every(shown, func(c *scenario) bool { return !c.About.Thins(c.Runs) }) {
		return "all runs"
	}
	return "the runs that have kept their moves"
}
