package guess

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

func (g *guesser) listLayout() {
	if g.Reading.Format == record.AdjacencyListFormat || g.Options.Header != nil {
		g.Skip = g.rowsAboveList()
	}
	if g.Skip > 0 && g.Options.Header == nil {
		g.Doubt("the first row is read as a header; set `header` (--header) to false if it is a node's")
	}
	if g.Reading.Format == record.SifFormat {
		g.readArrows()
	}
	if g.mayStartWithTitle() {
		g.Doubt("the first row (%q) is read as an isolated node; remove it if it is a title, or set `header` (--header) to false",
			problem.Clip(g.body()[0][0]))
	}
	g.Missing = g.missing(profileOf(g.body(), 1))
}

// readArrows takes the direction from lines such as "a -> b".
func (g *guesser) readArrows() {
	kinds := slices.Collect(maps.Keys(profileOf(g.body(), 2).distinct))
	isArrow := func(kind string) bool { return strings.ContainsAny(kind, "<>") }
	switch {
	case slices.Equal(kinds, []string{"->"}):
		g.Declared = record.OneWay
	case slices.ContainsFunc(kinds, isArrow):
		g.Doubt("the arrows in column 2 are not read; turn them all into ->, or write an edge list")
	}
}

// mayStartWithTitle reports whether a list's first row is one word that occurs nowhere else.
func (g *guesser) mayStartWithTitle() bool {
	body := g.body()
	if len(body) < 2 || g.Options.Header != nil || g.Punctuated || g.isFromNetworkX() {
		return false
	}
	first := body[0]
	return files.Filled(first) == 1 && !lexical.IsNumber(first[0]) && !profileFrom(body[1:], 1).distinct[first[0]]
}

// rowsAboveList counts an adjacency list's title and header: words above numbers, or names such as friend1 and friend2.
func (g *guesser) rowsAboveList() int {
	if g.HasHeader || (g.Options.Header != nil && *g.Options.Header) {
		return 1
	}
	if g.Options.Header != nil || len(g.rows) < 3 || g.Punctuated {
		return 0
	}
	numbers := slices.IndexFunc(g.rows, func(row []string) bool { return lexical.IsNumber(row[0]) })
	if numbers > 0 && numbers <= 2 && profileFrom(g.rows[numbers:], 1).numeric() {
		return numbers
	}
	second, third := lexical.Cell(g.rows[0], 2), lexical.Cell(g.rows[0], 3)
	stem, isFirst := strings.CutSuffix(second, "1")
	if isFirst && stem != "" && third == stem+"2" && profileFrom(g.rows[:1], 1).among(profileFrom(g.rows[1:], 1)) == 0 {
		return 1
	}
	return 0
}

// isFromNetworkX recognises the comment that write_adjlist puts at the top.
func (g *guesser) isFromNetworkX() bool {
	return slices.ContainsFunc(g.comments, func(c comment) bool { return c.after == 0 && strings.HasPrefix(c.text, "# GMT ") })
}

// checkNamesAreWhole relies on NetworkX giving every node one line, and writing names with spaces as they are.
func (g *guesser) checkNamesAreWhole() error {
	nodes := profileOf(g.rows, 1)
	if g.Separator != " " || nodes.numeric() || (nodes.unique() && (!g.whole || profileFrom(g.rows, 1).among(nodes) == 1)) {
		return nil
	}
	return errors.New("not every name in this adjacency list has one line, so names may hold spaces; write the file " +
		"with another separator, or set `format: adjacency_list` (--input-format) if they hold none")
}

// isAdjacencyList looks for rows of unequal length, one for each node, whose later fields are nodes too.
func (g *guesser) isAdjacencyList() (bool, error) {
	body := g.rows[min(g.rowsAboveList(), len(g.rows)):]
	var lengths []int
	for _, row := range body {
		length := files.Filled(row)
		for length > 2 && slices.Contains(lexical.MissingWords, row[length-1]) && len(row) > 3 {
			length--
		}
		lengths = append(lengths, length)
	}
	if len(body) == 0 || slices.Min(lengths) == slices.Max(lengths) || slices.Max(lengths) < 3 {
		return false, nil
	}

	first, second, later := profileOf(body, 1), profileOf(body, 2), profileFrom(body, 3)
	areNumbers := first.whole() && second.whole() && later.whole()
	areWords := first.numbers == 0 && later.values > 0 && later.numbers == 0 && later.dates == 0
	hasDictionaries := slices.ContainsFunc(body, func(row []string) bool { return strings.HasPrefix(lexical.Cell(row, 3), "{") })
	if hasDictionaries || (!areNumbers && !areWords) {
		return false, nil
	}

	if profileFrom(body, 1).binary() && len(body) > 2 {
		return false, errors.New("this looks like a triangle of an adjacency matrix; fill in the other half, with zeros if you like")
	}

	areNodes := later.among(first, second) >= 0.5
	mayBeWeights := areNumbers && slices.Max(lengths) == 3
	extrasFitNoEdge := g.Separator == " " || areNumbers || slices.Max(lengths) > 3
	hasARowPerNode := first.unique() && g.rowsAboveList() == 0
	switch {
	case first.unique() && areNodes:
		if mayBeWeights && slices.Min(lengths) == 2 {
			g.Doubt("this is read as an adjacency list; if column 3 holds weights, " +
				"give every edge one and set `format: edge_list` (--input-format)")
		}
		return true, nil
	case (hasARowPerNode && extrasFitNoEdge) || (areNodes && !mayBeWeights):
		return false, fmt.Errorf("the lines have from %d to %d fields, so this is no plain edge list; set `format: adjacency_list` (--input-format) "+
			"if each lists a node's neighbours, or `columns` (--columns) if each is one edge. Put quotes around a name that holds the separator",
			slices.Min(lengths), slices.Max(lengths))
	}
	return false, nil
}

// isSIF looks for a few words in column 2 that are no nodes, between two columns of nodes.
func (g *guesser) isSIF() bool {
	if g.Extension == ".sif" {
		return true
	}
	if (g.Separator != " " && g.Separator != "\t") || slices.ContainsFunc(g.rows, func(row []string) bool { return files.Filled(row) == 2 }) {
		return false
	}
	sources, kinds, targets := profileOf(g.rows, 1), profileOf(g.rows, 2), profileFrom(g.rows, 3)
	fewKinds := len(kinds.distinct) == 1 || (!targets.numeric() && 2*len(kinds.distinct) <= min(kinds.values, 40))
	return kinds.values > 1 && kinds.numbers == 0 && fewKinds && kinds.among(sources, targets) == 0 &&
		sources.numeric() == targets.numeric() && sources.among(targets) > 0
}
