package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// table is the rows of a text, a Parquet file or a sheet. They can be gone through many times.
type table struct {
	*layout
	place     string // such as " in Parquet", and empty for a text
	hasHeader bool   // for certain

	// scan visits every row that is not blank, and adds the row's place to an error. comment may be nil.
	scan func(row func(fields [][]byte) error, comment func(line []byte)) error
}

// errEnough ends a scan early.
var errEnough = errors.New("enough rows")

// data visits the rows below the titles and the header.
func (t *table) data(visit func(fields [][]byte) error) error { return t.dataAndComments(visit, nil) }

func (t *table) dataAndComments(visit func(fields [][]byte) error, comment func(line []byte)) error {
	above := t.Skip
	return t.scan(func(fields [][]byte) error {
		if above > 0 {
			above--
			return nil
		}
		return visit(fields)
	}, comment)
}

func (t *table) separator() byte { return cmp.Or(t.Separator, ",")[0] }

// withTable fills in the layout's separator or sheet, unless it has one. sheets matches the likely names of the sheet.
func (b *builder) withTable(file input, l *layout, sheets *regexp.Regexp, read func(*table) error) error {
	kind, err := containerOf(file)
	switch {
	case err != nil:
		return err
	case kind == zipFile:
		return withUnpacked(file, func(file input) error { return b.withSheet(file, l, sheets, read) })
	case l.Sheet != "":
		return errors.New("a sheet is named, but this is no .xlsx workbook; name none")
	case kind == parquetFile:
		return withUnpacked(file, func(file input) error { return read(parquetTable(file, l)) })
	}
	if l.Separator == "" {
		if err := guessSeparator(file, l); err != nil {
			return err
		}
	}
	return read(textTable(file, l))
}

func textTable(file input, l *layout) *table {
	t := &table{layout: l}
	t.scan = func(row func([][]byte) error, comment func([]byte)) error {
		in, err := openText(file)
		if err != nil {
			return err
		}
		r := &rows{lines: lines{in: in}, separator: t.separator(), tuples: l.Tuples, onComment: comment}
		if _, hinted := separatorHint(in); hinted {
			r.next()
		}
		for r.scan() {
			if err := row(r.fields); err != nil {
				return atLine(r.number, err)
			}
		}
		return r.err
	}
	return t
}

const inParquet = " in Parquet"

func parquetTable(file input, l *layout) *table {
	scan := func(row func([][]byte) error, _ func([]byte)) error {
		header := func(names []string) error { return row(asFields(names)) }
		return parquetRows(file, l.Typed, header, func(fields [][]byte) error {
			if filled(fields) == 0 {
				return nil
			}
			return row(fields)
		})
	}
	return &table{layout: l, place: inParquet, hasHeader: true, scan: scan}
}

func asFields(row []string) [][]byte {
	fields := make([][]byte, len(row))
	for i, text := range row {
		fields[i] = []byte(text)
	}
	return fields
}

func asStrings(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(field)
	}
	return row
}

// cell returns a row's field in a column that counts from 1, and an empty one beyond the row's end.
func cell[T string | []byte](row []T, column int) (field T) {
	if column < 1 || column > len(row) {
		return field
	}
	return row[column-1]
}

// describeColumn names a column for a message.
func (l *layout) describeColumn(column int) string {
	if name := cell(l.Names, column); name != "" {
		return fmt.Sprintf("column %d (%q)", column, problem.Clip(name))
	}
	return fmt.Sprintf("column %d", column)
}

// findColumn takes what the user gave as a column: its position from 1, or its name.
func (l *layout) findColumn(given string, width int) (int, error) {
	if position, err := strconv.Atoi(given); err == nil {
		if position < 1 || position > width {
			return 0, fmt.Errorf("there is no column %d; give a position from 1 to %d, or a name", position, width)
		}
		return position, nil
	}
	if l.Names == nil {
		return 0, fmt.Errorf("no row at the top names a column %q; check the spelling, or give its position from 1", problem.Clip(given))
	}
	index := slices.Index(l.Names, given)
	if index < 0 {
		index = slices.IndexFunc(l.Names, func(name string) bool { return strings.EqualFold(name, given) })
	}
	if index < 0 {
		return 0, fmt.Errorf("there is no column %q%s", problem.Clip(given),
			cmp.Or(problem.Suggest(given, slices.Values(l.Names)), "; the columns are "+problem.Clip(strings.Join(l.Names, ", "))))
	}
	return index + 1, nil
}
