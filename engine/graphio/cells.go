package graphio

import (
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
