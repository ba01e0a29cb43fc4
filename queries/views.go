package queries

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/codec"
	"github.com/zealot-sim/zealot/internal/data/format"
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

// DuckDB takes every path as a glob.
var unglob = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func hiveOptions(s *table.Schema) string {
	return fmt.Sprintf("hive_partitioning = true, hive_types = {%s: varchar}", s.Partition)
}

func columnList(s *table.Schema) string {
	var names []string
	for _, f := range s.Columns() {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
}

// createViews makes the views that the statements may need. Each costs a look at the files, so the rest can wait.
func (s *Session) createViews(ctx context.Context, statements string) error {
	f := format.Of(s.dataset.Format)
	wanted, helpers := mentions(statements), helpersOf(f)
	if !slices.ContainsFunc(s.scenarios, isThinned) {
		helpers[slices.IndexFunc(helpers, func(h helper) bool { return h.name == thinnedName })].sql = noneThinned
	}
	wanted[gridsName] = wanted[gridsName] || wanted[playedLinks.Name] || wanted[playedGroups.Name]
	for _, h := range helpers {
		for _, name := range word.FindAllString(h.sql, -1) {
			wanted[name] = wanted[name] || wanted[h.name]
		}
	}
	all := wanted["show"] || wanted["information_schema"] || wanted["duckdb_views"] || wanted["duckdb_columns"]
	create := func(kind, name string, define func() (string, error)) error {
		if s.created[name] || (!all && !wanted[name] && name != table.Scenarios) {
			return nil
		}
		definition, err := define()
		if err == nil {
			_, err = s.conn.ExecContext(ctx, fmt.Sprintf("create %s %s as %s", kind, name, definition))
		}
		s.created[name] = err == nil
		return err
	}

	for _, t := range slices.Concat(f.Tables, lackedBy(f), playedTables) {
		kind := "view"
		if t.Name == table.Scenarios || slices.Contains(playedTables, t) { // the first is small, and read many times by each query
			kind = "table"
		}
		if err := create(kind, t.Name, func() (string, error) { return s.tableView(t) }); err != nil {
			return err
		}
	}
	for _, h := range helpers {
		define := func() (string, error) { return h.sql, nil }
		if h.name == stepsName {
			define = s.stepsView
		}
		if err := create("view", h.name, define); err != nil {
			return err
		}
	}
	for _, q := range All() {
		if err := create("view", q.Name, func() (string, error) { return s.namedView(q), nil }); err != nil {
			return err
		}
	}
	return nil
}

// hasEventsThatKeepN1 reports whether an event may leave N1 as it is: a move between two other opinions, or the arrival of an
// outsider who does not hold 1.
func hasEventsThatKeepN1(c dataset.Scenario) bool {
	addsOthers := func(in config.Intervention) bool { return in.Mode == "add" && in.Opinion != nil }
	return c.About.Opinions != 2 || slices.ContainsFunc(c.About.Interventions, addsOthers)
}

// stepsView reads one column less where every event changes N1, has constants for a window that all scenarios share,
// and compares no times if they all end with it. That halves the cost of most queries.
func (s *Session) stepsView() (string, error) {
	change, window := "(~(-opinion) | 1)", s.options.Window // 2 * opinion - 1, without its two checks for overflow
	if slices.ContainsFunc(s.scenarios, hasEventsThatKeepN1) {
		change = anyChange
	}
	hasOtherWindow := func(c dataset.Scenario) bool { return c.Window != s.scenarios[0].Window }
	if window == nil && len(s.scenarios) > 0 && !slices.ContainsFunc(s.scenarios, hasOtherWindow) {
		window = &s.scenarios[0].Window
	}
	if window == nil {
		return fmt.Sprintf(anySteps, change), nil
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
		change, double(window[0]), double(window[1]), byEnd), nil
}

// tableView lists the files by name, so that nothing that the manifest lacks is read.
func (s *Session) tableView(t *table.Schema) (string, error) {
	partitions, seen := []string{}, map[string]bool{}
	for _, scenario := range s.scenarios {
		name := map[string]string{"scenario": scenario.Name, "graph": scenario.Graph}[t.Partition]
		if !seen[name] {
			partitions, seen[name] = append(partitions, name), true
		}
	}
	files, err := s.dataset.Files(t.Name, partitions...)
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

// namedView adds the swept values to a named query as columns, and puts its scenarios in the spec's order.
func (s *Session) namedView(q Named) string {
	excluded, swept := "zealot_position", ""
	if q.Name == "errors" && !slices.ContainsFunc(s.scenarios, func(s dataset.Scenario) bool { return s.About.Published != nil }) {
		excluded += ", published_error_pct, published_sd_pct"
	}
	if len(s.scenarios) > 0 {
		for _, path := range s.scenarios[0].About.Swept {
			if path != "runs" || (q.Name != "errors" && q.Name != "consensus") {
				pointer := "/" + strings.NewReplacer("~", "~0", "/", "~1").Replace(path)
				swept += fmt.Sprintf(", (parameters ->> %s)::%s as %s", quote(pointer), s.sweptType(path), identifier(path))
			}
		}
	}
	rows, laterKeys := q.unordered()
	return fmt.Sprintf(`%s select * exclude (%s) from (%s)
		join (select scenario, row_number() over () as zealot_position %s from scenarios) using (scenario)
		order by zealot_position%s`, unorderedParts(q), excluded, rows, swept, laterKeys)
}

// unordered cuts off the line with which every named query ends, and returns the keys that follow the scenario in it.
// DuckDB would sort twice otherwise, and a trajectory can have millions of rows.
func (q Named) unordered() (rows, laterKeys string) {
	rows, laterKeys, _ = strings.Cut(strings.TrimSpace(q.SQL), "\norder by scenario")
	return rows, laterKeys
}

// unorderedParts returns a WITH clause that spares a query the sorting of the trajectory, if it builds on that.
func unorderedParts(q Named) string {
	for _, part := range All() {
		if part.Name == "trajectory" && strings.Contains(q.SQL, "from trajectory") {
			rows, _ := part.unordered()
			return "with trajectory as (" + rows + ")"
		}
	}
	return ""
}

func (s *Session) sweptType(path string) string {
	kind := "bigint"
	for _, scenario := range s.scenarios {
		if x, ok := scenario.Swept[path].(float64); !ok {
			return "varchar"
		} else if x != math.Trunc(x) || math.Abs(x) >= 1<<63 {
			kind = "double"
		}
	}
	return kind
}
