package graphio

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// matrixTable reads a matrix from a table.
type matrixTable struct {
	*matrix
	*table
	twoMode     bool
	columnNames []string
	position    map[string]int // of each column's name
	rowNames    []string
	seen        map[string]bool
}

func (b *builder) readMatrix(t *table) error {
	m := &matrixTable{matrix: b.newMatrix(), table: t, twoMode: b.reading.Format == twoModeFormat, seen: map[string]bool{}}
	row := 0
	err := t.scan(func(fields [][]byte) error {
		row++
		switch {
		case row > t.Skip:
			return m.readRow(fields)
		case row == t.Skip && t.Labelled:
			return m.readLabels(asStrings(fields[:filled(fields)]))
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
	b.summary.Columns = "sources are rows, targets are columns"
	rowNames, columnNames := m.nodeNames(columns)
	for _, last := range []string{cell(m.rowNames, len(m.rowNames)), cell(m.columnNames, len(m.columnNames))} {
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum", "all"}, fold(last)) {
			b.warn("the matrix's last row or column, %q, is read as a node; remove it if it holds sums", last)
			break
		}
	}
	return m.finish(rowNames, columnNames, m.twoMode)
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
	if filled(fields) > m.Width || (len(fields) < m.Width && m.Sheet == "") {
		return fmt.Errorf("the matrix's row has %d fields, and others have %d; complete it, with 0 where there is no tie", filled(fields), m.Width)
	}
	row, name := len(m.rowNames), string(cell(fields, m.ID))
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
		field, err := m.weightIn(m.table, fields[m.ID+column])
		if err == nil {
			err = m.set(row, column, field, row == column && !m.twoMode)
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
	numbers := numbersUpTo(columns, "")
	return numbers, numbers
}

// twoModeNames keeps the two sides apart, as KONECT's are, unless their labels do that. A missing label is empty.
func twoModeNames(rows, columns []string, columnCount int) (rowNames, columnNames []string) {
	if slices.Contains(rows, "") {
		rows = numbersUpTo(len(rows), "left-")
	}
	if columns == nil {
		columns = numbersUpTo(columnCount, "right-")
	}
	if profileFrom([][]string{rows}, 1).among(profileFrom([][]string{columns}, 1)) == 0 {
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
