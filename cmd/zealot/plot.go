package main

import (
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/queries/report"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot DIR (NAME | SQL | FILE.sql)",
		Short: "Draw any query as lines or as a map, in SVG, PNG or PDF",
		Example: `  zealot plot results/paper trajectory --x t --y mean_n1 --by scenario -o curves.pdf
  zealot plot results/phase-transition magnetisation --x noise --y binder --error binder_stderr --by graph.n -o binder.svg
  zealot plot results/phase-transition magnetisation --x noise --y graph.n --heat abs_m -o order.png`,
		Args: cobra.ExactArgs(2),
	}
	var chart report.Chart
	o, flags := queryFlags(cmd), cmd.Flags()
	flags.StringVar(&chart.X, "x", "", "the column for the horizontal axis")
	flags.StringVar(&chart.Y, "y", "", "the column for the vertical axis")
	flags.StringVar(&chart.By, "by", "", "draw a line or a map for each value of this column (default scenario, where x repeats)")
	flags.StringVar(&chart.Error, "error", "", "draw a bar or a band of this column on each side of y")
	flags.StringVar(&chart.Heat, "heat", "", "draw a map of this column over x and y, in place of lines")
	flags.StringVar(&chart.Title, "title", "", "a title")
	flags.BoolVar(&chart.LogX, "log-x", false, "make the horizontal axis logarithmic")
	flags.BoolVar(&chart.LogY, "log-y", false, "make the vertical axis logarithmic")
	file := flags.StringP("output", "o", "", "the file to write: .svg, .png or .pdf")
	for _, name := range []string{"x", "y", "output"} {
		_ = cmd.MarkFlagRequired(name)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		d, err := dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer d.Close()
		if err := checkOutside(d, args[0], *file); err != nil {
			return err
		}
		q, err := openQuestion(cmd.Context(), d, args[1], *o)
		if err != nil {
			return err
		}
		defer q.close()
		var rows drawableRows
		if err := q.ask(cmd.Context(), &rows); err != nil {
			return err
		}
		return chart.Write(&rows.Result, *file)
	}
	return cmd
}

// drawableRows refuses a result that no figure could show, before it has filled the memory.
type drawableRows struct{ queries.Result }

func (r *drawableRows) Row(values ...any) error {
	const most = 250_000
	if len(r.Rows) == most {
		return problem.New("the query gives more than the limit of %d rows for a figure; give a longer --step, or group them in SQL", most)
	}
	return r.Result.Row(values...)
}
