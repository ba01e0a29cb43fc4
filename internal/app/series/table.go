package series

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/base/workbook"
)

const mostRows, mostColumns = 100_000, 1000

// table is the rows of data, under the names of their columns.
type table struct {
	path, sheet string
	names       []string
	units       row // the row below the header, if it has nothing but units
	rows        []row
}

type row struct {
	cells    []string
	position int     // among the file's rows
	time     float64 // once the times are read
}

func (r row) cell(i int) string {
	if i >= len(r.cells) {
		return ""
	}
	return strings.TrimSpace(r.cells[i])
}

// hasValues reports whether there is a number after the first cell.
func (r row) hasValues() bool {
	return slices.ContainsFunc(r.cells[min(1, len(r.cells)):], isNumber)
}

// hasDateLike reports whether a row has a date in a column where another, at least as long, has one.
func (r row) hasDateLike(other row) bool {
	for column := range r.cells {
		if len(r.cells) <= len(other.cells) && looksLikeDate(r.cell(column)) && looksLikeDate(other.cell(column)) {
			return true
		}
	}
	return false
}

var unit = regexp.MustCompile(`(?i)^(|-|%|in %|per ?cent|\(.*\)|\[.*\])$`)

func (r row) holdsUnits() bool {
	return !slices.ContainsFunc(r.cells[1:], func(text string) bool { return !unit.MatchString(strings.TrimSpace(text)) })
}

func readTable(path string, o Options) (*table, error) {
	t := &table{path: path, sheet: o.Sheet}
	all, comment, err := t.scan()
	if sheets, ok := errors.AsType[workbook.ChoiceError](err); ok {
		var choices []Remedy
		for _, name := range sheets.Sheets {
			choices = append(choices, choice("sheet", name))
		}
		return nil, refuse(problem.New("%s: %w; choose one with --sheet", path, sheets), choices...)
	}
	if err != nil {
		return nil, err
	}

	if header := timesAcross(all); header != nil && o.Time == "" {
		return nil, t.failAt(*header, "the table has its years or dates as columns; "+
			"transpose it, so that each time has a row and each series a column")
	}
	header := t.takeData(all)
	if t.rows == nil {
		return nil, problem.New("%s has no row of a time and a share; write rows such as `2024,38.5` or `2024-07-04,0.385`", path)
	}
	if header == nil {
		header = headerIn(comment, len(t.rows[0].cells))
	}
	return t, t.name(header)
}

// scan returns all rows, and the last comment above them.
func (t *table) scan() (all []row, comment string, _ error) {
	addRow := func(cells []string) error {
		if len(all) > mostRows || len(cells) > mostColumns {
			return fmt.Errorf("a series may have %d rows and %d columns; keep fewer", mostRows, mostColumns)
		}
		all = append(all, row{cells: cells, position: len(all)})
		return nil
	}
	err := graphio.ScanTable(t.path, t.sheet, addRow, func(line string) {
		if all == nil {
			comment = line
		}
	})
	return all, comment, err
}

// takeData keeps the rows of data, and returns the header. That is the last row of several cells above the data. Others there are
// titles, and those below the data are footnotes.
func (t *table) takeData(all []row) (header []string) {
	for i, r := range all {
		hasBegun := t.rows != nil || header != nil
		hasTime := isTime(r.cell(0)) || (looksLikeDate(r.cell(0)) && r.hasValues())
		isAmongDates := (i+1 < len(all) && r.hasDateLike(all[i+1])) || (t.rows != nil && r.hasDateLike(t.rows[0]))
		switch {
		case (hasTime && r.hasValues()) || (isAmongDates && r.hasValues()) || (hasBegun && (hasTime || isAmongDates || r.hasValues())):
			t.rows = append(t.rows, r)
		case t.rows != nil || hasTime || strings.Join(r.cells[1:], "") == "":
		case header != nil && r.holdsUnits():
			t.units = r
		default:
			header = r.cells
		}
	}
	return header
}

var separators = regexp.MustCompile(`\s*[,;|\t]\s*`)

