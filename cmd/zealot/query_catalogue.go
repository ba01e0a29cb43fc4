package main

import (
	"strings"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func printCatalogue(d *dataset.Dataset, format string) error {
	views, named := queries.Of(d)
	return printRows(format, []string{"kind", "name", "description"}, func(out *output.Writer) error {
		for _, s := range tablesOf(d) {
			var columns []string
			for _, f := range s.Columns() {
				columns = append(columns, f.Name)
			}
			_ = out.Row("table", s.Name, strings.Join(columns, ", ")) // Close reports a failure
		}
		for _, view := range views {
			_ = out.Row("view", view.Name, view.Question)
		}
		for _, q := range named {
			_ = out.Row("query", q.Name, q.Question)
		}
		return nil
	})
}
