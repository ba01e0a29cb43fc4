package graphio

import (
	"fmt"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/engine/graphio/internal/guess"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ReadTable visits the rows of any table that an edge list may be: a text, a Parquet file or a workbook's sheet. It leaves out
// blank rows and comments, and adds the file and the row's place to an error. A sheet's dates come as its numbers of days.
func ReadTable(path string, visit func(cells []string) error) (isSheet bool, err error) {
	var l record.Layout
	err = files.WithFile(path, func(file files.Input) error {
		return guess.OpeningFor(guess.EdgeSheets).WithTable(file, &l, func(t *files.Table) error {
			return t.Scan(func(fields [][]byte) error { return visit(files.AsStrings(fields)) }, nil)
		})
	})
	if err != nil {
		return false, problem.New("%w", err)
	}
	return l.Sheet != "", nil
}

// ScanTable is ReadTable for observations. It gives dates as in 2024-07-04, and a sheet's cells as they are shown. It also visits
// the comments. The sheet may be "" unless the workbook has several.
func ScanTable(path, sheet string, row func(cells []string) error, comment func(line string)) error {
	opening := guess.OpeningFor(nil)
	opening.Percents = true
	return files.WithFile(path, func(file files.Input) error {
		return opening.WithTable(file, &record.Layout{Sheet: sheet, Typed: true}, func(t *files.Table) error {
			return t.Scan(func(fields [][]byte) error { return row(files.AsStrings(fields)) }, func(line []byte) { comment(string(line)) })
		})
	})
}

// ScanRows is ReadTable for a table in which every row counts, and whose Separator or Sheet may be given. It tells each row's line
// in a text, and 0 elsewhere. It refuses a comment below the first row, as that may be a row that begins with #N/A.
func ScanRows(path string, o Overrides, visit func(line int, cells []string) error) error {
	layout := record.Layout{Sheet: o.Sheet, Separator: record.SeparatorsByOption[o.Separator], Typed: true}
	return files.WithFile(path, func(file files.Input) error {
		return guess.OpeningFor(nil).WithTable(file, &layout, func(t *files.Table) error {
			var stray error
			noteComment := func(line []byte) {
				if t.Line > 0 && stray == nil {
					stray = fmt.Errorf("below line %d, %q is a comment or begins with a spreadsheet's error; remove the line, or mend its value",
						t.Line, problem.Clip(string(line)))
				}
			}
			if err := t.Scan(func(fields [][]byte) error { return visit(t.Line, files.AsStrings(fields)) }, noteComment); err != nil {
				return err
			}
			return stray
		})
	})
}
