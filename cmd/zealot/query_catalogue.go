package main

import (
	"strings"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/queries"
)

// helperView is a view that the named queries build on.
type helperView struct{ name, description string }

var helperViews = []helperView{
	{"steps", "events, with change, window_start, window_end, by_window_end"},
	{"thinned", "scenario, kept, every: those in which not all runs have kept their events"},
	{"endings", "scenario, run, consensus_time, won, last_change"},
	{"grids", "scenario, open, step, points: where the queries over time look"},
	{"scenario_nodes", "scenario, node, name, redrawn: the members and the outsiders"},
}

func printCatalogue(tables []*table.Schema, format string) error {
	return printRows(format, []string{"kind", "name", "description"}, func(out *output.Writer) error {
		for _, s := range tables {
			var columns []string
			for _, f := range s.Columns() {
				columns = append(columns, f.Name)
			}
			_ = out.Row("table", s.Name, strings.Join(columns, ", ")) // Close reports a failure
		}
		for _, view := range helperViews {
			_ = out.Row("view", view.name, view.description)
		}
		for _, q := range queries.All() {
			_ = out.Row("query", q.Name, q.Question)
		}
		return nil
	})
}
