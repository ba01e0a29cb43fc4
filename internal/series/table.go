package series

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/problem"
)

const mostRows, mostColumns = 100_000, 1000

// table is the rows of data, each with its time first, under the names of their columns.
type table struct {
	path    string
	isSheet bool
	names   []string
	rows    []row
	notes   []string
}

type row struct {
	cells    []string
	position int // among the file's rows
}

func (r row) cell(i int) string {
	if i >= len(r.cells) {
		return ""
	}
	return strings.TrimSpace(r.cells[i])
}

func (r row) hasValues() bool {
	return slices.ContainsFunc(r.cells[min(1, len(r.cells)):], func(text string) bool {
		_, ok := parseNumber(strings.TrimSuffix(strings.TrimSpace(text), "%"))
		return ok
	})
}

var unit = regexp.MustCompile(`(?i)^(|-|%|in %|per ?cent|\(.*\)|\[.*\])$`)

func (r row) holdsUnits() bool {
	return !slices.ContainsFunc(r.cells[1:], func(text string) bool { return !unit.MatchString(strings.TrimSpace(text)) })
}

func readTable(path string) (t *table, err error) {
	t = &table{path: path}
	var all []row
	t.isSheet, err = graphio.ReadTable(path, func(cells []string) error {
		if len(all) > mostRows || len(cells) > mostColumns {
			return fmt.Errorf("a series may have %d rows and %d columns; keep fewer", mostRows, mostColumns)
		}
		all = append(all, row{cells, len(all)})
		return nil
	})
	if err != nil {
		return nil, err
	}

	// The header is the last row of several cells above the data. Others there are titles, and those below it are footnotes.
	var header []string
	for _, r := range all {
		hasBegun, hasTime := t.rows != nil || header != nil, isTime(r.cell(0))
		switch {
		case (hasTime && r.hasValues()) || (hasBegun && (hasTime || r.hasValues())):
			t.rows = append(t.rows, r)
		case t.rows == nil && !hasTime && strings.Join(r.cells[1:], "") != "" && (header == nil || !r.holdsUnits()):
			header = r.cells
		}
	}
	if t.rows == nil {
		return nil, problem.New("%s has no row of a time and a share; write rows such as `2024,38.5` or `2024-07-04,0.385`", path)
	}
	if err := t.name(header); err != nil {
		return nil, err
	}
	t.dropRowNumbers()
	t.moveTimesFirst()
	return t, nil
}

func (t *table) name(header []string) error {
	for i, r := range t.rows {
		width := len(r.cells)
		for r.cell(width-1) == "" {
			width--
		}
		if header != nil && width > len(header) {
			return t.failAt(i, "the row has %d cells and the header %d; name every column, and quote a decimal comma", width, len(header))
		}
		for len(t.names) < width {
			t.names = append(t.names, row{cells: header}.cell(len(t.names)))
		}
	}
	for i := 1; i < len(t.names); i++ {
		t.names[i] = cmp.Or(t.names[i], fmt.Sprint("column ", i+1))
		if slices.Contains(t.names[:i], t.names[i]) {
			return problem.New("%s has two columns named %q; rename one", t.path, t.names[i])
		}
	}
	return nil
}

var (
	indexName = regexp.MustCompile(`^(|Unnamed: 0|index|X|\.\.\.1)$`)
	timeName  = regexp.MustCompile(`(?i)^(t|time|date|day|week|month|quarter|year|wave|period)$`)
)

// clearlyTimes reports whether a column holds times that cannot be shares.
func (t *table) clearlyTimes(column int) bool {
	return !slices.ContainsFunc(t.rows, func(r row) bool {
		value, isNumber := parseNumber(r.cell(column))
		return !isTime(r.cell(column)) || (isNumber && value <= 100)
	})
}

// dropRowNumbers removes the column that pandas and R write before the times.
func (t *table) dropRowNumbers() {
	if len(t.names) < 3 || !indexName.MatchString(t.names[0]) || t.clearlyTimes(0) {
		return
	}
	if timeName.MatchString(t.names[1]) || t.clearlyTimes(1) {
		t.names = t.names[1:]
		for i := range t.rows {
			t.rows[i].cells = t.rows[i].cells[1:]
		}
	}
}

// moveTimesFirst is for a later column whose name and values both say that it is the time.
func (t *table) moveTimesFirst() {
	column := slices.IndexFunc(t.names, timeName.MatchString)
	if column < 1 || t.clearlyTimes(0) || !t.clearlyTimes(column) {
		return
	}
	t.note("the times are those of the column %q", t.names[column])
	moved := func(cells []string) []string {
		return slices.Concat(cells[column:column+1], cells[:column], cells[column+1:])
	}
	t.names = moved(t.names)
	for i := range t.rows {
		t.rows[i].cells = moved(t.rows[i].cells)
	}
}

func (t *table) isFilled(column int) bool {
	return slices.ContainsFunc(t.rows, func(r row) bool { return r.cell(column) != "" })
}

// failAt goes through the file again, as that adds the row's place to the error.
func (t *table) failAt(i int, format string, args ...any) error {
	fault, position := fmt.Errorf(format, args...), -1
	_, err := graphio.ReadTable(t.path, func([]string) error {
		position++
		if position == t.rows[i].position {
			return fault
		}
		return nil
	})
	if position != t.rows[i].position { // a pipe gives its rows once
		return problem.New("%s: %w", t.path, fault)
	}
	return err
}

var (
	decimal = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
	missing = regexp.MustCompile(`(?i)^(|na|n/a|#n/a|nan|null|none|\.+|[-–—?])$`)
)

func isMissing(text string) bool { return missing.MatchString(strings.TrimSpace(text)) }

// parseNumber takes a decimal comma too.
func parseNumber(text string) (value float64, ok bool) {
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil && decimal.MatchString(text) && !math.IsInf(value, 0)
}
