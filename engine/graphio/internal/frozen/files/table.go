package files

import (
	"cmp"
	"errors"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// Table is the rows of a text, a Parquet file or a sheet. They can be gone through many times.
type Table struct {
	*record.Layout
	Place     string // such as " in Parquet", and empty for a text
	HasHeader bool   // for certain
	Line      int    // of the row that is being visited; 0 unless the table is a text

	// Scan visits every row that is not blank, and adds the row's place to an error. comment may be nil.
	Scan func(row func(fields [][]byte) error, comment func(line []byte)) error
}

// ErrEnough ends a scan early.
var ErrEnough = errors.New("enough rows")

// Data visits the rows below the titles and the header.
func (t *Table) Data(visit func(fields [][]byte) error) error { return t.DataAndComments(visit, nil) }

// DataAndComments visits the rows that the layout does not skip, and the comments.
func (t *Table) DataAndComments(visit func(fields [][]byte) error, comment func(line []byte)) error {
	above := t.Skip
	return t.Scan(func(fields [][]byte) error {
		if above > 0 {
			above--
			return nil
		}
		return visit(fields)
	}, comment)
}

// Delimiter returns the table's separator, or a comma if it has none.
func (t *Table) Delimiter() byte { return cmp.Or(t.Separator, ",")[0] }

// Opening says how a table is opened. Its guesses are asked only for what the layout leaves open.
type Opening struct {
	GuessSeparator func(Input, *record.Layout) error
	GuessSheet     func(used []string) (string, error) // among the sheets that have a value
	Percents       bool                                // a sheet's 36% comes as that, and not as 0.36
}

// WithTable gives a file's table to read, and fills in the layout's separator or sheet.
func (o Opening) WithTable(file Input, l *record.Layout, read func(*Table) error) error {
	kind, err := ContainerOf(file)
	switch {
	case err != nil:
		return err
	case kind == zipFile:
		return WithUnpacked(file, func(file Input) error { return o.withSheet(file, l, read) })
	case l.Sheet != "":
		return errors.New("a sheet is named, but this is no .xlsx workbook; name none")
	case kind == ParquetFile:
		return WithUnpacked(file, func(file Input) error { return read(parquetTable(file, l)) })
	}
	if l.Separator == "" {
		if err := o.GuessSeparator(file, l); err != nil {
			return err
		}
	}
	return read(textTable(file, l))
}

func textTable(file Input, l *record.Layout) *Table {
	t := &Table{Layout: l}
	t.Scan = func(row func([][]byte) error, comment func([]byte)) error {
		in, err := OpenText(file)
		if err != nil {
			return err
		}
		r := &Rows{Lines: Lines{In: in}, Separator: t.Delimiter(), tuples: l.Tuples, OnComment: comment}
		if _, hinted := SeparatorHint(in); hinted {
			r.Next()
		}
		for r.Scan() {
			t.Line = r.Number
			if err := row(r.Fields); err != nil {
				return AtLine(r.Number, err)
			}
		}
		return r.Err
	}
	return t
}

// InParquet is the Place of a table in a Parquet file.
const InParquet = " in Parquet"

func parquetTable(file Input, l *record.Layout) *Table {
	scan := func(row func([][]byte) error, _ func([]byte)) error {
		header := func(names []string) error { return row(AsFields(names)) }
		return ParquetRows(file, l.Typed, header, func(fields [][]byte) error {
			if Filled(fields) == 0 {
				return nil
			}
			return row(fields)
		})
	}
	return &Table{Layout: l, Place: InParquet, HasHeader: true, Scan: scan}
}

// AsFields copies a row of strings into bytes.
func AsFields(row []string) [][]byte {
	fields := make([][]byte, len(row))
	for i, text := range row {
		fields[i] = []byte(text)
	}
	return fields
}

// AsStrings copies a row of bytes into strings.
func AsStrings(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = string(field)
	}
	return row
}
