package guess

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// endNames pairs the usual names of the two columns that hold an edge's ends, as folded by fold. They prove a header.
var endNames = slices.Concat(format1.EndpointNames, [][2]string{
	{"sourcename", "targetname"}, {"fromname", "toname"}, {"startid", "endid"}, {"startnode", "endnode"}, {"actor1", "actor2"},
	{"person1", "person2"}, {"protein1", "protein2"}, {"name1", "name2"}, {"var1", "var2"}, {"level0", "level1"},
})

// shortEndNames could as well be nodes, so they prove nothing.
var shortEndNames = [][2]string{{"i", "j"}, {"u", "v"}, {"v1", "v2"}, {"x1", "x2"}, {"n1", "n2"}}

// endsIn returns the columns, from 1, that a header calls by one of the pairs of names, or zeros.
func endsIn(header []string, pairs [][2]string) (source, target int) {
	folded := make([]string, len(header))
	for i, name := range header {
		folded[i] = lexical.Fold(name)
	}
	for _, pair := range pairs {
		source, target = slices.Index(folded, pair[0])+1, slices.Index(folded, pair[1])+1
		if source > 0 && target > 0 {
			return source, target
		}
	}
	return 0, 0
}

// mostTitleRows is how far down a header is looked for.
const mostTitleRows = 20

// headerOfEnds returns the row that names the columns of an edge's ends, or -1.
func (g *guesser) headerOfEnds() int {
	for i, row := range g.rows[:min(len(g.rows), mostTitleRows)] {
		has := func(name string) bool {
			return name != "" && !lexical.IsNumber(name) && slices.ContainsFunc(row, func(field string) bool { return strings.EqualFold(field, name) })
		}
		if has(g.Options.Source) || has(g.Options.Target) || ((has(g.Options.Weight) || has(g.Options.Time)) && files.Filled(row) > 2) {
			return i
		}
		if source, _ := endsIn(row, endNames); source > 0 && !g.isNumberedNode(row, source) {
			return i
		}
	}
	return -1
}

// isNumberedNode reports whether a name such as node1 is a node's, as other rows have such names as node7.
func (g *guesser) isNumberedNode(row []string, column int) bool {
	stem := strings.TrimRight(row[column-1], "0123456789")
	if stem == row[column-1] {
		return false
	}
	return slices.ContainsFunc(g.rows, func(other []string) bool {
		number, hasStem := strings.CutPrefix(lexical.Cell(other, column), stem)
		return hasStem && lexical.IsNumber(number) && !slices.Equal(other, row)
	})
}

// findHeader skips what stands above an edge list's first edge, and takes the names of its columns.
func (g *guesser) findHeader() {
	named := g.HasHeader
	row := g.headerOfEnds()
	switch counts := g.countRows(); {
	case g.HasHeader:
	case row >= 0 && (g.Options.Header == nil || *g.Options.Header):
		g.Skip, named = row, true
	case g.Options.Header != nil:
		g.Skip, named = format1.TitleRows(g.rows, g.Delimiter()), *g.Options.Header
		if named && g.namesNoColumns() {
			g.Skip, named = g.Skip+1, false
		}
	case g.Reading.Format == record.KonectFormat:
	case counts > 0:
		g.Skip = counts
		g.Doubt("the first line (%s) is taken for the network's size, not for an edge, so nodes without an edge are left out; "+
			"set `header` (--header) to false if it is an edge", strings.Join(g.rows[0], " "))
	default:
		g.Skip = format1.TitleRows(g.rows, g.Delimiter())
		inComment := g.headerInComment(g.Skip, g.Delimiter(), namesEnds) != nil && profileFrom(g.body()[:1], 1).numeric()
		named = !inComment && g.startsWithHeader()
	}

	if named {
		takeHeader(g.Layout, g.body())
	} else {
		g.Names = g.headerInComment(g.Skip, g.Delimiter(), namesEnds)
	}
}

// namesNoColumns takes a first row that the user has said is no edge, and reports whether it is a title or holds counts.
func (g *guesser) namesNoColumns() bool {
	body := g.body()
	if len(body) < 2 || g.Options.Weights != "" {
		return false
	}
	if hasRowNames(body[0], body[1:]) && !slices.ContainsFunc(body[0], lexical.IsNumber) {
		return false
	}
	holdsCounts := profileFrom(body[:1], 1).whole() && !countsUp(body[0], 0)
	return holdsCounts || len(body[0]) < files.Filled(body[1])
}

func namesEnds(header []string) bool {
	source, _ := endsIn(header, slices.Concat(endNames, shortEndNames))
	return source > 0
}

func namesNodes(header []string) bool {
	return len(header) > 1 && slices.Contains(nodeColumnNames, lexical.Fold(header[0]))
}

// takeHeader takes the first of the rows as the names of the columns.
func takeHeader(l *record.Layout, rows [][]string) {
	l.Names = rows[0]
	l.Skip++
	if _, widest := widths(rows); l.Sheet != "" { // a sheet leaves out the empty cells at a row's end
		l.Names = slices.Concat(l.Names, make([]string, max(0, widest-len(l.Names))))
	} else if hasRowNames(rows[0], rows[1:]) {
		l.Names = slices.Concat([]string{""}, l.Names)
	}
}

