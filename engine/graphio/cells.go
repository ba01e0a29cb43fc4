package graphio

import "github.com/zealot-sim/zealot/internal/base/problem"

// ReadTable visits the rows of any table that an edge list may be: a text, a Parquet file or a workbook's sheet. It leaves out
// blank rows and comments, and adds the file and the row's place to an error. A sheet's dates come as its numbers of days.
func ReadTable(path string, visit func(cells []string) error) (isSheet bool, err error) {
	var l layout
	err = withFile(path, func(file input) error {
		return newBuilder(Options{}, reading{}).withTable(file, &l, edgeSheets, func(t *table) error {
			return t.scan(func(fields [][]byte) error { return visit(asStrings(fields)) }, nil)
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
	b := newBuilder(Options{}, reading{})
	b.keepsPercents = true
	return withFile(path, func(file input) error {
		return b.withTable(file, &layout{Sheet: sheet, Typed: true}, nil, func(t *table) error {
			return t.scan(func(fields [][]byte) error { return row(asStrings(fields)) }, func(line []byte) { comment(string(line)) })
		})
	})
}
