package queries

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// The views that the named queries build on, beside the tables.
const (
	stepsName   = "steps"
	thinnedName = "thinned"
	endingsName = "endings"
	gridsName   = "grids"
	nodesName   = "scenario_nodes"
	pairsName   = "effect_pairs"
)

const (
	anyChange = "(opinion = 1)::int - (previous is not distinct from 1)::int"
	anySteps  = "select events.*, %s as change, window_start, window_end, t <= window_end as by_window_end " +
		"from events join scenarios using (scenario)"
)

const thinnedView = `select scenario,
    (parameters ->> '$.about.record.events')::int as kept,
    (parameters ->> '$.about.record.every')::double as every
from scenarios
where kept < runs`

const noneThinned = "select null::varchar as scenario, null::int as kept, null::double as every where false"

const endingsView = "select scenario, run, consensus_time, consensus_opinion = 1 as won, last_change from runs"

// In format 1 the winner has to be looked up: it is that of the last event up to the consensus, unless all began alike.
const endingsOfFormat1 = `select scenario, run, consensus_time, if(consensus_time is null, null, coalesce(start, last) = 1) as won,
    null::double as last_change
from runs
left join (select scenario, run, min(opinion) as start from initial group by all having start = max(opinion)) using (scenario, run)
left join (
    select scenario, run, arg_max(opinion, seq) as last from events join runs using (scenario, run) where t <= consensus_time group by all
) using (scenario, run)`

// usualPoints is how many steps a grid has where nobody says.
const usualPoints = 2000

// A grid of runs to consensus is open: it ends with the last change of any run, and has a round step that suits that.
const gridsView = `select scenario, open,
    coalesce(getvariable('step')::double, every, if(open and last > 0, 10 ^ floor(log10(last / (%[1]d / 4))), until / %[1]d)) as step,
    least(floor(until / step + 1e-9), if(open, ceil(coalesce(last, 0) / step - 1e-9), null), 1e9)::int + 1 as points
from (
    select scenario, until,
        (parameters ->> '$.about.until_consensus') is not null as open,
        (parameters ->> '$.about.record.every')::double as every
    from scenarios
)
left join (select scenario, max(last_change) as last from %[2]s group by scenario) using (scenario)`

// An outsider is named by its number, with a + if a member has that name, as graph.Graph.Name does it. A node is redrawn if it
// has other neighbours in each of the runs that have kept their events.
const nodesView = `with everyone as (
    select scenario, graph, unnest(range(n))::int as node from scenarios
), members as (
    select distinct graph, node, name from nodes
), namesakes as (
    select graph, outsiders.node, max(length(name)) + 1 as width
    from (from everyone anti join members using (graph, node)) as outsiders join members using (graph)
    where rtrim(name, '+') = outsiders.node::varchar
    group by all
), draws as (
    select scenario, bool_or(%s > 0) filter (kept is null or run < kept) as redrawn from runs left join thinned using (scenario) group by all
)
select scenario, node, coalesce(name, rpad(node::varchar, width::int, '+'), node::varchar) as name, coalesce(redrawn, false) as redrawn
from everyone
left join members using (graph, node)
left join namesakes using (graph, node)
left join draws using (scenario)`

// helper is one of those views.
type helper struct {
	name        string
	description string // for the list that `zealot query DIR` prints
	reads       []string
	sql         string
}

// Views returns the views that the named queries of discrete opinions build on. The Question of each describes its columns.
func Views() []Named { return discreteLibrary.views() }

// helpersOf returns the views for any dataset of a format whose opinions are discrete, each after those that it reads.
func helpersOf(f *format.Format) []helper {
	endings, endingsRead := endingsView, []string{table.Runs}
	lastChanges, draw := "runs", "draw"
	if f == format.One {
		endings, endingsRead = endingsOfFormat1, []string{table.Runs, table.Initial, table.Events}
		lastChanges, draw = "(select null::varchar as scenario, null::double as last_change)", "0"
	}

	return []helper{
		{
			name: stepsName, description: "events, with change, window_start, window_end, by_window_end",
			reads: []string{table.Events, table.Scenarios}, sql: fmt.Sprintf(anySteps, anyChange),
		},
		{
			name: thinnedName, description: "scenario, kept, every: those in which not all runs have kept their events",
			reads: []string{table.Scenarios}, sql: thinnedView,
		},
		{
			name: endingsName, description: "scenario, run, consensus_time, won, last_change",
			reads: endingsRead, sql: endings,
		},
		{
			name: gridsName, description: "scenario, open, step, points: where the queries over time look",
			reads: []string{table.Scenarios, table.Runs}, sql: fmt.Sprintf(gridsView, usualPoints, lastChanges),
		},
		{
			name: pairsName, description: "scenario, against, runs, step, points: what effect compares, and where",
			reads: []string{table.Scenarios, table.Runs, gridsName}, sql: pairsView,
		},
		{
			name: nodesName, description: "scenario, node, name, redrawn: the members and the outsiders",
			reads: []string{table.Scenarios, table.Nodes, table.Runs, thinnedName}, sql: fmt.Sprintf(nodesView, draw),
		},
	}
}

// noRows is the view of a table that has no files.
func noRows(t *table.Schema) string {
	var columns []string
	for _, f := range t.Columns() {
		columns = append(columns, fmt.Sprintf("null::%s as %s", f.Kind.SQL(), f.Name))
	}
	return "select " + strings.Join(columns, ", ") + " where false"
}
