package guess

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// These say where a table that is read as an edge list may be something else. They change no reading.

// doubtEdgeList is for a file whose format and columns the user has left open.
func (c *columnGuess) doubtEdgeList() {
	if source, _ := endsIn(c.Names, endNames); (source > 0 && !numbersItsColumns(c.Names)) || c.Reading.Format == record.KonectFormat {
		return
	}
	if f := c.squareFrame(); f != nil {
		c.Doubt("the table is square, so it may be an adjacency matrix, but it is read as an edge list; " +
			"set `format` (--input-format) to matrix or edge_list")
	}
	if c.mayListNodes() {
		c.Doubt("every row has a name of its own in column 1, so this may be a table of nodes, but it is read as an edge list; " +
			"give the edges as the file and this table as `nodes` (--nodes), or set `format: edge_list` (--input-format)")
	}
}

// squareFrame returns a way to see the table as a square of numbers, or nil. Three rows of three whole numbers are more
// likely edges, unless they mirror each other or have labels.
func (g *guesser) squareFrame() *frame {
	if _, widest := widths(g.rows); widest < 3 || (g.whole && len(g.rows) > widest+mostTitleRows) {
		return nil
	}
	for _, f := range g.frames() {
		if !f.isSquare() || f.columns() < 3 {
			continue
		}
		_, symmetric := f.pattern()
		hasLabels := f.labels != nil && !profileFrom([][]string{f.labels}, 1).numeric()
		if f.columns() > 3 || symmetric || hasLabels || !profileOf(f.rows, f.beside+2).whole() {
			return f
		}
	}
	return nil
}

// numbersItsColumns reports whether a header is like id1, id2, id3, perhaps after a corner.
func numbersItsColumns(header []string) bool {
	const least = 3
	names := header[:files.Filled(header)]
	if len(names) > least && !strings.HasSuffix(names[0], "1") && !strings.HasSuffix(names[0], "0") {
		names = names[1:]
	}
	if len(names) < least {
		return false
	}
	stem := strings.TrimRight(names[0], "01")
	var numbers []string
	for _, name := range names {
		numbers = append(numbers, strings.TrimPrefix(name, stem))
	}
	return countsUp(numbers, 0) || countsUp(numbers, 1)
}

// nodeColumnNames are what a table of nodes calls its first column.
var nodeColumnNames = []string{"id", "index", "node", "nodeid", "vertex", "name", "label"}

// mayListNodes looks for a first column that names each row, beside a header or values that suit attributes.
func (c *columnGuess) mayListNodes() bool {
	first, target := c.of(1), c.of(c.Target)
	if first.values < 3 || !first.unique() {
		return false
	}
	if len(c.Names) > 0 && slices.Contains(nodeColumnNames, lexical.Fold(c.Names[0])) {
		return c.Source == 1 || likeness(c.of(c.Source), target) == 0 || target.binary()
	}
	if c.Source != 1 || len(target.distinct) < 2 {
		return false
	}
	if target.among(first) == 0 {
		return 2*len(target.distinct) <= target.values || (first.counting && target.numbers == 0)
	}
	return first.counting && 10*len(target.distinct) <= target.values
}

// standsApart reports whether a first row, whose two names occur in no other, is also unlike the others.
func (g *guesser) standsApart(first []string, below [][]string) bool {
	ends := profileFrom([][]string{first[:2]}, 1)
	sources, targets := profileOf(below, 1), profileOf(below, 2)
	if ends.numeric() && sources.numeric() && targets.numeric() {
		return g.whole && ends.least > 2*max(sources.most, targets.most)
	}
	isAlike := func(row []string) bool {
		return shape(lexical.Cell(row, 1)) == shape(first[0]) || shape(lexical.Cell(row, 2)) == shape(first[1])
	}
	return (g.whole && !ends.numeric() && len(below) > 2) || !slices.ContainsFunc(below, isAlike)
}

// shape says which kinds of character a name has.
func shape(name string) (has [3]bool) {
	for i, kind := range []func(rune) bool{unicode.IsLower, unicode.IsUpper, unicode.IsDigit} {
		has[i] = strings.ContainsFunc(name, kind)
	}
	return has
}

// mayBeCounts reports whether a first row that could be an edge also fits as the numbers of nodes and edges.
func (g *guesser) mayBeCounts(first []string, below [][]string) bool {
	nodes, err := strconv.Atoi(first[0])
	if err != nil || !g.whole || first[1] != strconv.Itoa(len(below)) {
		return false
	}
	names := profileOf(below, 1)
	for _, row := range below {
		names.add(lexical.Cell(row, 2))
	}
	return nodes == len(names.distinct) || (len(first) == 2 && nodes > len(names.distinct))
}