// hasRowNames recognises R's tables, whose header lacks a field for the row's name.
func hasRowNames(header []string, body [][]string) bool {
	if len(body) == 0 || files.Filled(body[0]) != len(header)+1 {
		return false
	}
	least, _ := widths(body)
	return body[0][0] == "1" || (len(body) > 1 && least > len(header) && profileOf(body, 1).unique())
}

// headerInComment returns the last comment above the data that has a name for each column and passes for a header, or nil.
func (e excerpt) headerInComment(skip int, separator byte, isHeader func([]string) bool) (names []string) {
	first := e.rows[min(skip, len(e.rows)-1)]
	for _, c := range e.comments {
		words := files.Rows{Separator: separator}
		if c.after > skip || !words.Split([]byte(strings.TrimLeft(c.text, "#% \t"))) {
			continue
		}
		header := words.Strings()
		if isHeader(header) && (len(header) == files.Filled(first) || len(header) == len(first)) {
			names = header
		}
	}
	return names
}

// countRows returns how many rows at the top state the numbers of nodes and edges: "n m", "n n m", "n", or "n" and "m".
func (g *guesser) countRows() int {
	first := profileFrom(g.rows[:1], 1)
	if len(g.rows) < 3 || !first.whole() || first.values > 3 || g.Options.Header != nil {
		return 0
	}
	counts := 1
	if first.values == 1 && files.Filled(g.rows[1]) == 1 && lexical.IsNumber(g.rows[1][0]) {
		counts = 2
	}
	least, most := widths(g.rows[counts:])
	if least != most || least < 2 {
		return 0
	}
	if first.values == 1 {
		return counts
	}

	sources, targets := profileOf(g.rows[1:], 1), profileOf(g.rows[1:], 2)
	isEdgeCount := func(column int) bool {
		count, _ := strconv.Atoi(lexical.Cell(g.rows[0], column))
		return count >= len(g.rows)-1 && count == g.bodyLength()-1
	}
	if first.values == 3 {
		if g.rows[0][0] == g.rows[0][1] && isEdgeCount(3) {
			return 1
		}
		return 0
	}
	for column := 1; column <= 2; column++ {
		nodes, _ := strconv.Atoi(lexical.Cell(g.rows[0], 3-column))
		edges, _ := strconv.Atoi(lexical.Cell(g.rows[0], column))
		fits := nodes >= max(len(sources.distinct), len(targets.distinct))
		isNoEdge := least > 2 || !sources.whole() || (edges > nodes && float64(nodes) >= max(sources.most, targets.most))
		if fits && isNoEdge && isEdgeCount(column) {
			return 1
		}
	}
	return 0
}

// startsWithHeader judges a first row that has none of the usual names, and warns where it could be either.
func (g *guesser) startsWithHeader() bool {
	first, below := g.body()[0], g.body()[1:]
	if len(below) == 0 || len(first) < 2 {
		return false
	}
	if first[0] == "" && files.Filled(first) > 2 && profileOf(below, 1).numeric() { // above an index
		return true
	}
	for i, name := range first[:min(len(first), 100)] {
		standsForNumber := lexical.IsNumber(name) || slices.Contains([]string{"nan", "na", "inf", "null"}, lexical.Fold(name))
		isWord := !standsForNumber && strings.ContainsFunc(name, unicode.IsLetter)
		if p := profileOf(below, i+1); isWord && (p.numeric() || p.holdsTimes()) && !dateOrClock.MatchString(name) {
			return true
		}
	}

	nodes := profileFrom(below, 1)
	recurs := nodes.distinct[first[0]] || nodes.distinct[first[1]]
	source, _ := endsIn(first, shortEndNames)
	switch {
	case countsUp(first, 0):
		return g.isDefaultHeader(below)
	case source > 0 && !recurs && !g.isNumberedNode(first, source):
		g.doubtFirstRow("the names of the columns")
		return true
	case g.mayBeCounts(first, below):
		g.doubtFirstRow("an edge")
	case !recurs && len(below) > 1:
		othersRecur := 2*len(nodes.distinct) < 3*len(g.body())
		if (othersRecur && !lexical.IsNumber(first[0])) || g.standsApart(first, below) {
			g.doubtFirstRow("an edge")
		}
	}
	return false
}

// isDefaultHeader judges a first row 0, 1, which pandas writes for columns without names.
func (g *guesser) isDefaultHeader(below [][]string) bool {
	sources, targets := profileOf(below, 1), profileOf(below, 2)
	isNode := func(name string) bool { return sources.distinct[name] || targets.distinct[name] }
	isRepeated := slices.ContainsFunc(below, func(row []string) bool { return lexical.Cell(row, 1) == "0" && lexical.Cell(row, 2) == "1" })
	switch {
	case !isNode("0") && !isNode("1") && !isNode("2") && (g.Separator != " " || !sources.numeric()):
		g.doubtFirstRow("pandas' default header")
		return true
	case g.Separator != " " && (!isNode("0") || !isNode("1") || isRepeated || files.Filled(g.body()[0]) > 2):
		g.doubtFirstRow("an edge, though it may be pandas' default header")
	}
	return false
}

func (g *guesser) doubtFirstRow(what string) {
	first := g.body()[0]
	g.Doubt("the first row (%q, %q) is read as %s; set `header` (--header) to true if it is no edge, or to false if it is one",
		problem.Clip(first[0]), problem.Clip(first[1]), what)
}
