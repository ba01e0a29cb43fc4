package main

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/charset"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/family"
	"github.com/zealot-sim/zealot/queries"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

// question is a query that is ready to be put to a dataset, as `query` and `plot` take it.
type question struct {
	session *queries.Session
	query   string
}

func queryFlags(cmd *cobra.Command) *queries.Options {
	o := new(queries.Options)
	windowFlag(cmd, &o.Window)
	scenarioFlag(cmd, &o.Scenarios)
	numberFlag(cmd, &o.Step, "step", 1e-12, 1e9, "the step of the queries over time (default record.every, or until / 2000; / 200 for continuous opinions)")
	cmd.Flags().StringVar(&o.Attribute, "attribute", "", "divide the nodes by this attribute, in group_shares")
	againstFlag(cmd, &o.Against)
	numberFlag(cmd, &o.Bins, "bins", 1, 100_000, "into how many bins density cuts the range (default 50)")
	gapFlag(cmd, &o.Gap)
	sizeFlag(cmd, &o.Memory, "memory", 64<<20, "DuckDB's memory, beyond which it uses the disk (default 2GB)")
	return o
}

func againstFlag(cmd *cobra.Command, against *string) {
	cmd.Flags().StringVar(against, "against", "", "the scenario with which effect compares the others")
}

func gapFlag(cmd *cobra.Command, gap **float64) {
	cmd.Flags().Func("gap", "the distance above which clusters parts two opinions (default a hundredth of the range)", func(text string) error {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(x >= 0) {
			return errors.New("give a number from 0 on")
		}
		*gap = &x
		return nil
	})
}

// familyOf returns the kind of a dataset's opinions. Whatever reads the dataset next reports it if its scenarios cannot be read.
func familyOf(d *dataset.Dataset) *family.Family {
	scenarios, err := d.Scenarios()
	if err != nil || len(scenarios) == 0 {
		return family.Discrete
	}
	return family.Of(scenarios[0].About)
}

// countChanges says how many changes of opinion a finished dataset holds.
func countChanges(d *dataset.Dataset) string {
	opinions := familyOf(d)
	return count(d.Manifest.Tables[opinions.Changes].Rows, opinions.Change)
}

func tablesOf(d *dataset.Dataset) []*table.Schema { return familyOf(d).Tables(format.Of(d.Format)) }

// openQuestion also says what limits the answer. Close the question before the dataset.
func openQuestion(ctx context.Context, d *dataset.Dataset, argument string, o queries.Options) (question, error) {
	query, err := readQuery(argument, d)
	if err != nil {
		return question{}, err
	}
	session, err := queries.Open(ctx, d, o)
	if err != nil {
		return question{}, err
	}
	annotate(d, session, query)
	return question{session: session, query: query}, nil
}

func (q question) close() { q.session.Close() }

func (q question) ask(ctx context.Context, to queries.Receiver) error {
	return q.session.Query(ctx, q.query, to)
}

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

// readQuery takes a name, SQL, or the path of a .sql file.
func readQuery(argument string, d *dataset.Dataset) (string, error) {
	oneWord := !strings.ContainsAny(argument, " \t\n(")
	_, absent := os.Stat(argument)
	if strings.HasSuffix(strings.ToLower(argument), ".sql") && (oneWord || absent == nil) {
		return readSQLFile(argument)
	}

	if err := queries.BelongsToOthers(d, argument); err != nil {
		return "", err
	}
	views, named := queries.Of(d)
	var names []string
	for _, q := range named {
		names = append(names, q.Name)
	}
	isTable := slices.ContainsFunc(tablesOf(d), func(s *table.Schema) bool { return s.Name == argument })
	isView := slices.ContainsFunc(views, func(view queries.Named) bool { return view.Name == argument })
	if oneWord && !slices.Contains(names, argument) && !isTable && !isView {
		return "", problem.New("there is no query named %q%s The named queries are %s",
			problem.Clip(argument), problem.Suggest(argument, slices.Values(names)), strings.Join(names, ", "))
	}
	return argument, nil
}

func readSQLFile(path string) (string, error) {
	const mostBytes = 16 << 20
	file, err := os.Open(path)
	if err != nil {
		return "", problem.New("%w; check the path", err)
	}
	defer file.Close()
	query, err := io.ReadAll(io.LimitReader(charset.Decode(file), mostBytes+1))
	if err != nil || len(query) > mostBytes {
		return "", problem.New("%s is not a readable text of up to 16 MiB; check the path", path)
	}
	return string(query), nil
}
