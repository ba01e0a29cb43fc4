package files

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/base/workbook"
)

// maxWorkbookBytes bounds an unpacked workbook, which is held in memory.
const maxWorkbookBytes = 1 << 30

func (o Opening) withSheet(file Input, l *record.Layout, read func(*Table) error) error {
	limit := min(freeExpansion+maxExpansion*file.Size(), maxWorkbookBytes)
	if err := checkWorkbook(file, limit); err != nil {
		return err
	}
	var book *excelize.File
	err := inWorkbook(func() (err error) {
		options := excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit}
		book, err = excelize.OpenReader(io.NewSectionReader(file, 0, file.Size()), options)
		return err
	})
	if err != nil {
		return err
	}
	defer book.Close()

	if err := o.chooseSheet(book, l); err != nil {
		return err
	}

	rows := func(row func([][]byte) error) error { return scanSheet(book, l.Sheet, row) }
	if l.Typed || l.IsNew {
		rows, err = o.typedRows(book, l)
		if err != nil {
			return err
		}
	}
	margin := emptyColumns(rows)
	scan := func(row func([][]byte) error, _ func([]byte)) error {
		return rows(func(fields [][]byte) error { return row(fields[min(margin, len(fields)):]) })
	}
	return read(&Table{Layout: l, Place: fmt.Sprintf(" in the sheet %q", l.Sheet), Scan: scan})
}

// sheetScan visits the rows of a sheet that are not blank, and adds the row's place to an error.
type sheetScan func(row func([][]byte) error) error

// typedRows reads a sheet as its author sees it, and notes in the layout whether that makes any difference.
func (o Opening) typedRows(book *excelize.File, l *record.Layout) (sheetScan, error) {
	var rows []workbook.Row
	err := storedRows(book, l.Sheet, func(row workbook.Row) error {
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		return nil, err
	}

	sheet := workbook.Sheet{Book: book, Name: l.Sheet, Percents: o.Percents}
	err = inWorkbook(func() (err error) {
		l.Typed, err = sheet.Interpret(rows)
		return err
	})
	if uncomputed, ok := errors.AsType[workbook.UncomputedError](err); ok {
		return nil, uncomputed
	}
	return func(visit func([][]byte) error) error {
		for _, row := range rows {
			if err := visitRow(l.Sheet, row, visit); err != nil {
				return err
			}
		}
		return nil
	}, err
}

func visitRow(sheet string, row workbook.Row, visit func([][]byte) error) error {
	if Filled(row.Cells) == 0 {
		return nil
	}
	if err := visit(AsFields(row.Cells)); err != nil {
		return fmt.Errorf("sheet %q, row %d: %w", sheet, row.Number, err)
	}
	return nil
}

// emptyColumns counts the columns to the left of a sheet's table.
func emptyColumns(rows sheetScan) int {
	margin := math.MaxInt
	_ = rows(func(fields [][]byte) error { // a fault is reported when the sheet is read
		margin = min(margin, slices.IndexFunc(fields, func(field []byte) bool { return len(field) > 0 }))
		if margin == 0 {
			return ErrEnough
		}
		return nil
	})
	return margin
}

func checkWorkbook(file Input, limit int64) error {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return fmt.Errorf("this is a damaged zip archive or spreadsheet (%w); save or download it again", err)
	}
	isWorkbook, size := false, 0.0
	for _, f := range archive.File {
		isWorkbook = isWorkbook || strings.EqualFold(f.Name, "xl/workbook.xml")
		size += float64(f.UncompressedSize64)
	}
	switch {
	case !isWorkbook:
		return errors.New("this is a zip archive, a Gephi project or an OpenDocument spreadsheet; unpack it, or save the network as .xlsx or CSV")
	case size > float64(limit):
		return fmt.Errorf("the workbook unpacks to more than %d MiB; save the sheet as CSV", limit>>20)
	}
	return nil
}

// inWorkbook makes a call to the library, which panics on some damaged files.
func inWorkbook(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("the workbook is damaged (%w); save it again, or as CSV", err)
		}
	}()
	return call()
}

func (o Opening) chooseSheet(book *excelize.File, l *record.Layout) error {
	all := book.GetSheetList()
	if l.Sheet != "" {
		if !slices.ContainsFunc(all, func(name string) bool { return strings.EqualFold(name, l.Sheet) }) {
			return fmt.Errorf("there is no sheet %q; the sheets are %q", problem.Clip(l.Sheet), all)
		}
		return nil
	}

	var used []string
	for _, name := range all {
		err := scanSheet(book, name, func([][]byte) error { return ErrEnough })
		if errors.Is(err, ErrEnough) {
			used = append(used, name)
		} else if err != nil {
			return err
		}
	}
	var err error
	l.Sheet, err = o.GuessSheet(used)
	return err
}

// scanSheet gives the cells' values as they are stored, so that a number loses no digit to the way in which it is shown.
func scanSheet(book *excelize.File, sheet string, visit func([][]byte) error) error {
	return storedRows(book, sheet, func(row workbook.Row) error { return visitRow(sheet, row, visit) })
}

// storedRows visits the rows that have a value or a formula.
func storedRows(book *excelize.File, sheet string, visit func(workbook.Row) error) error {
	var cursor *excelize.Rows
	if err := inWorkbook(func() (err error) { cursor, err = book.Rows(sheet); return err }); err != nil {
		return err
	}
	defer cursor.Close()

	for number := 1; number <= excelize.TotalRows; number++ {
		var cells []string
		more := false
		err := inWorkbook(func() (err error) {
			more = cursor.Next()
			if !more {
				return cursor.Error()
			}
			cells, err = cursor.Columns(excelize.Options{RawCellValue: true})
			return err
		})
		if err != nil || !more {
			return err
		}
		for i, text := range cells {
			cells[i] = strings.TrimSpace(strings.ReplaceAll(text, "\u00a0", " "))
		}
		if len(cells) == 0 {
			continue
		}
		if err := visit(workbook.Row{Number: number, Cells: cells}); err != nil {
			return err
		}
	}
	return nil
}