// headerIn returns the names in a comment such as NumPy writes, if it begins with that of a time and has one for each column.
func headerIn(comment string, width int) []string {
	text := strings.TrimSpace(strings.TrimLeft(comment, "#%"))
	for _, names := range [][]string{separators.Split(text, -1), strings.Fields(text)} {
		if len(names) == width && timeName.MatchString(names[0]) {
			return names
		}
	}
	return nil
}

var yearLabel = regexp.MustCompile(`^[A-Za-z]{0,2}(1[7-9]|20)\d\d( \[.*\])?$`)

// timesAcross returns a header that has several years or dates above a row of shares without any, or nil.
func timesAcross(all []row) *row {
	const mostTitles = 20
	namesTime := func(text string) bool { return yearLabel.MatchString(text) || looksLikeDate(text) }
	for i := range min(len(all)-1, mostTitles) {
		header, below, times := all[i], all[i+1], 0
		for column := range header.cells {
			if namesTime(header.cell(column)) {
				times++
			}
		}
		hasOwnTime := slices.ContainsFunc(below.cells, namesTime) || (isTime(below.cell(0)) && !namesTime(header.cell(0)))
		hasShare := slices.ContainsFunc(header.cells, func(text string) bool {
			value, _, ok := parseShare(text)
			return ok && value <= 100
		})
		if times >= 2 && below.hasValues() && !hasOwnTime && !hasShare {
			return &header
		}
	}
	return nil
}

func (t *table) name(header []string) error {
	for _, r := range t.rows {
		width := len(r.cells)
		for r.cell(width-1) == "" {
			width--
		}
		if header != nil && width > len(header) {
			return t.failAt(r, "the row has %d cells and the header %d; name every column, and quote a decimal comma", width, len(header))
		}
		for len(t.names) < width {
			t.names = append(t.names, row{cells: header}.cell(len(t.names)))
		}
	}

	for i := range t.names {
		t.names[i] = cmp.Or(t.names[i], unnamed(i))
		if slices.Contains(t.names[:i], t.names[i]) {
			return problem.New("%s has two columns named %q; rename one", t.path, t.names[i])
		}
	}
	return nil
}

func unnamed(column int) string { return fmt.Sprint("column ", column+1) }

// find returns the column that the user names: in the same letter case, in any, or by its position.
func (t *table) find(name string) (int, error) {
	column := slices.Index(t.names, name)
	if column < 0 {
		column = slices.IndexFunc(t.names, func(known string) bool { return strings.EqualFold(known, strings.TrimSpace(name)) })
	}
	if position, err := strconv.Atoi(strings.TrimPrefix(name, "column ")); column < 0 && err == nil && position <= len(t.names) {
		column = position - 1
	}
	if column < 0 {
		return 0, problem.New("%s has no column %q; its columns are %s", t.path, problem.Clip(name), quoteAll(t.names))
	}
	return column, nil
}

func (t *table) findAll(names []string) (columns []int, _ error) {
	for _, name := range names {
		column, err := t.find(name)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	return columns, nil
}

func (t *table) quoted(columns []int) string {
	var names []string
	for _, column := range columns {
		names = append(names, t.names[column])
	}
	return quoteAll(names)
}

// mostly reports whether more than half of the rows have such a cell in a column.
func (t *table) mostly(column int, holds func(string) bool) bool {
	count := 0
	for _, r := range t.rows {
		if holds(r.cell(column)) {
			count++
		}
	}
	return 2*count > len(t.rows)
}

// failAt goes through the file again, as that adds the row's place to the error.
func (t *table) failAt(r row, format string, args ...any) error {
	fault, position := fmt.Errorf(format, args...), -1
	stopAtRow := func([]string) error {
		position++
		if position == r.position {
			return fault
		}
		return nil
	}
	if err := graphio.ScanTable(t.path, t.sheet, stopAtRow, func(string) {}); errors.Is(err, fault) {
		return err
	}
	return problem.New("%s: %w", t.path, fault) // the file has changed meanwhile
}
