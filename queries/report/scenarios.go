package report

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/app/ending"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// scenario is a scenario with what the queries say of it.
type scenario struct {
	dataset.Scenario
	mean, stderr float64             // of N1, or of the time to consensus
	measures     map[string]estimate // the others that suit the study, by name; their x is not set

	trajectory [][3]float64 // t, mean, sd
	stationary [][2]float64 // n1, probability
	shares     []series     // of each opinion, if there are more than two
	camps      []series     // the share of opinion 1 in each
	links      []estimate
	undecided  []estimate // the share of the runs that have no consensus yet
	exact      exactCourse

	approximations    []approximation
	approximationNote string // why one of them is missing, or ends early

	fromKeptRuns map[string]bool // by figure: it has only some of the runs
}

func number(v any) float64 {
	switch v := v.(type) {
	case int64:
		return float64(v)
	case float64:
		return v
	case json.Number:
		x, _ := v.Float64() // it is infinite if it is too large
		return x
	}
	return math.NaN()
}

// confidence is how many standard errors lie on each side of a mean, in its 95% interval.
const confidence = 1.96

// inquiry asks a dataset about some of its scenarios. After a failure it asks no more.
type inquiry struct {
	ctx     context.Context
	dataset *dataset.Dataset
	options queries.Options
	against string // the scenario that the user wants the others compared with, if any
	err     error
}

// each runs a query on the scenarios, and gives each row to its own.
func (q *inquiry) each(scenarios []*scenario, o queries.Options, query string, take func(*scenario, []any)) *queries.Result {
	byName, result := map[any]*scenario{}, new(queries.Result)
	o.Scenarios = nil
	for _, c := range scenarios {
		byName[c.Name] = c
		o.Scenarios = append(o.Scenarios, c.Name)
	}
	if q.err != nil || len(scenarios) == 0 {
		return result
	}
	session, err := queries.Open(q.ctx, q.dataset, o)
	if err == nil {
		defer session.Close()
		err = session.Query(q.ctx, query, result)
	}
	q.err = err
	for _, row := range result.Rows {
		if c := byName[row[0]]; c != nil {
			take(c, row)
		}
	}
	return result
}

func those(all []*scenario, holds func(*scenario) bool) []*scenario {
	return slices.DeleteFunc(slices.Clone(all), func(c *scenario) bool { return !holds(c) })
}

func every(all []*scenario, holds func(*scenario) bool) bool {
	return len(those(all, holds)) == len(all)
}

// allEndAtConsensus reports whether a report is about the time to consensus, in place of the mean of N1.
func allEndAtConsensus(all []*scenario) bool {
	return every(all, func(c *scenario) bool { return c.About.UntilConsensus })
}

func areContinuous(all []*scenario) bool { return len(all) > 0 && all[0].About.Continuous != nil }

func (c *scenario) hasEvents() bool { return c.About.Kept(c.Runs) > 0 }

// summarise returns the scenarios, and the table of their results.
func (q *inquiry) summarise() (all []*scenario, table *queries.Result) {
	stored, err := q.dataset.Scenarios(q.options.Scenarios...)
	q.err = err
	for _, c := range stored {
		if q.options.Window != nil {
			c.Window = *q.options.Window
		}
		all = append(all, &scenario{Scenario: c, measures: map[string]estimate{}})
	}
	if areContinuous(all) {
		return all, q.summariseContinuous(all)
	}
	query := "errors"
	if allEndAtConsensus(all) {
		query = "consensus"
	} else if areAboutTheEnd(all) {
		query = ending.Query
	}
	table = q.each(all, q.options, query, func(c *scenario, row []any) { c.mean, c.stderr = number(row[3]), number(row[4]) })
	if len(all) < 2 {
		return all, table
	}
	mergeJointPaths(all)

	// Without zealots the mean of N1 says little, and the question is how ordered the group is.
	if every(all, func(c *scenario) bool {
		return c.Z0+c.Z1 == 0 && c.About.Opinions == 2 && !c.About.UntilConsensus && !c.playsContacts() && c.Runs > 1
	}) {
		q.measure(all, "select scenario, abs_m, abs_m_stderr, susceptibility, susceptibility_stderr, binder, binder_stderr from magnetisation")
	}
	q.measure(those(all, func(c *scenario) bool { return c.About.Rewires && c.hasEvents() }),
		"select scenario, avg(largest_share) as largest_share, stddev_samp(largest_share) / sqrt(count(*)) from fragments group by scenario")
	return all, table
}

