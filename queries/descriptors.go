package queries

import (
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// descriptors lists the named queries of discrete opinions, each after those that it reads.
var descriptors = []descriptor{
	{
		name: "trajectory", order: "t",
		reads:         []string{table.Runs, table.Samples, stepsName, gridsName, thinnedName},
		withoutEvents: fromSamples,
	},
	{
		name: "stationary", order: "n1", usesWindow: true,
		reads: []string{table.Scenarios, table.Runs, table.Dwell, stepsName, thinnedName},
	},
	{
		name: "run_means", order: "run", usesWindow: true,
		reads: []string{table.Scenarios, table.Runs, table.Dwell, stepsName, thinnedName},
	},
	{
		name: "errors", usesWindow: true, hasRuns: true,
		reads: []string{table.Scenarios, "run_means"},
		hides: unpublished,
	},
	{
		name: "node_means", order: "node", usesWindow: true,
		reads:   []string{table.Runs, table.Initial, stepsName, thinnedName, nodesName},
		whyNull: whyNoNodes, withoutEvents: keptRunsOnly,
	},
	{
		name: "shares", order: "opinion", usesWindow: true,
		reads:         []string{table.Scenarios, table.Runs, table.Initial, stepsName, thinnedName},
		withoutEvents: keptRunsOnly,
	},
	{
		name: "convergence", usesWindow: true,
		reads: []string{table.Scenarios, table.Runs, gridsName, "trajectory"},
	},
	{
		name: "influence", order: "changes_caused desc, node",
		reads:   []string{table.Events, nodesName},
		whyNull: whyNoNodes, withoutEvents: keptRunsOnly,
		remark: func(*Session, dataset.Scenario) string {
			return "influence counts direct copies only; `zealot predict SPEC --by-zealot` says how many follow each zealot in the end"
		},
	},
	{
		name: "magnetisation", usesWindow: true,
		reads:   []string{table.Scenarios, table.Runs, table.Dwell, stepsName, thinnedName},
		whyNull: whyNoMagnetisation,
	},
	{
		name: "consensus", hasRuns: true,
		reads: []string{endingsName},
	},
	{
		name: "effect", order: "t",
		reads:         []string{table.Runs, table.Samples, stepsName, thinnedName, pairsName},
		remark:        whyUnpaired,
		withoutEvents: fromSamples,
	},
	{
		name: "active_links", order: "t",
		reads: []string{playedLinks.schema.Name}, played: playedLinks,
		withoutEvents: func(_ *Session, c dataset.Scenario) fallback {
			return samplesIf(c.About.Record.ActiveLinks, "record.active_links")
		},
	},
	{
		name: "group_shares", order: "t, try_cast(value as double), value, opinion",
		reads: []string{playedGroups.schema.Name}, played: playedGroups,
		withoutEvents: func(s *Session, c dataset.Scenario) fallback { return samplesIf(s.hasGroups(c), "record.attribute") },
	},
	{
		name: "fragments", order: "run",
		reads: []string{playedFragments.schema.Name}, played: playedFragments,
		withoutEvents: keptRunsOnly,
	},
}

func fromSamples(*Session, dataset.Scenario) fallback { return fallback{fromSamples: true} }

func keptRunsOnly(*Session, dataset.Scenario) fallback { return fallback{needs: "record.events"} }

// samplesIf is the fallback of a query that the samples serve if a key has asked for that.
func samplesIf(recorded bool, key string) fallback {
	if recorded {
		return fallback{fromSamples: true}
	}
	return fallback{needs: key + " or record.events"}
}

// hasGroups reports whether a scenario's samples can give group_shares.
func (s *Session) hasGroups(c dataset.Scenario) bool {
	return s.options.Attribute == "" || strings.EqualFold(s.options.Attribute, c.About.Record.Attribute)
}

func unpublished(scenarios []dataset.Scenario) []string {
	if slices.ContainsFunc(scenarios, func(c dataset.Scenario) bool { return c.About.Published != nil }) {
		return nil
	}
	return []string{"published_error_pct", "published_sd_pct"}
}

func whyNoNodes(s *Session, c dataset.Scenario) string {
	if !s.isRedrawn(c) {
		return ""
	}
	return "every run has a graph of its own, and so other nodes; " +
		"remove `redraw`, or join events to nodes by `draw`, as the manual's recipe does"
}

func whyNoMagnetisation(_ *Session, c dataset.Scenario) string {
	addsAfter := func(t float64) bool {
		return slices.ContainsFunc(c.About.Interventions, func(in config.Intervention) bool {
			return in.Mode == "add" && in.Count > 0 && in.At > t
		})
	}
	switch {
	case c.About.Opinions != 2:
		return "N1 does not measure the order among more than two opinions; ask for shares or active_links"
	case c.About.UntilConsensus && addsAfter(-1):
		return "a run may end before its outsiders arrive, and so has no one number of nodes"
	case addsAfter(c.Window[0]):
		return "outsiders arrive after the window has opened; open it once they are there"
	}
	return ""
}

// isRedrawn reports whether the runs that have kept their events have different graphs.
func (s *Session) isRedrawn(c dataset.Scenario) bool {
	for batch, err := range s.dataset.Rows(table.Runs, c.Name) {
		if err != nil {
			return false // the query reads the same table, and reports it
		}
		runs := table.RunsOf(batch)
		for i, draw := range runs.Draw {
			if draw > 0 && c.About.Keeps(int(runs.Run[i])) {
				return true
			}
		}
	}
	return false
}
