package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func queryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query DIR [NAME | SQL | FILE.sql]",
		Short: "Run a named query or your own SQL on a dataset",
		Long:  "Run a named query or your own SQL on a dataset or an archive. With DIR alone, list the tables and the named queries.",
		Example: `  zealot query results/paper
  zealot query results/paper errors --window 20,200
  zealot query results/paper "select scenario, count(*) from events group by all"
  zealot query results/paper trajectory --step 1 -o trajectory.csv`,
		Args: cobra.RangeArgs(1, 2),
	}
	o, format := queryFlags(cmd), formatFlag(cmd, "table")
	file := cmd.Flags().StringP("output", "o", "", "save the result as .csv, .json, .jsonl or .parquet")
	partial := cmd.Flags().Bool("partial", false, "take an unfinished dataset, and show its whole runs only")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		open := dataset.Open
		if *partial {
			open = dataset.OpenPartial
		}
		d, err := open(args[0])
		if err != nil {
			return err
		}
		defer d.Close()
		if len(args) == 1 {
			return printCatalogue(d, *format)
		}
		q, err := openQuestion(cmd.Context(), d, args[1], *o)
		if err != nil {
			return err
		}
		defer q.close()
		if *file == "" {
			return q.print(cmd.Context(), os.Stdout, *format)
		}
		if err := checkOutside(d, args[0], *file); err != nil {
			return err
		}
		if !cmd.Flags().Changed("format") {
			*format = strings.ToLower(strings.TrimPrefix(filepath.Ext(*file), "."))
		}
		return q.save(cmd.Context(), *file, *format)
	}
	return cmd
}

func (q question) print(ctx context.Context, w io.Writer, format string) error {
	out := output.New(w, format)
	if err := q.ask(ctx, out); err != nil {
		return err
	}
	return out.Close()
}

func (q question) save(ctx context.Context, file, format string) error {
	if format != "parquet" && !slices.Contains(output.Formats, format) {
		return problem.New("the format of %s is not known from its ending; end it in .csv, .json, .jsonl or .parquet, or give --format", file)
	}
	return disk.CommitPath(file, func(w io.Writer) error {
		if format == "parquet" {
			return q.session.WriteParquet(ctx, q.query, w.(*os.File).Name())
		}
		return q.print(ctx, w, format)
	})
}
