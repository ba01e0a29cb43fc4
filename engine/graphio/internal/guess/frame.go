package guess

import (
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// frame is one way to see a table as a matrix: with or without labels above it and beside it.
type frame struct {
	skip     int      // the titles and the labels above the cells
	labels   []string // of the columns, or nil
	beside   int      // 1 if the first column holds the rows' labels
	width    int      // with that column
	rows     [][]string
	cells    *profile
	rowCount int
}

func (f *frame) columns() int { return f.width - f.beside }

func (f *frame) isSquare() bool { return f.rowCount == f.columns() }

// labelsOverlap returns the share of the rows that have the name of a column.
func (f *frame) labelsOverlap() float64 {
	if f.labels == nil || f.beside == 0 {
		return 0
	}
	return profileOf(f.rows, 1).among(profileFrom([][]string{f.labels}, 1))
}

func (f *frame) labelsAgree() bool { return f.labelsOverlap() == 1 }

// labelsCorrespond reports whether the columns have the rows' names as R alters them, or mere numbers such as V1.
func (f *frame) labelsCorrespond() bool {
	for i, row := range f.rows {
		label := lexical.Fold(lexical.Cell(f.labels, i+1))
		isNumbered := slices.Contains([]string{strconv.Itoa(i), strconv.Itoa(i + 1)}, strings.TrimLeft(label, "vx"))
		if label != lexical.Fold(row[0]) && label != "x"+lexical.Fold(row[0]) && !isNumbered {
			return false
		}
	}
	return true
}

// pattern says how the cells lie about the diagonal.
func (f *frame) pattern() (emptyDiagonal, symmetric bool) {
	emptyDiagonal, symmetric = true, true
	for i, row := range f.rows {
		own := lexical.Cell(row, f.beside+i+1)
		emptyDiagonal = emptyDiagonal && (collect.IsNoTie([]byte(own)) || !lexical.IsNumber(own))
		for j := range i {
			symmetric = symmetric && lexical.Cell(row, f.beside+j+1) == lexical.Cell(f.rows[j], f.beside+i+1)
		}
	}
	return emptyDiagonal, symmetric
}

// isOneMode asks more of a narrow table, which could as well be a short edge list.
func (f *frame) isOneMode(corner string) bool {
	n := f.columns()
	switch {
	case f.labelsAgree() && (!lexical.IsNumber(corner) || n > 3 && (f.cells.binary() || countsUp(f.labels, 1) || countsUp(f.labels, 0))):
		return f.isSquare() || !profileOf(f.rows, 1).numeric()
	case f.labelsOverlap() >= 0.5 && n > 3 && !profileOf(f.rows, 1).numeric():
		return true // with a row or a column too many, which the reader will name
	case !f.isSquare():
		return false
	}

	emptyDiagonal, symmetric := f.pattern()
	switch {
	case f.labels != nil && f.beside == 1:
		wideEnough := (n > 2 && corner == "") || (n > 3 && !lexical.IsNumber(corner))
		looksSquare := emptyDiagonal || symmetric || f.cells.binary()
		return wideEnough && (emptyDiagonal && symmetric || looksSquare && f.labelsCorrespond())
	case f.labels != nil || f.beside == 1:
		return n > 5 || (n > 2 && f.cells.binary()) || (n > 2 && emptyDiagonal && (symmetric || n > 3))
	}
	return n > 5 || emptyDiagonal || (n > 2 && f.cells.binary()) || (n > 3 && symmetric)
}

func (f *frame) isTwoMode(corner string) bool {
	if f.labels == nil || f.beside == 0 || lexical.IsNumber(corner) {
		return false
	}
	sparse := f.cells.zeros+len(f.rows)*f.columns()-f.cells.values >= len(f.rows)*f.columns()/5+1
	if profileOf(f.rows, 1).numeric() { // perhaps an index beside an edge list
		return f.columns() > 2 && (f.cells.binary() || (f.columns() > 5 && sparse))
	}
	return corner == "" || f.cells.binary() || (f.columns() > 2 && sparse)
}

// mayBeEdges reports whether a square is so small, and so little like a network's matrix, that it may be a short edge list.
func (f *frame) mayBeEdges() bool {
	const mostEdgeColumns = 8
	if f.labelsAgree() || f.width > mostEdgeColumns {
		return false
	}
	_, symmetric := f.pattern()
	return f.width <= 3 || (f.beside == 0 && !symmetric && !f.cells.binary())
}
