package queries

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func quoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = quote(text)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

func identifier(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func double(x float64) string { return quote(strconv.FormatFloat(x, 'g', -1, 64)) + "::double" }

// unglob escapes a path, as DuckDB takes every path for a glob.
var unglob = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func hiveOptions(s *table.Schema) string {
	return fmt.Sprintf("hive_partitioning = true, hive_types = {%s: varchar}", s.Partition)
}

func columnList(s *table.Schema) string {
	var names []string
	for _, f := range s.Columns() {
		names = append(names, columnName(f))
	}
	return strings.Join(names, ", ")
}

// columnName puts the one name in quotes that is a keyword of SQL.
func columnName(f table.Field) string {
	if f.Name == "end" {
		return `"end"`
	}
	return f.Name
}

// hasEventsThatKeepN1 reports whether an event may leave N1 as it is: a move between two other opinions, or the arrival of an
// outsider who does not hold 1.
func hasEventsThatKeepN1(c dataset.Scenario) bool {
	addsOthers := func(in config.Intervention) bool { return in.Mode == "add" && in.Opinion != nil }
	return c.About.Opinions != 2 || slices.ContainsFunc(c.About.Interventions, addsOthers)
}

// stepsView reads one column less where every event changes N1, has constants for a window that all scenarios share,
// and compares no times if they all end with it. That halves the cost of most queries.
func (s *Session) stepsView() string {
	change, window := "(~(-opinion) | 1)", s.options.Window // 2 * opinion - 1, without its two checks for overflow
	if slices.ContainsFunc(s.scenarios, hasEventsThatKeepN1) {
		change = anyChange
	}
	hasOtherWindow := func(c dataset.Scenario) bool { return c.Window != s.scenarios[0].Window }
	if window == nil && len(s.scenarios) > 0 && !slices.ContainsFunc(s.scenarios, hasOtherWindow) {
		window = &s.scenarios[0].Window
	}
	if window == nil {
		return fmt.Sprintf(anySteps, change)
	}
	byEnd := "t <= " + double(window[1])
	switch {
	case !slices.ContainsFunc(s.scenarios, func(c dataset.Scenario) bool { return c.Until > window[1] }):
		byEnd = "true"
	case !slices.ContainsFunc(s.scenarios, func(c dataset.Scenario) bool { return float64(c.N)*c.Until > codec.GroupRows }):
		// Comparing doubles is slow, and pays only where runs are so long that it skips row groups.
		byEnd = "not signbit(" + double(window[1]) + " - t)"
	}
	return fmt.Sprintf("select *, %s as change, %s as window_start, %s as window_end, %s as by_window_end from events",
		change, double(window[0]), double(window[1]), byEnd)
}

// tableView lists the files by name, so that nothing that the manifest lacks is read.
func (s *Session) tableView(t *table.Schema) (string, error) {
	files, err := s.filesOf(t)
	if err != nil || len(files) == 0 {
		return noRows(t), err
	}
	for i, name := range files {
		files[i] = unglob.Replace(filepath.Join(s.dir, name))
	}
	list := quoteAll(files)
	switch {
	case t.Name == table.Scenarios:
		return s.scenariosView("read_parquet(" + list + ", hive_partitioning = false)"), nil
	case strings.ContainsAny(s.dir, "=?\n"): // Hive partitioning would take the user's own folders for columns
		const byFileName = "select %s from (select *, regexp_extract(filename, '=([^/]*)/[^/]*$', 1) as %s " +
			"from read_parquet(%s, hive_partitioning = false, filename = true))"
		return fmt.Sprintf(byFileName, columnList(t), t.Partition, list), nil
	}
	return fmt.Sprintf("select %s from read_parquet(%s, %s)", columnList(t), list, hiveOptions(t)), nil
}

func (s *Session) scenariosView(source string) string {
	view := "select *"
	if w := s.options.Window; w != nil {
		view += fmt.Sprintf(" replace (%s as window_start, %s as window_end)", double(w[0]), double(w[1]))
	}
	view += " from " + source
	if len(s.options.Scenarios) > 0 {
		var names []string
		for _, scenario := range s.scenarios {
			names = append(names, scenario.Name)
		}
		view += " where list_contains(" + quoteAll(names) + ", scenario)"
	}
	return view
}

// namedView gives a named query the scenarios' values as columns, and puts its scenarios in the spec's order.
func (s *Session) namedView(q descriptor) string {
	var hidden []string
	if q.hides != nil {
		hidden = q.hides(s.scenarios)
	}
	return s.library.withValues(q, s.scenarios, hidden) + q.orderBy(positionColumn)
}

// positionColumn is a scenario's place in the spec. Rows can be sorted by it, and do not have it.
const positionColumn = "zealot_position"

// withValues returns a named query's SQL without an order, with a column for each swept or varied path.
func (l library) withValues(q descriptor, scenarios []dataset.Scenario, hidden []string) string {
	values := ""
	for _, path := range pathsOf(scenarios) {
		if path != "runs" || !q.hasRuns {
			pointer := "/" + strings.NewReplacer("~", "~0", "/", "~1").Replace(path)
			values += fmt.Sprintf(", (parameters ->> %s)::%s as %s", quote(pointer), typeAt(scenarios, path), identifier(path))
		}
	}

	const joined = "%s select * exclude (%s) from (\n%s)\njoin (select scenario, row_number() over () as %s%s from scenarios) using (scenario)\n"
	return fmt.Sprintf(joined, l.unsortedParts(q), strings.Join(append(hidden, positionColumn), ", "), q.rows(), positionColumn, values)
}

func pathsOf(scenarios []dataset.Scenario) []string {
	if len(scenarios) == 0 {
		return nil
	}
	return slices.Concat(scenarios[0].About.Swept, scenarios[0].About.Varied)
}

// unsortedParts returns a WITH clause for the named queries that one builds on, so that it is spared their sorting. A trajectory
// can have millions of rows.
func (l library) unsortedParts(q descriptor) string {
	var parts []string
	for _, part := range l.descriptors {
		if slices.Contains(q.reads, part.name) {
			parts = append(parts, part.name+" as ("+part.rows()+")")
		}
	}
	if parts == nil {
		return ""
	}
	return "with " + strings.Join(parts, ", ")
}

// typeAt returns the SQL type that holds the scenarios' values at a path.
func typeAt(scenarios []dataset.Scenario, path string) string {
	kind := "bigint"
	for _, scenario := range scenarios {
		value, has := scenario.Swept[path]
		if x, ok := value.(float64); has && !ok {
			return "varchar"
		} else if x != math.Trunc(x) || math.Abs(x) >= 1<<63 {
			kind = "double"
		}
	}
	return kind
}
