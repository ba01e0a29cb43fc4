// Package guess works out how a file is to be read, and writes that into its record. A stored dataset has its record and
// is never guessed at again, so these guesses may improve. Nothing under frozen imports them.
package guess

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// guesser works out which format a table has, and fills in its layout.
type guesser struct {
	*collect.Builder
	*files.Table
	excerpt
	total int // the table's rows, once they are counted
}

// body returns the excerpt's rows below those that are skipped so far.
func (g *guesser) body() [][]string { return g.rows[min(g.Skip, len(g.rows)):] }

// bodyLength counts the same rows in the whole table.
func (g *guesser) bodyLength() int {
	if g.whole {
		g.total = len(g.rows)
	} else if g.total == 0 {
		// A fault in the file is reported when it is read.
		_ = g.Scan(func([][]byte) error { g.total++; return nil }, nil)
	}
	return g.total - g.Skip
}

// Layout decides what a table's rows and columns mean, and notes that in the table's layout.
func Layout(b *collect.Builder, t *files.Table) error {
	e, err := excerptOf(t)
	if err != nil {
		return err
	}
	if len(e.rows) == 0 {
		return errors.New("the file holds no nodes or edges; check that it is the network")
	}
	g := &guesser{Builder: b, Table: t, excerpt: e}
	g.readComments()
	if g.Reading.Format == "" {
		g.Reading.Format, err = g.format()
		if err != nil {
			return err
		}
	}

	switch g.Reading.Format {
	case record.MatrixFormat, record.TwoModeFormat:
		return g.matrixLayout()
	case record.AdjacencyListFormat, record.SifFormat:
		g.listLayout()
		return nil
	}
	return g.edgeListLayout()
}

// readComments takes what the comments above the first row say of the network.
func (g *guesser) readComments() {
	for _, c := range g.comments {
		if c.after > 0 {
			return
		}
		konect, direction := format1.KonectComment.FindStringSubmatch(c.text), format1.DirectionComment.FindStringSubmatch(c.text)
		switch {
		case konect != nil && (g.Reading.Format == "" || g.Reading.Format == record.EdgeListFormat):
			g.Reading.Format = record.KonectFormat
			g.Declared = map[string]record.Way{"sym": record.BothWays, "bip": record.BothWays, "asym": record.OneWay}[konect[1]]
			g.Bipartite = konect[1] == "bip"
			g.Removals = konect[2] == "unweighted" || konect[2] == "dynamic"
		case direction != nil && g.Declared == record.Undeclared:
			saysUn, saysFalse := direction[1] != "" || direction[4] != "", direction[2] != ""
			g.Declared = record.OneWay
			if saysUn != saysFalse {
				g.Declared = record.BothWays
			}
		}
	}
}

// format weighs the evidence. What it leaves as an edge list must still prove to be one, in edgeListLayout and row by row.
func (g *guesser) format() (string, error) {
	if g.Options.Source+g.Options.Weight+g.Options.Time+g.Options.End != "" || g.Contacts != nil {
		return record.EdgeListFormat, nil
	}
	if row := g.headerOfEnds(); row >= 0 {
		mayLabelAMatrix := numbersItsColumns(g.rows[row]) && g.squareFrame() != nil
		if !mayLabelAMatrix {
			return record.EdgeListFormat, nil
		}
	}
	if err := g.refuseLookalikes(); err != nil {
		return "", err
	}
	if g.isFromNetworkX() {
		return record.AdjacencyListFormat, g.checkNamesAreWhole()
	}
	if g.Punctuated || g.Extension == ".adjlist" {
		return record.AdjacencyListFormat, nil
	}
	if g.isSIF() {
		return record.SifFormat, nil
	}
	if format, err := g.matrixFormat(); format != "" || err != nil {
		return format, err
	}
	if g.countRows() > 0 {
		return record.EdgeListFormat, nil
	}
	if isList, err := g.isAdjacencyList(); isList || err != nil {
		return record.AdjacencyListFormat, err
	}
	return record.EdgeListFormat, nil
}

// refuseLookalikes names the formats that pass for a table at first sight.
func (g *guesser) refuseLookalikes() error {
	name := ""
	switch {
	case g.Extension == ".tgf" || g.isTGF():
		name = "the Trivial Graph Format (TGF)"
	case g.isMETIS():
		name = "a METIS graph"
	case g.Extension == ".lgl":
		name = "LGL"
	case slices.ContainsFunc(g.rows, func(row []string) bool { return strings.HasPrefix(lexical.Cell(row, 2), "{") && g.Separator == " " }):
		name = "NetworkX's multi-line adjacency list"
	}
	if name != "" {
		return fmt.Errorf("this is %s, which Zealot does not read; %s", name, files.ExportRemedy)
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
func (g *guesser) isTGF() bool {
	i := slices.IndexFunc(g.comments, func(c comment) bool { return c.after > 0 && strings.TrimSpace(c.text) == "#" })
	if i < 0 {
		return false
	}
	above, below := g.rows[:g.comments[i].after], g.rows[g.comments[i].after:]
	nodes := profileOf(above, 1)
	return nodes.unique() && profileOf(below, 1).among(nodes) == 1 && profileOf(below, 2).among(nodes) == 1
}

// isMETIS looks for the counts of nodes and edges, and then a row of neighbours for each node.
func (g *guesser) isMETIS() bool {
	least, most := widths(g.rows[1:])
	if least == most || files.Filled(g.rows[0]) > 4 || files.Filled(g.rows[0]) < 2 {
		return false
	}
	neighbours := profileFrom(g.rows[1:], 1)
	fits := !g.whole || g.rows[0][1] == strconv.Itoa(neighbours.values/2)
	return neighbours.whole() && fits && lexical.IsNumber(g.rows[0][0]) && g.rows[0][0] == strconv.Itoa(g.bodyLength()-1)
}

// missing returns the words that stand for no node. Among other codes of two letters, NA is Namibia or North America.
func (g *guesser) missing(nodes *profile) []string {
	switch g.Options.Missing {
	case "false":
		return nil
	case "":
	default:
		return []string{g.Options.Missing}
	}
	for name := range nodes.distinct {
		if len(name) != 2 || strings.ContainsFunc(name, func(r rune) bool { return r < 'A' || r > 'Z' }) {
			return lexical.MissingWords
		}
	}
	return lexical.MissingWords[1:]
}
