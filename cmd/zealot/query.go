package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/charset"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/queries"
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
			return printCatalogue(tablesOf(d), *format)
		}
		query, err := readQuery(args[1], tablesOf(d))
		if err != nil {
			return err
		}
		session, err := queries.Open(cmd.Context(), d, *o)
		if err != nil {
			return err
		}
		defer session.Close()
		annotate(d, session, query)
		if *file == "" {
			return printQuery(cmd.Context(), session, query, os.Stdout, *format)
		}
		if err := checkOutside(d, args[0], *file); err != nil {
			return err
		}
		if !cmd.Flags().Changed("format") {
			*format = strings.ToLower(strings.TrimPrefix(filepath.Ext(*file), "."))
		}
		return saveQuery(cmd.Context(), session, query, *file, *format)
	}
	return cmd
}

func queryFlags(cmd *cobra.Command) *queries.Options {
	o := new(queries.Options)
	windowFlag(cmd, &o.Window)
	scenarioFlag(cmd, &o.Scenarios)
	numberFlag(cmd, &o.Step, "step", 1e-12, 1e9, "the step of the queries over time (default record.every, or until / 2000)")
	cmd.Flags().StringVar(&o.Attribute, "attribute", "", "divide the nodes by this attribute, in group_shares")
	sizeFlag(cmd, &o.Memory, "memory", 64<<20, "DuckDB's memory, beyond which it uses the disk (default 2GB)")
	return o
}

func tablesOf(d *dataset.Dataset) []*table.Schema { return format.Of(d.Format).Tables }

func annotate(d *dataset.Dataset, session *queries.Session, query string) {
	if d.Manifest == nil {
		notice("note: the dataset is unfinished, and only its whole runs are shown")
	}
	if queries.UsesWindow(query) {
		warnOfWindows(session.Scenarios(), nil)
	}
	var notes remarks
	for _, s := range session.Scenarios() {
		if s.About.Note != "" && query == "errors" {
			notes.add(s.Name, noTheorem, s.About.Note)
		}
	}
	limits, _ := session.Limits(query) // the query fails likewise
	for _, limit := range limits {
		notes.add(limit.Scenario, "%s", limit.Note)
	}
	notes.print("note")
}

func readQuery(argument string, tables []*table.Schema) (string, error) {
	names := []string{}
	for _, q := range queries.All() {
		names = append(names, q.Name)
	}
	_, absent := os.Stat(argument)
	isTable := slices.ContainsFunc(tables, func(s *table.Schema) bool { return s.Name == argument })
	isView := slices.ContainsFunc(helperViews, func(view helperView) bool { return view.name == argument })
	switch oneWord := !strings.ContainsAny(argument, " \t\n("); {
	case strings.HasSuffix(strings.ToLower(argument), ".sql") && (oneWord || absent == nil):
		file, err := os.Open(argument)
		if err != nil {
			return "", problem.New("%w; check the path", err)
		}
		defer file.Close()
		const most = 16 << 20
		query, err := io.ReadAll(io.LimitReader(charset.Decode(file), most+1))
		if err != nil || len(query) > most {
			return "", problem.New("%s is not a readable text of up to 16 MiB; check the path", argument)
		}
		return string(query), nil
	case oneWord && !slices.Contains(names, argument) && !isTable && !isView:
		return "", problem.New("there is no query named %q%s The named queries are %s",
			problem.Clip(argument), problem.Suggest(argument, slices.Values(names)), strings.Join(names, ", "))
	}
	return argument, nil
}

func printQuery(ctx context.Context, session *queries.Session, query string, w io.Writer, format string) error {
	out := output.New(w, format)
	if err := session.Query(ctx, query, out); err != nil {
		return err
	}
	return out.Close()
}

func saveQuery(ctx context.Context, session *queries.Session, query, file, format string) error {
	if format != "parquet" && !slices.Contains(output.Formats, format) {
		return problem.New("the format of %s is not known from its ending; end it in .csv, .json, .jsonl or .parquet, or give --format", file)
	}
	return disk.CommitPath(file, func(w io.Writer) error {
		if format == "parquet" {
			return session.WriteParquet(ctx, query, w.(*os.File).Name())
		}
		return printQuery(ctx, session, query, w, format)
	})
}

// checkOutside is checkDestination for a file that is made from a dataset, which the user has named as source.
func checkOutside(d *dataset.Dataset, source, file string) error {
	if disk.Inside(d.Dir, file) || disk.Inside(source, file) {
		return problem.New("%s lies inside the dataset, which must not change; save it elsewhere", file)
	}
	return checkDestination(file)
}

// checkDestination keeps a rename from replacing a device, and names a missing folder before any work is done.
func checkDestination(file string) error {
	if info, err := os.Stat(filepath.Dir(file)); err != nil || !info.IsDir() {
		return problem.New("the folder of %s does not exist; create it, or choose another", file)
	}
	if info, err := os.Lstat(file); err == nil && !info.Mode().IsRegular() {
		return problem.New("%s is not a regular file; give the name of one", file)
	}
	return nil
}

// helperView is a view that the named queries build on.
type helperView struct{ name, description string }

var helperViews = []helperView{
	{"steps", "events, with change, window_start, window_end, by_window_end"},
	{"thinned", "scenario, kept, every: those in which not all runs have kept their events"},
	{"endings", "scenario, run, consensus_time, won, last_change"},
	{"grids", "scenario, open, step, points: where the queries over time look"},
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
