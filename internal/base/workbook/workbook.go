// Package workbook reads a sheet as its author sees it: with dates as dates, and a merged cell's value in all of its places.
//
// Datasets record that a network was read in this way, so what it gives for a sheet must never change.
package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// ChoiceError says that a workbook has several sheets, and that none was chosen.
type ChoiceError struct{ Sheets []string }

func (e ChoiceError) Error() string { return fmt.Sprintf("the workbook has the sheets %q", e.Sheets) }

// Row is a row that is not blank. Its number counts from 1.
type Row struct {
	Number int
	Cells  []string
}

// Sheet turns the values that a sheet stores into those that it shows.
type Sheet struct {
	Book     *excelize.File
	Name     string
	Percents bool // give 36% for a cell that shows it, and not 0.36

	kinds    map[int]kind // by style
	computed map[int]bool // the columns in which an empty formula has proved to be meant
}

// Interpret rewrites the stored values of all the sheet's rows, and reports whether any has changed. It fails at a formula
// whose value was never stored.
func (s *Sheet) Interpret(rows []Row) (changed bool, err error) {
	s.kinds, s.computed = map[int]kind{}, map[int]bool{}
	for _, row := range rows {
		for i, stored := range row.Cells {
			row.Cells[i], err = s.shown(stored, i+1, row.Number)
			if err != nil {
				return false, err
			}
			changed = changed || row.Cells[i] != stored
		}
	}

	merged, err := s.fillMergedCells(rows)
	return changed || merged, err
}

func (s *Sheet) shown(stored string, column, row int) (string, error) {
	cell, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return "", err
	}
	if stored == "" {
		return "", s.checkComputed(cell, column)
	}
	return s.formatted(stored, cell)
}

// checkComputed takes a cell without a value. A program that writes formulas stores none, and leaves that to the next spreadsheet
// that opens the file. But a formula may also come to an empty text.
func (s *Sheet) checkComputed(cell string, column int) error {
	if s.computed[column] {
		return nil
	}
	formula, err := s.Book.GetCellFormula(s.Name, cell)
	if err != nil || formula == "" {
		return err
	}
	if stored, _ := s.Book.GetCellValue(s.Name, cell); strings.TrimSpace(stored) != "" { // it is merged with the formula's cell
		return nil
	}

	if kind, _ := s.Book.GetCellType(s.Name, cell); kind == excelize.CellTypeFormula { // it claims to hold a text
		value, err := s.Book.CalcCellValue(s.Name, cell)
		s.computed[column] = err != nil || strings.TrimSpace(value) == ""
	}
	if s.computed[column] {
		return nil
	}
	return UncomputedError{sheet: s.Name, cell: cell}
}

// UncomputedError names a formula whose value is not in the file.
type UncomputedError struct{ sheet, cell string }

func (e UncomputedError) Error() string {
	return fmt.Sprintf("sheet %q, cell %s: the formula has no stored value; open the workbook in a spreadsheet and save it, or write the values",
		e.sheet, e.cell)
}

// fillMergedCells leaves blank rows blank, and does not spread a cell from the first column to the right, as that is a title.
func (s *Sheet) fillMergedCells(rows []Row) (changed bool, _ error) {
	areas, err := s.Book.GetMergeCells(s.Name, true)
	if err != nil || len(areas) == 0 {
		return false, err
	}
	margin, width := extent(rows)

	for _, area := range areas {
		left, top, err := excelize.CellNameToCoordinates(area.GetStartAxis())
		if err != nil {
			return false, err
		}
		right, bottom, err := excelize.CellNameToCoordinates(area.GetEndAxis())
		if err != nil {
			return false, err
		}
		if left == margin+1 {
			right = left
		}
		changed = fill(rows, left, top, min(right, width), bottom) || changed
	}
	return changed, nil
}

// extent returns how many columns are empty on the left, and how many reach to the last value on the right.
func extent(rows []Row) (margin, width int) {
	margin = excelize.MaxColumns
	for _, row := range rows {
		if first := slices.IndexFunc(row.Cells, func(text string) bool { return text != "" }); first >= 0 {
			margin = min(margin, first)
		}
		width = max(width, len(row.Cells))
	}
	return margin, width
}

// fill copies the top left value of an area to the rest. Columns and rows count from 1.
func fill(rows []Row, left, top, right, bottom int) (changed bool) {
	first, found := slices.BinarySearchFunc(rows, top, func(row Row, number int) int { return row.Number - number })
	if !found || left > len(rows[first].Cells) || rows[first].Cells[left-1] == "" {
		return false
	}
	value := rows[first].Cells[left-1]

	for i := first; i < len(rows) && rows[i].Number <= bottom; i++ {
		cells := rows[i].Cells
		cells = append(cells, make([]string, max(0, right-len(cells)))...)
		for column := left - 1; column < right; column++ {
			changed = changed || cells[column] != value
			cells[column] = value
		}
		rows[i].Cells = cells
	}
	return changed
}
