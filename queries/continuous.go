package queries

import (
	"cmp"
	"context"
	"fmt"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// continuousDescriptors lists the named queries of continuous opinions, each after those that it reads.
var continuousDescriptors = inFolder("continuous", []descriptor{
	{
		name: "polarisation", order: "t",
		reads: []string{playedMoments.schema.Name}, played: playedMoments,
		remark: whyNoDisagreement, withoutEvents: fromSamples,
	},
	{
		name: "density", order: "t, opinion",
		reads:         []string{table.Positions, table.Moves, table.Interventions, rangesName, gridsName, thinnedName},
		withoutEvents: keptRunsOnly,
	},
	{
		name: "clusters", order: "run, opinion",
		reads: []string{table.Positions, rangesName},
	},
	{
		name: "outcome", hasRuns: true,
		reads: []string{table.Positions, "clusters"},
	},
	{
		name: "node_means", order: "node", usesWindow: true,
		reads:   []string{table.Scenarios, table.Positions, table.Moves, thinnedName, nodesName},
		whyNull: whyNoNodes, withoutEvents: keptRunsOnly,
	},
	{
		name: "influence", order: "changes_caused desc, node",
		reads:   []string{table.Moves, rangesName, nodesName},
		whyNull: whyNoInfluence, withoutEvents: keptRunsOnly,
	},
	{
		name: "effect", order: "t",
		reads: []string{playedEffect.schema.Name}, played: playedEffect,
		remark: whyUnpaired, withoutEvents: fromSamples,
	},
})

func inFolder(folder string, all []descriptor) []descriptor {
	for i := range all {
		all[i].folder = folder
	}
	return all
}

func whyNoDisagreement(_ *Session, c dataset.Scenario) string {
	if isThinned(c) && !c.About.Record.ActiveLinks {
		return "the disagreement is null, as it was not recorded; set record.active_links or record.events"
	}
	return ""
}

func whyNoInfluence(s *Session, c dataset.Scenario) string {
	if !continuous.Rule(c.About.Continuous.Rule).Meets() {
		return "under the rule " + c.About.Continuous.Rule + " a node averages over its sources, and no one of them causes the move"
	}
	return whyNoNodes(s, c)
}

// checkDensity refuses more cells than anyone could want, before DuckDB spends its time on them.
func (s *Session) checkDensity(ctx context.Context) error {
	grids, err := s.grids(ctx)
	bins := cmp.Or(s.options.Bins, 50)
	for _, c := range s.scenarios {
		if cells := grids[c.Name].Points * bins; cells > mostPoints {
			return problem.New("scenario %s would give %d rows, and the limit is %d; give a longer --step, or fewer --bins", c.Name, cells, mostPoints)
		}
	}
	return err
}

const rangesName = "ranges"

const rangesView = `select scenario, parameters ->> '$.about.continuous.rule' as rule,
    (parameters ->> '$.about.continuous.low')::double as low,
    (parameters ->> '$.about.continuous.high')::double as high
from scenarios`

// continuousHelpers is helpersOf for continuous opinions. Their grids are coarser, as each point costs a look at every node.
func continuousHelpers(f *format.Format) []helper {
	all := []helper{{
		name: rangesName, description: "scenario, rule, low, high: the range of continuous opinions",
		reads: []string{table.Scenarios}, sql: rangesView,
	}}
	for _, h := range helpersOf(f) {
		if h.name == gridsName {
			h.sql = fmt.Sprintf(gridsView, usualPoints/10, table.Runs)
		}
		if h.name != stepsName && h.name != endingsName {
			all = append(all, h)
		}
	}
	return all
}
