package graphio

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// guess works out which format a table has, and fills in its layout.
type guess struct {
	*builder
	*table
	excerpt
	total int // the table's rows, once they are counted
}

// body returns the excerpt's rows below those that are skipped so far.
func (g *guess) body() [][]string { return g.rows[min(g.Skip, len(g.rows)):] }

// bodyLength counts the same rows in the whole table.
func (g *guess) bodyLength() int {
	if g.whole {
		g.total = len(g.rows)
	} else if g.total == 0 {
		// A fault in the file is reported when it is read.
		_ = g.scan(func([][]byte) error { g.total++; return nil }, nil)
	}
	return g.total - g.Skip
}

func (b *builder) guessLayout(t *table) error {
	e, err := t.excerpt()
	if err != nil {
		return err
	}
	if len(e.rows) == 0 {
		return errors.New("the file holds no nodes or edges; check that it is the network")
	}
	g := &guess{builder: b, table: t, excerpt: e}
	g.readComments()
	if g.reading.Format == "" {
		g.reading.Format, err = g.format()
		if err != nil {
			return err
		}
	}

	switch g.reading.Format {
	case matrixFormat, twoModeFormat:
		return g.matrixLayout()
	case adjacencyListFormat, sifFormat:
		g.listLayout()
		return nil
	}
	return g.edgeListLayout()
}

var (
	konectComment    = regexp.MustCompile(`^%\s*(sym|asym|bip)\b\s*(\w*)`)
	directionComment = regexp.MustCompile(`(?i)^[#%\s]*(un)?directed\b(\s*[:=]\s*(false|no|0)\b)?|\b(un)?directed (graph|network)\b`)
)

// readComments takes what the comments above the first row say of the network.
func (g *guess) readComments() {
	for _, c := range g.comments {
		if c.after > 0 {
			return
		}
		konect, direction := konectComment.FindStringSubmatch(c.text), directionComment.FindStringSubmatch(c.text)
		switch {
		case konect != nil && (g.reading.Format == "" || g.reading.Format == edgeListFormat):
			g.reading.Format = konectFormat
			g.Declared = map[string]way{"sym": bothWays, "bip": bothWays, "asym": oneWay}[konect[1]]
			g.Bipartite = konect[1] == "bip"
			g.Removals = konect[2] == "unweighted" || konect[2] == "dynamic"
		case direction != nil && g.Declared == undeclared:
			saysUn, saysFalse := direction[1] != "" || direction[4] != "", direction[2] != ""
			g.Declared = oneWay
			if saysUn != saysFalse {
				g.Declared = bothWays
			}
		}
	}
}

// format weighs the evidence. What it leaves as an edge list must still prove to be one, in edgeListLayout and row by row.
func (g *guess) format() (string, error) {
	if g.options.Source+g.options.Weight != "" {
		return edgeListFormat, nil
	}
	if row := g.headerOfEnds(); row >= 0 {
		mayLabelAMatrix := numbersItsColumns(g.rows[row]) && g.squareFrame() != nil
		if !mayLabelAMatrix {
			return edgeListFormat, nil
		}
	}
	if err := g.refuseLookalikes(); err != nil {
		return "", err
	}
	if g.isFromNetworkX() {
		return adjacencyListFormat, g.checkNamesAreWhole()
	}
	if g.Punctuated || g.extension == ".adjlist" {
		return adjacencyListFormat, nil
	}
	if g.isSIF() {
		return sifFormat, nil
	}
	if format, err := g.matrixFormat(); format != "" || err != nil {
		return format, err
	}
	if g.countRows() > 0 {
		return edgeListFormat, nil
	}
	if isList, err := g.isAdjacencyList(); isList || err != nil {
		return adjacencyListFormat, err
	}
	return edgeListFormat, nil
}

// refuseLookalikes names the formats that pass for a table at first sight.
func (g *guess) refuseLookalikes() error {
	name := ""
	switch {
	case g.extension == ".tgf" || g.isTGF():
		name = "the Trivial Graph Format (TGF)"
	case g.isMETIS():
		name = "a METIS graph"
	case g.extension == ".lgl":
		name = "LGL"
	case slices.ContainsFunc(g.rows, func(row []string) bool { return strings.HasPrefix(cell(row, 2), "{") && g.Separator == " " }):
		name = "NetworkX's multi-line adjacency list"
	}
	if name != "" {
		return fmt.Errorf("this is %s, which Zealot does not read; %s", name, exportRemedy)
	}

	for _, row := range g.rows {
		if g.Separator == " " && slices.IndexFunc(row, func(field string) bool { return strings.HasPrefix(field, "{") }) > 2 {
			return fmt.Errorf("in %q, spaces stand both within names and between them; write the file with another separator, or as GraphML",
				problem.Clip(strings.Join(row, " ")))
		}
	}
	return nil
}

// isTGF looks for a list of nodes, a line with # alone, and edges between those nodes.
func (g *guess) isTGF() bool {
	i := slices.IndexFunc(g.comments, func(c comment) bool { return c.after > 0 && strings.TrimSpace(c.text) == "#" })
	if i < 0 {
		return false
	}
	above, below := g.rows[:g.comments[i].after], g.rows[g.comments[i].after:]
	nodes := profileOf(above, 1)
	return nodes.unique() && profileOf(below, 1).among(nodes) == 1 && profileOf(below, 2).among(nodes) == 1
}

// isMETIS looks for the counts of nodes and edges, and then a row of neighbours for each node.
func (g *guess) isMETIS() bool {
	least, most := widths(g.rows[1:])
	if least == most || filled(g.rows[0]) > 4 || filled(g.rows[0]) < 2 {
		return false
	}
	neighbours := profileFrom(g.rows[1:], 1)
	fits := !g.whole || g.rows[0][1] == strconv.Itoa(neighbours.values/2)
	return neighbours.whole() && fits && isNumber(g.rows[0][0]) && g.rows[0][0] == strconv.Itoa(g.bodyLength()-1)
}

// missing returns the words that stand for no node. Among other codes of two letters, NA is Namibia or North America.
func (g *guess) missing(nodes *profile) []string {
	switch g.options.Missing {
	case "false":
		return nil
	case "":
	default:
		return []string{g.options.Missing}
	}
	for name := range nodes.distinct {
		if len(name) != 2 || strings.ContainsFunc(name, func(r rune) bool { return r < 'A' || r > 'Z' }) {
			return missingWords
		}
	}
	return missingWords[1:]
}
