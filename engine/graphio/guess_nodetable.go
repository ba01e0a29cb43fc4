package graphio

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
)

func (t *nodeTable) guessLayout() error {
	e, err := t.excerpt()
	if err != nil {
		return err
	}
	if len(e.rows) == 0 {
		return errors.New("the node table has no rows; check the path, or remove `nodes`")
	}

	t.Skip = t.firstRow(e.rows)
	first, below := e.rows[t.Skip], e.rows[t.Skip+1:]
	inComment := e.headerInComment(t.Skip, t.separator(), func(header []string) bool {
		return namesNodes(header) || (t.options.ID != "" && column(header, fold(t.options.ID)) >= 0)
	})
	if inComment != nil && slices.ContainsFunc(first, t.isNode) {
		t.Names = inComment
	} else if t.isHeader(first, below) {
		t.takeHeader(e.rows[t.Skip:])
	}

	body, width := e.rows[t.Skip:], max(len(first), len(t.Names))
	if t.options.ID != "" {
		t.ID, err = t.findColumn(t.options.ID, width)
	} else {
		t.chooseID(body, width)
	}
	if t.Names == nil && err == nil {
		values := append([]string{"value"}, numbersUpTo(max(width-1, 1), "value")[1:]...)
		t.Names = slices.Insert(values, t.ID-1, "id")
	}
	return err
}

// firstRow returns the header or the first node, below any title.
func (t *nodeTable) firstRow(rows [][]string) int {
	if t.hasHeader {
		return 0
	}
	isHeader := func(row []string) bool {
		return column(row, fold(cmp.Or(t.options.ID, "id"))) >= 0 && !isNumber(t.options.ID)
	}
	first := slices.IndexFunc(rows[:min(len(rows), mostTitleRows)], func(row []string) bool { return isHeader(row) || t.isNode(row[0]) })
	if first < 0 || !isHeader(rows[first]) {
		return titleRows(rows, t.separator())
	}
	return first
}

func (t *nodeTable) isHeader(first []string, below [][]string) bool {
	isDefault := len(first) > 1 && countsUp(first, 0) && (!t.isNode("0") || profileOf(below, 1).distinct["0"])
	switch {
	case t.hasHeader || first[0] == "" || (t.options.ID != "" && !isNumber(t.options.ID)):
		return true
	case isDefault && t.Separator != " ":
		t.doubt("the node table's first row is read as pandas' default header; if it is a node's, add a header above it")
		return true
	}
	position, _ := strconv.Atoi(t.options.ID)
	if position == 0 && len(below) > 0 && !t.isNode(below[0][0]) {
		position = slices.IndexFunc(below[0], t.isNode) + 1
	}
	name := cell(first, max(position, 1))
	return !t.isNode(name) && !isNumber(name)
}

// chooseID takes the column id, or else the first, unless another one names the network's nodes better.
func (t *nodeTable) chooseID(body [][]string, width int) {
	matches := func(column int) (count int) {
		for _, row := range body {
			if t.isNode(cell(row, column)) {
				count++
			}
		}
		return count
	}
	t.ID = max(column(t.Names, "id"), 0) + 1
	own, rival, best := matches(t.ID), 0, 0
	for column := 1; column <= min(width, mostColumns); column++ {
		if count := matches(column); column != t.ID && count > best && profileOf(body, column).unique() {
			rival, best = column, count
		}
	}

	name := fold(cell(t.Names, t.ID))
	isIndex := t.Names != nil && name != "id" && (indexName.MatchString(name) || name == "x")
	rivalNamesNodes := slices.Contains(nodeColumnNames, fold(cell(t.Names, rival))) // then the index may have been sorted or filtered
	isRowNumber := isIndex && (profileOf(body, t.ID).counting || rivalNamesNodes)
	differs := slices.ContainsFunc(body, func(row []string) bool { return cell(row, t.ID) != cell(row, rival) })
	switch {
	case rival == 0 || best < own || (best == own && !isIndex):
		return
	case own == 0 || !differs:
		t.ID = rival
		return
	case isRowNumber:
		t.ID, rival = rival, t.ID
	}
	t.doubt("the node table's %s is read as the nodes' names, though %s has such values too; set `id` (--id) to the right column",
		t.describeColumn(t.ID), t.describeColumn(rival))
}
