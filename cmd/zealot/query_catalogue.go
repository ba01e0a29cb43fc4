package main

import (
	"strings"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/queries"
)

func printCatalogue(tables []*table.Schema, format string) error {
	return printRows(format, []string{"kind", "name", "description"}, func(out *output.Writer) error {
		for _, s := range tables {
			var columns []string
			for _, f := range s.Columns() {
				columns = append(columns, f.Name)
			}
			_ = out.Row("table", s.Name, strings.Join(columns, ", ")) // Close reports a failure
		}
		for _, view := range queries.Views() {
			_ = out.Row("view", view.Name, view.Question)
		}
		for _, q := range queries.All() {
			_ = out.Row("query", q.Name, q.Question)
		}
		return nil
	})
}