// measure takes a query whose columns are the scenario, and then pairs of a measure and its standard error.
func (q *inquiry) measure(scenarios []*scenario, query string) {
	rows := map[*scenario][]any{}
	names := q.each(scenarios, q.options, query, func(c *scenario, row []any) { rows[c] = row }).Names
	for c, row := range rows {
		for i := 1; i+1 < len(row); i += 2 {
			c.measures[names[i]] = estimate{y: number(row[i]), half: confidence * number(row[i+1])}
		}
	}
}

// undecided gives the share of the runs without a consensus, at 200 times up to the last consensus.
const undecided = `with times as (
    select scenario, max(consensus_time) * point / 200 as t from runs, range(201) points(point) group by scenario, point
), undecided as (
    select scenario, t, avg((not coalesce(consensus_time <= t, false))::int) as share, count(*) as tried
    from times join runs using (scenario) where t >= 0 group by all
)
select scenario, t, share, sqrt(share * (1 - share) / tried) from undecided order by scenario, t`

// detail finds the curves of the scenarios that are shown, and returns the attribute that divides them into camps, if any does.
func (q *inquiry) detail(shown []*scenario) (campsBy string) {
	q.each(shown, q.options, "trajectory", func(c *scenario, row []any) {
		c.trajectory = append(c.trajectory, [3]float64{number(row[1]), number(row[2]), number(row[3])})
	})
	q.each(shown, q.options, "stationary", func(c *scenario, row []any) {
		c.stationary = append(c.stationary, [2]float64{number(row[1]), number(row[2])})
	})
	at := func(row []any) estimate { return estimate{number(row[1]), number(row[2]), confidence * number(row[3])} }
	q.each(those(shown, func(c *scenario) bool { return c.About.UntilConsensus }), q.options, undecided, func(c *scenario, row []any) {
		c.undecided = append(c.undecided, at(row))
	})
	const shares = "select scenario, t, share, stderr, opinion, value from group_shares"
	manyOpinions := those(shown, func(c *scenario) bool { return c.About.Opinions > 2 })
	q.each(manyOpinions, q.options, shares+" order by opinion, t", func(c *scenario, row []any) {
		c.shares = extend(c.shares, fmt.Sprint("opinion ", row[4]), at(row))
	})

	o := q.options
	o.Attribute = q.campAttribute(shown)
	divided := those(shown, func(c *scenario) bool { return o.Attribute != "" && q.campAttribute([]*scenario{c}) == o.Attribute })
	q.each(divided, o, shares+" where opinion = 1 order by value, t", func(c *scenario, row []any) {
		c.camps = extend(c.camps, o.Attribute+" = "+plain(row[5]), at(row))
	})
	hasLinks := func(c *scenario) bool {
		isSampled := c.About.Record != nil && c.About.Record.ActiveLinks
		isWanted := c.About.Rewires || c.camps != nil || q.options.Approximations
		return isSampled || (isWanted && c.hasEvents())
	}
	q.each(those(shown, hasLinks), q.options, "active_links", func(c *scenario, row []any) { c.links = append(c.links, at(row)) })

	for _, c := range shown {
		c.findExact(q.ctx, q.dataset)
		q.findApproximations(c)
		if record := c.About.Record; c.About.Thins(c.Runs) {
			c.fromKeptRuns = map[string]bool{"camps": record.Attribute == "", "active_links": !record.ActiveLinks}
		}
	}
	q.err = cmp.Or(q.err, context.Cause(q.ctx))
	return o.Attribute
}

// extend adds an estimate to the last series, or begins one of that name.
func extend(all []series, name string, e estimate) []series {
	if len(all) == 0 || all[len(all)-1].name != name {
		all = append(all, series{name: name})
	}
	all[len(all)-1].values = append(all[len(all)-1].values, e)
	return all
}

// campAttribute returns the attribute that was recorded or, where there are events, the first that divides the nodes into a few camps.
func (q *inquiry) campAttribute(scenarios []*scenario) string {
	for _, c := range scenarios {
		if c.About.Record != nil && c.About.Record.Attribute != "" {
			return c.About.Record.Attribute
		}
		spec, err := q.dataset.Spec(c.Scenario)
		if err != nil || !c.hasEvents() {
			continue
		}
		g, err := spec.Network.Graph()
		if err != nil {
			continue
		}
		for _, a := range g.Attributes(0) {
			if camps := len(observe.NewGroups(g, a.Key, 1).Values); camps > 1 && camps <= min(mostSeries, g.Len()/2) {
				return a.Key
			}
		}
	}
	return ""
}
