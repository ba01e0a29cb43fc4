package guess

import (
	"errors"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// frames lists the ways in which the table is a block of numbers, those with fewer labels first.
func (g *guesser) frames() (frames []*frame) {
	titles := 0
	for titles < len(g.rows)-2 && titles < mostTitleRows && files.Filled(g.rows[titles]) == 1 && len(g.rows[titles][0]) > 0 {
		titles++
	}
	for _, above := range []int{0, 1} {
		if (g.HasHeader && above == 0) || (g.Options.Header != nil && *g.Options.Header != (above == 1)) {
			continue
		}
		for _, beside := range []int{0, 1} {
			if f := g.frame(titles, above, beside); f != nil {
				frames = append(frames, f)
			}
		}
	}
	// Labels that are numbers pass for cells, so a frame in which they agree comes first.
	if last := len(frames) - 1; last > 0 && frames[last].labelsAgree() && frames[last].isOneMode(g.corner(frames[last])) {
		return frames[last:]
	}
	return frames
}

func (g *guesser) frame(titles, above, beside int) *frame {
	f := &frame{skip: titles + above, beside: beside, rows: g.rows[titles+above:], cells: newProfile()}
	_, f.width = widths(f.rows)
	if above == 0 && g.rows[titles][0] == "" {
		top := profileFrom(g.rows[titles:titles+1], 1)
		if top.unique() && top.values > max(2, f.width-2) {
			return nil // an empty corner, and then labels
		}
	}
	if above == 1 {
		header := g.rows[titles][:files.Filled(g.rows[titles])]
		f.width = max(f.width, len(header))
		if len(header) < f.columns() || (beside == 0 && header[0] == "") {
			return nil
		}
		f.labels = header[len(header)-f.columns():]
	}
	if f.columns() < 2 || len(f.rows) < 2 || (beside == 1 && !profileOf(f.rows, 1).unique()) {
		return nil
	}

	for i, row := range f.rows {
		if len(row) < f.width && g.Sheet == "" && g.Options.Format == "" {
			return nil
		}
		for j, field := range row[beside:] {
			if i != j || lexical.IsNumber(field) || len(field) > 1 {
				f.cells.add(field)
			}
		}
		if !f.cells.numeric() && !f.cells.binary() && f.cells.values > 0 {
			return nil
		}
	}
	f.rowCount = len(f.rows)
	if !g.whole && f.columns() > 3 {
		f.rowCount = g.bodyLength() + g.Skip - f.skip
	}
	return f
}

// corner returns what stands above the rows' labels.
func (g *guesser) corner(f *frame) string {
	if f.labels == nil || files.Filled(g.rows[f.skip-1]) < f.width {
		return ""
	}
	return g.rows[f.skip-1][0]
}

// matrixFormat returns "" if the table is no matrix.
func (g *guesser) matrixFormat() (string, error) {
	if _, widest := widths(g.rows); widest <= 2 && len(g.rows) > mostTitleRows {
		return "", nil // the usual case, and worth deciding quickly
	}
	frames := g.frames()
	if g.Options.Header != nil && len(frames) > 0 && frames[0].width <= 3 {
		return "", nil
	}
	if i := slices.IndexFunc(frames, func(f *frame) bool { return f.isOneMode(g.corner(f)) }); i >= 0 {
		if frames[i].mayBeEdges() {
			g.Doubt("this is read as an adjacency matrix; set `format` (--input-format) to matrix or edge_list")
		}
		return record.MatrixFormat, nil
	}
	if slices.ContainsFunc(frames, func(f *frame) bool { return f.isTwoMode(g.corner(f)) }) {
		g.Doubt("this is read as a two-mode matrix, whose rows and columns are different nodes; " +
			"set `format` (--input-format) to confirm or correct that")
		return record.TwoModeFormat, nil
	}
	for _, f := range frames {
		if (f.columns() > 2 && f.rowCount > 2 && f.cells.binary()) || (f.columns() > 8 && f.labels == nil) {
			return "", fmt.Errorf("this looks like a matrix, but it has %d rows and %d columns; add what is missing, or set "+
				"`format: two_mode_matrix` (--input-format). If it is an edge list, set `columns` (--columns)", f.rowCount, f.columns())
		}
	}
	if g.isUntidyMatrix() {
		return "", errors.New("this looks like a matrix with something else in it, such as a word among the numbers, a second header " +
			"or a further column; leave only the numbers and their labels. If it is an edge list, set `columns` (--columns)")
	}
	return "", nil
}

// isUntidyMatrix looks for a wide table that has little but 0 and 1 where an edge list would have nodes, or a column that
// repeats one of the first rows.
func (g *guesser) isUntidyMatrix() bool {
	const leastSize = 5
	if _, widest := widths(g.rows); widest < leastSize || len(g.rows) < leastSize {
		return false
	}
	second, third := profileOf(g.rows[1:], 2), profileOf(g.rows[1:], 3)
	if 4*second.truths > 3*second.values && 4*third.truths > 3*third.values {
		return true
	}
	cells, labels := profileFrom(g.rows[2:], 2), profileFrom(g.rows[:2], 1)
	for column := 1; column <= 2; column++ {
		p := profileOf(g.rows, column)
		if p.numbers == 0 && p.unique() && p.values >= leastSize && p.among(labels) >= 0.75 && 2*cells.numbers > cells.values {
			return true
		}
	}
	return false
}

func (g *guesser) matrixLayout() error {
	frames := g.frames()
	if frames == nil {
		return errors.New("the table is no matrix: apart from a first row and column of distinct labels, " +
			"it must hold numbers alone; correct it, or `format`")
	}
	preferences := []func(*frame) bool{
		func(f *frame) bool { return f.isOneMode(g.corner(f)) },
		func(f *frame) bool { // the first row and column of any symmetric matrix agree too
			emptyDiagonal, _ := f.pattern()
			return f.labelsAgree() && (!lexical.IsNumber(g.corner(f)) || emptyDiagonal || countsUp(f.labels, 0) || countsUp(f.labels, 1))
		},
		(*frame).isSquare,
	}
	if g.Reading.Format == record.TwoModeFormat {
		preferences = []func(*frame) bool{func(f *frame) bool { return f.isTwoMode(g.corner(f)) }}
	}
	f := frames[0]
	for _, prefer := range slices.Backward(preferences) {
		if i := slices.IndexFunc(frames, prefer); i >= 0 {
			f = frames[i]
		}
	}

	g.Skip, g.Width, g.ID, g.Labelled = f.skip, f.width, f.beside, f.labels != nil
	g.ByPosition = g.Reading.Format == record.MatrixFormat && g.Labelled && f.beside == 1 && !f.labelsAgree() &&
		(f.labelsCorrespond() || f.labelsOverlap() == 0)
	return nil
}
