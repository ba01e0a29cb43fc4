package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// readAdjacencyList reads rows that hold a node and its neighbours. SIF has the kind of tie between the two.
func (b *builder) readAdjacencyList(t *table) error {
	isSIF, firstTarget := b.reading.Format == sifFormat, 2
	if isSIF {
		firstTarget = 3
	}
	missing := gaps{words: t.Missing}
	err := t.data(func(fields [][]byte) error {
		if t.Punctuated {
			fields[0] = bytes.TrimSuffix(fields[0], []byte(":"))
		}
		if isSIF && filled(fields) == 2 {
			return errors.New("a line of SIF has a node alone, or a node, the kind of tie and its targets; complete it")
		}
		if err := b.nodes(fields[0]); err != nil {
			return err
		}
		for _, to := range fields[min(firstTarget-1, len(fields)):] {
			if t.Punctuated {
				to = bytes.Trim(to, ",[]")
			}
			if len(to) == 0 || missing.is(to) {
				continue
			}
			if err := b.edge(fields[0], to, nil, undeclared); err != nil {
				return err
			}
		}
		return nil
	})
	t.Missing = missing.report(b)
	b.summary.Columns = fmt.Sprintf("source is column 1, targets are from column %d on", firstTarget)
	return err
}

func (g *guess) listLayout() {
	if g.reading.Format == adjacencyListFormat {
		g.Skip = g.rowsAboveList()
	}
	if g.Skip > 0 && g.options.Header == nil {
		g.doubt("the first row is read as a header; set `header` (--header) to false if it is a node's")
	}
	g.Missing = g.missing(profileOf(g.body(), 1))
}

// rowsAboveList counts an adjacency list's title and header: words above numbers, or names such as friend1 and friend2.
func (g *guess) rowsAboveList() int {
	if g.hasHeader || (g.options.Header != nil && *g.options.Header) {
		return 1
	}
	if g.options.Header != nil || len(g.rows) < 3 || g.Punctuated {
		return 0
	}
	numbers := slices.IndexFunc(g.rows, func(row []string) bool { return isNumber(row[0]) })
	if numbers > 0 && numbers <= 2 && profileFrom(g.rows[numbers:], 1).numeric() {
		return numbers
	}
	second, third := cell(g.rows[0], 2), cell(g.rows[0], 3)
	stem, isFirst := strings.CutSuffix(second, "1")
	if isFirst && stem != "" && third == stem+"2" && profileFrom(g.rows[:1], 1).among(profileFrom(g.rows[1:], 1)) == 0 {
		return 1
	}
	return 0
}

// isFromNetworkX recognises the comment that write_adjlist puts at the top, or its usual ending.
func (g *guess) isFromNetworkX() bool {
	stamped := slices.ContainsFunc(g.comments, func(c comment) bool { return c.after == 0 && strings.HasPrefix(c.text, "# GMT ") })
	return stamped || g.extension == ".adjlist"
}

// isAdjacencyList looks for rows of unequal length, one for each node, whose later fields are nodes too.
func (g *guess) isAdjacencyList() (bool, error) {
	body := g.rows[min(g.rowsAboveList(), len(g.rows)):]
	var lengths []int
	for _, row := range body {
		length := filled(row)
		for length > 2 && slices.Contains(missingWords, row[length-1]) && len(row) > 3 {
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
	hasDictionaries := slices.ContainsFunc(body, func(row []string) bool { return strings.HasPrefix(cell(row, 3), "{") })
	if hasDictionaries || (!areNumbers && !areWords) {
		return false, nil
	}

	areNodes := later.among(first, second) >= 0.5
	mayBeWeights := areNumbers && slices.Max(lengths) == 3
	switch {
	case first.unique() && areNodes:
		if mayBeWeights && slices.Min(lengths) == 2 {
			g.doubt("this is read as an adjacency list; if column 3 holds weights, give every edge one and set `format: edge_list` (--input-format)")
		}
		return true, nil
	case (first.unique() && g.rowsAboveList() == 0 && (g.Separator == " " || areNumbers || slices.Max(lengths) > 3)) || (areNodes && !mayBeWeights):
		return false, fmt.Errorf("the lines have from %d to %d fields, so this is no plain edge list; set `format: adjacency_list` (--input-format) "+
			"if each lists a node's neighbours, or `columns` (--columns) if each is one edge. Put quotes around a name that holds the separator",
			slices.Min(lengths), slices.Max(lengths))
	}
	return false, nil
}

// isSIF looks for a few words in column 2 that are no nodes, between two columns of nodes.
func (g *guess) isSIF() bool {
	if g.extension == ".sif" {
		return true
	}
	if (g.Separator != " " && g.Separator != "\t") || slices.ContainsFunc(g.rows, func(row []string) bool { return filled(row) == 2 }) {
		return false
	}
	sources, kinds, targets := profileOf(g.rows, 1), profileOf(g.rows, 2), profileFrom(g.rows, 3)
	fewKinds := len(kinds.distinct) == 1 || (!targets.numeric() && 2*len(kinds.distinct) <= min(kinds.values, 40))
	return kinds.values > 1 && kinds.numbers == 0 && fewKinds && kinds.among(sources, targets) == 0 &&
		sources.numeric() == targets.numeric() && sources.among(targets) > 0
}
