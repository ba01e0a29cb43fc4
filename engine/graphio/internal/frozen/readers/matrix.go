package readers

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// matrixTable reads a matrix from a table.
type matrixTable struct {
	*collect.Matrix
	*files.Table
	twoMode     bool
	columnNames []string
	position    map[string]int // of each column's name
	rowNames    []string
	seen        map[string]bool
}

func readMatrix(b *collect.Builder, t *files.Table) error {
	m := &matrixTable{Matrix: b.NewMatrix(), Table: t, twoMode: b.Reading.Format == record.TwoModeFormat, seen: map[string]bool{}}
	row := 0
	err := t.Scan(func(fields [][]byte) error {
		row++
		switch {
		case row > t.Skip:
			return m.readRow(fields)
		case row == t.Skip && t.Labelled:
			return m.readLabels(files.AsStrings(fields[:files.Filled(fields)]))
		}
		return nil
	}, nil)
	if err != nil {
		return err
	}

	columns := t.Width - t.ID
	if !m.twoMode && len(m.rowNames) != columns {
		return fmt.Errorf("the matrix has %d rows and %d columns; add the missing ones, or set `format: two_mode_matrix` (--input-format) "+
			"if its rows and columns are different things", len(m.rowNames), columns)
	}
	b.Summary.Columns = "sources are rows, targets are columns"
	rowNames, columnNames := m.nodeNames(columns)
	for _, last := range []string{lexical.Cell(m.rowNames, len(m.rowNames)), lexical.Cell(m.columnNames, len(m.columnNames))} {
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum", "all"}, lexical.Fold(last)) {
			b.Warn("the matrix's last row or column, %q, is read as a node; remove it if it holds sums", last)
			break
		}
	}
	return m.Finish(rowNames, columnNames, m.twoMode)
}

func (m *matrixTable) readLabels(header []string) error {
	m.columnNames = header[max(0, len(header)-(m.Width-m.ID)):]
	m.position = map[string]int{}
	for i, name := range m.columnNames {
		if _, repeated := m.position[name]; repeated || name == "" {
			return fmt.Errorf("the matrix's column %d is called %q; give each column a name of its own", i+1, problem.Clip(name))
		}
		m.position[name] = i
	}
	if len(m.columnNames) != m.Width-m.ID {
		return fmt.Errorf("the header names %d columns, and the matrix has %d; name them all", len(m.columnNames), m.Width-m.ID)
	}
	return nil
}

// matchesByName reports whether a row belongs to the column of its name, wherever that stands.
func (m *matrixTable) matchesByName() bool {
	return m.Labelled && m.ID > 0 && !m.twoMode && !m.ByPosition
}

func (m *matrixTable) readRow(fields [][]byte) error {
	// Only a sheet leaves out the empty cells at a row's end.
	if files.Filled(fields) > m.Width || (len(fields) < m.Width && m.Sheet == "") {
		return fmt.Errorf("the matrix's row has %d fields, and others have %d; complete it, with 0 where there is no tie", files.Filled(fields), m.Width)
	}
	row, name := len(m.rowNames), string(lexical.Cell(fields, m.ID))
	if m.ID > 0 && (name == "" || m.seen[name]) {
		return fmt.Errorf("the matrix's row is called %q; give each row a name of its own", problem.Clip(name))
	}
	m.seen[name] = true
	m.rowNames = append(m.rowNames, name)
	if m.matchesByName() {
		var known bool
		row, known = m.position[name]
		if !known {
			return fmt.Errorf("no column of the matrix is called %q, as this row is; spell the two alike", problem.Clip(name))
		}
	}

	for column := range min(len(fields), m.Width) - m.ID {
		field, err := m.WeightIn(m.Table, fields[m.ID+column])
		if err == nil {
			err = m.Set(row, column, field, row == column && !m.twoMode)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// nodeNames names the nodes of the rows and of the columns. Without labels, they are numbered from 1.
func (m *matrixTable) nodeNames(columns int) (rowNames, columnNames []string) {
	switch {
	case m.twoMode:
		return twoModeNames(m.rowNames, m.columnNames, columns)
	case m.Labelled && !m.ByPosition:
		return m.columnNames, m.columnNames
	case m.ID > 0:
		return m.rowNames, m.rowNames
	}
	numbers := collect.NumbersUpTo(columns, "")
	return numbers, numbers
}

// twoModeNames keeps the two sides apart, as KONECT's are, unless their labels do that. A missing label is empty.
func twoModeNames(rows, columns []string, columnCount int) (rowNames, columnNames []string) {
	if slices.Contains(rows, "") {
		rows = collect.NumbersUpTo(len(rows), "left-")
	}
	if columns == nil {
		columns = collect.NumbersUpTo(columnCount, "right-")
	}
	if !shareAName(rows, columns) {
		return rows, columns
	}
	for _, name := range rows {
		rowNames = append(rowNames, "left-"+name)
	}
	for _, name := range columns {
		columnNames = append(columnNames, "right-"+name)
	}
	return rowNames, columnNames
}

// shareAName reports whether two lists have a name in common. Empty and missing ones do not count, and 12.0 is 12.
func shareAName(a, b []string) bool {
	counts := func(name string) bool { return name != "" && !slices.Contains(lexical.MissingWords, name) }
	inA := map[string]bool{}
	for _, name := range a {
		if counts(name) {
			inA[string(lexical.WholeName([]byte(name)))] = true
		}
	}
	return slices.ContainsFunc(b, func(name string) bool { return counts(name) && inA[string(lexical.WholeName([]byte(name)))] })
}
