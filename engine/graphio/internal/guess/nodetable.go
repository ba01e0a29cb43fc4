package guess

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/format1"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// nodeGuess works out the layout of a table of nodes.
type nodeGuess struct {
	*collect.Builder
	*files.Table
}

func (t *nodeGuess) isNode(name string) bool { return t.Nodes.IsAmongFirst(len(t.Nodes.List), name) }

// NodeLayout fills in the layout of a table of nodes, for the network that has been read.
func NodeLayout(b *collect.Builder, source *files.Table) error {
	t := &nodeGuess{Builder: b, Table: source}
	e, err := excerptOf(t.Table)
	if err != nil {
		return err
	}
	if len(e.rows) == 0 {
		return errors.New("the node table has no rows; check the path, or remove `nodes`")
	}

	t.Skip = t.firstRow(e.rows)
	first, below := e.rows[t.Skip], e.rows[t.Skip+1:]
	inComment := e.headerInComment(t.Skip, t.Delimiter(), func(header []string) bool {
		return namesNodes(header) || (t.Options.ID != "" && lexical.Column(header, lexical.Fold(t.Options.ID)) >= 0)
	})
	if inComment != nil && slices.ContainsFunc(first, t.isNode) {
		t.Names = inComment
	} else if t.isHeader(first, below) {
		takeHeader(t.Layout, e.rows[t.Skip:])
	}

	body, width := e.rows[t.Skip:], max(len(first), len(t.Names))
	if t.Options.ID != "" {
		t.ID, err = t.FindColumn(t.Options.ID, width)
	} else {
		t.chooseID(body, width)
	}
	if t.Names == nil && err == nil {
		values := append([]string{"value"}, collect.NumbersUpTo(max(width-1, 1), "value")[1:]...)
		t.Names = slices.Insert(values, t.ID-1, "id")
	}
	return err
}

// firstRow returns the header or the first node, below any title.
func (t *nodeGuess) firstRow(rows [][]string) int {
	if t.HasHeader {
		return 0
	}
	isHeader := func(row []string) bool {
		return lexical.Column(row, lexical.Fold(cmp.Or(t.Options.ID, "id"))) >= 0 && !lexical.IsNumber(t.Options.ID)
	}
	first := slices.IndexFunc(rows[:min(len(rows), mostTitleRows)], func(row []string) bool { return isHeader(row) || t.isNode(row[0]) })
	if first < 0 || !isHeader(rows[first]) {
		return format1.TitleRows(rows, t.Delimiter())
	}
	return first
}

func (t *nodeGuess) isHeader(first []string, below [][]string) bool {
	isDefault := len(first) > 1 && countsUp(first, 0) && (!t.isNode("0") || profileOf(below, 1).distinct["0"])
	switch {
	case t.HasHeader || first[0] == "" || (t.Options.ID != "" && !lexical.IsNumber(t.Options.ID)):
		return true
	case isDefault && t.Separator != " ":
		t.Doubt("the node table's first row is read as pandas' default header; if it is a node's, add a header above it")
		return true
	}
	position, _ := strconv.Atoi(t.Options.ID)
	if position == 0 && len(below) > 0 && !t.isNode(below[0][0]) {
		position = slices.IndexFunc(below[0], t.isNode) + 1
	}
	name := lexical.Cell(first, max(position, 1))
	return !t.isNode(name) && !lexical.IsNumber(name)
}

// chooseID takes the column id, or else the first, unless another one names the network's nodes better.
func (t *nodeGuess) chooseID(body [][]string, width int) {
	matches := func(column int) (count int) {
		for _, row := range body {
			if t.isNode(lexical.Cell(row, column)) {
				count++
			}
		}
		return count
	}
	t.ID = max(lexical.Column(t.Names, "id"), 0) + 1
	own, rival, best := matches(t.ID), 0, 0
	for column := 1; column <= min(width, mostColumns); column++ {
		if count := matches(column); column != t.ID && count > best && profileOf(body, column).unique() {
			rival, best = column, count
		}
	}

	name := lexical.Fold(lexical.Cell(t.Names, t.ID))
	isIndex := t.Names != nil && name != "id" && (indexName.MatchString(name) || name == "x")
	rivalNamesNodes := slices.Contains(nodeColumnNames, lexical.Fold(lexical.Cell(t.Names, rival))) // then the index may have been sorted or filtered
	isRowNumber := isIndex && (profileOf(body, t.ID).counting || rivalNamesNodes)
	differs := slices.ContainsFunc(body, func(row []string) bool { return lexical.Cell(row, t.ID) != lexical.Cell(row, rival) })
	switch {
	case rival == 0 || best < own || (best == own && !isIndex):
		return
	case own == 0 || !differs:
		t.ID = rival
		return
	case isRowNumber:
		t.ID, rival = rival, t.ID
	}
	t.Doubt("the node table's %s is read as the nodes' names, though %s has such values too; set `id` (--id) to the right column",
		t.DescribeColumn(t.ID), t.DescribeColumn(rival))
}
