package guess

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

func (c *columnGuess) chooseWeight(width int) (err error) {
	switch {
	case c.Options.Weight != "":
		c.Weight, err = c.FindColumn(c.Options.Weight, width)
		if err == nil && (c.Weight == c.Source || c.Weight == c.Target) {
			err = fmt.Errorf("%s is both the weight and an edge's end; give source, target and weight in `columns`", c.DescribeColumn(c.Weight))
		}
		return err
	case c.Names != nil:
		c.chooseNamedWeight()
	case c.Reading.Format == record.KonectFormat:
		if !c.Removals && c.IsWeight("weight") {
			c.Weight = 3
		}
	case c.Options.Source != "": // the user has named all that counts
	case files.Filled(c.body()[0]) > c.Target && !strings.HasPrefix(lexical.Cell(c.body()[0], 3), "{"):
		return c.judgeNextColumn(width)
	}
	return nil
}

func (c *columnGuess) chooseNamedWeight() {
	var numeric []int
	for column := 1; column <= min(len(c.Names), mostColumns); column++ {
		switch name := c.Names[column-1]; {
		case column == c.Source || column == c.Target || name == "":
		case c.IsWeight(name, "weights") && c.Weight == 0:
			c.Weight = column
		case (c.of(column).numeric() || c.of(column).binary()) && !c.isBookkeeping(column) && !c.of(column).holdsTimes():
			numeric = append(numeric, column)
		}
	}
	if c.Weight > 0 || c.Options.Weights != "" || numeric == nil {
		return
	}

	withZeros := slices.DeleteFunc(slices.Clone(numeric), func(column int) bool { return c.of(column).zeros == 0 })
	if len(withZeros) == 1 && c.listsAllPairs() {
		c.takeAsTies(withZeros[0])
		return
	}
	var names []string
	for _, column := range numeric {
		names = append(names, strconv.Quote(problem.Clip(c.Names[column-1])))
	}
	zeros := ""
	if len(withZeros) > 0 {
		zeros = ", and rows with a 0 are edges too"
	}
	if !c.Options.Unweighted {
		c.Doubt("no column is named weight, so all edges weigh the same%s; set `weights` (--weights) to %s or false",
			zeros, strings.Join(names, ", "))
	}
}

// listsAllPairs reports whether there is a row for every pair of nodes, linked or not.
func (c *columnGuess) listsAllPairs() bool {
	sources, targets := c.of(c.Source), c.of(c.Target)
	grid, rows := len(sources.distinct)*len(targets.distinct), len(c.body())
	if !c.whole {
		return 10*rows >= 4*grid
	}
	nodes := maps.Clone(sources.distinct)
	maps.Copy(nodes, targets.distinct)
	n := len(nodes)
	return rows > 3 && slices.Contains([]int{grid, n * n, n * (n - 1), n * (n - 1) / 2, n * (n + 1) / 2}, rows)
}

func (c *columnGuess) takeAsTies(column int) {
	c.Tie = column
	if !c.of(column).binary() && !c.Options.Unweighted {
		c.Weight = column
	}
	c.Doubt("every pair of nodes has a row, so those with 0 in %s make no edge", c.DescribeColumn(column))
}

// judgeNextColumn decides whether the column after the ends, in a file without a header, holds weights.
func (c *columnGuess) judgeNextColumn(width int) error {
	column := c.Target + 1
	p, sources, targets := c.of(column), c.of(c.Source), c.of(c.Target)
	switch {
	case p.zeros > 0 && (p.binary() || (c.Options.Unweighted && p.numeric())) && c.listsAllPairs():
		c.takeAsTies(column)
	case p.values > 0 && p.numbers == 0 && p.among(sources, targets) >= 0.5 && c.Options.Format == "":
		return fmt.Errorf("column %d names nodes too, so this may be an adjacency list, or have spaces within names; "+
			"set `format: adjacency_list` (--input-format) or `columns` (--columns), or put quotes around such names", column)
	case !c.IsWeight("weight"):
	case c.Options.Weights != "":
		c.Weight = column
	case p.holdsTimes():
		c.Doubt("column %d is taken for times, so all edges weigh the same; %s", column, columnsRemedy)
	case p.values > 0 && p.numbers == 0 && !strings.ContainsAny(lexical.Cell(c.body()[0], column), "0123456789"), c.Source > 1 && width > column:
		c.Doubt("column %d is not read as the weight, so all edges weigh the same; %s", column, columnsRemedy)
	default:
		c.Weight = column
		c.doubtWeights(p, sources)
	}
	return nil
}

func (c *columnGuess) doubtWeights(p, sources *profile) {
	years := p.whole() && p.least >= 1900 && p.most <= 2100
	rising := p.sorted && len(p.distinct) >= 7 && (p.whole() || len(p.distinct) >= 20)
	switch {
	case years || rising:
		c.Doubt("column %d is read as the weight, though its values may be times; %s", c.Weight, columnsRemedy)
	case sources.unique() && sources.values >= 4 && likeness(sources, p) >= 0.6 && p.among(sources) == 1 && c.Options.Format == "":
		c.Doubt("column %d is read as the weight, though it has the values of column %d, as in an adjacency list; "+
			"set `format` (--input-format) to edge_list or adjacency_list", c.Weight, c.Source)
	}
}

// doubtIgnoredWeights warns where ignoring the weights turns absent or hostile ties into edges.
func (c *columnGuess) doubtIgnoredWeights() {
	if !c.Options.Unweighted || c.Tie > 0 || c.Removals {
		return
	}
	weights := c.Target + 1
	if c.Names != nil {
		weights = lexical.Column(c.Names, "weight", "weights") + 1
	}
	if p := c.of(weights); p.numeric() && p.least <= 0 {
		c.Doubt("%s has values of 0 or less, and their rows are edges like any other; remove them if they are no ties", c.DescribeColumn(weights))
	}
}
