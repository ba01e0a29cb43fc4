package graphio

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/problem"
)

// columnGuess chooses the columns of an edge list.
type columnGuess struct {
	*guess
	profiles map[int]*profile // by column, from 1
}

// mostColumns is how many of an edge list's columns are looked at.
const mostColumns = 200

func (g *guess) edgeListLayout() error {
	g.findHeader()
	_, widest := widths(g.body())
	c := columnGuess{guess: g, profiles: map[int]*profile{}}
	width := max(widest, len(g.Names))

	if err := c.chooseEnds(width); err != nil {
		return err
	}
	if err := c.chooseWeight(width); err != nil {
		return err
	}
	g.Type = column(g.Names, "type") + 1
	g.Missing = g.missing(c.of(g.Source))

	switch {
	case g.reading.Format == konectFormat:
	case g.Names != nil:
		g.Width = len(g.Names)
	case g.options.Source != "":
	case g.options.Unweighted:
		g.Width = max(widest, 3)
	default:
		g.Width = filled(g.body()[0])
	}
	g.doubtComments(width)
	return nil
}

func (c *columnGuess) of(column int) *profile {
	if c.profiles[column] == nil {
		c.profiles[column] = profileOf(c.body(), column)
	}
	return c.profiles[column]
}

var (
	timeName  = regexp.MustCompile(`^(t|ts|(unix|date|start|end)?time(stamp|step)?|date|day|month|year|wave|period)$`)
	indexName = regexp.MustCompile(`^(|unnamed0|index|indexlevel0|rowid|edgeid|id)$`)
)

// isBookkeeping reports whether a column holds times or numbers the rows.
func (c *columnGuess) isBookkeeping(column int) bool {
	name := fold(cell(c.Names, column))
	isRowNumber := c.of(column).counting && (name == "x" || name == "1") && len(c.Names) > 2 && c.of(column+1).among(c.of(column+2)) > 0
	return c.Names != nil && (timeName.MatchString(name) || indexName.MatchString(name) || isRowNumber)
}

func (c *columnGuess) chooseEnds(width int) (err error) {
	if c.options.Source != "" {
		c.Source, err = c.findColumn(c.options.Source, width)
		if err != nil {
			return err
		}
		c.Target, err = c.findColumn(c.options.Target, width)
		if err == nil && c.Source == c.Target {
			err = errors.New("`columns` gives one column as both source and target; correct it")
		}
		return err
	}
	c.Source, c.Target = endsIn(c.Names, slices.Concat(endNames, shortEndNames))
	switch {
	case c.Source > 0:
		return nil
	case c.Names != nil:
		return c.chooseNamedEnds()
	}

	c.Source, c.Target = 1, 2
	switch {
	case c.reading.Format == konectFormat || width < 3:
	case c.of(1).values == 0 && c.of(2).values > 0: // saved from a sheet with a margin
		for c.Target < width && c.of(c.Source).values == 0 {
			c.Source, c.Target = c.Source+1, c.Target+1
		}
	case c.endsComeSecond():
		c.Source, c.Target = 2, 3
		c.doubt("column 1 is taken for a time or a row number, and columns 2 and 3 for an edge's ends; " + columnsRemedy)
	case c.endsMayComeSecond():
		c.doubt("columns 1 and 2 are read as an edge's ends, though column 3 may hold nodes, as if column 1 were a time or a row number; " + columnsRemedy)
	}
	return nil
}

const columnsRemedy = "set `columns` (--columns) to confirm or correct that"

func (c *columnGuess) chooseNamedEnds() error {
	var free []int
	for column := 1; column <= len(c.Names) && len(free) < 3; column++ {
		if (column > 2 || len(c.Names) > 2) && c.isBookkeeping(column) || fold(c.Names[column-1]) == "weight" {
			continue
		}
		free = append(free, column)
	}
	if len(free) == 3 && free[2] == 3 && c.endsComeSecond() {
		free = free[1:]
	}
	if len(free) < 2 || (fold(c.Names[0]) == "id" && (free[0] == 1 || c.of(free[0]).among(c.of(free[1])) == 0)) {
		return errors.New("the header names no columns for an edge's ends; call them source and target, or set `columns` (--columns). " +
			"If this is a table of nodes, give it as `nodes`")
	}
	c.Source, c.Target = free[0], free[1]
	c.doubt("%s and %s are read as source and target; %s", c.describeColumn(c.Source), c.describeColumn(c.Target), columnsRemedy)
	return nil
}

// endsComeSecond reports whether columns 2 and 3 hold the same things, and column 1 something else.
func (c *columnGuess) endsComeSecond() bool {
	first, second, third := c.of(1), c.of(2), c.of(3)
	switch {
	case first.values > 0 && first.dates == first.values:
		return true
	case first.numeric() && second.numbers == 0 && third.numbers == 0 && third.values > 0:
		return true
	case first.holdsTimes() && !second.holdsTimes() && third.whole() && likeness(second, third) >= 0.2:
		return true
	}

	// In a short list, small weights can pass for nodes by chance.
	largestNode := max(second.most, third.most)
	standsApart := first.least > largestNode || first.most > 2*largestNode
	return c.firstColumnDiffers() && (standsApart || (first.values >= 30 && len(third.distinct) >= 10))
}

// firstColumnDiffers reports whether column 2 is far more like column 3 than like column 1.
func (c *columnGuess) firstColumnDiffers() bool {
	first, second, third := c.of(1), c.of(2), c.of(3)
	margin := 4.0
	if first.sorted && len(first.distinct) > 2*len(second.distinct) {
		margin = 2
	}
	return len(first.distinct) > 1 && c.endsMayBe(2, 3) && margin*likeness(first, second) <= likeness(second, third)
}

func (c *columnGuess) endsMayComeSecond() bool {
	first, second, third := c.of(1), c.of(2), c.of(3)
	if c.firstColumnDiffers() {
		return true
	}
	if !first.sorted || !second.whole() || !third.whole() {
		return false
	}
	outnumbers := len(first.distinct) > 2*len(second.distinct) && len(first.distinct) >= 10
	enough := len(third.distinct) >= 8 || (first.counting && first.values >= 6)
	return (enough && c.endsMayBe(2, 3)) || ((outnumbers || first.counting) && first.values >= 6 && len(third.distinct) > 5 && c.loops(2, 3) == 0)
}

// loops counts the rows in which two columns are equal.
func (c *columnGuess) loops(source, target int) (count int) {
	for _, row := range c.body() {
		if cell(row, source) == cell(row, target) {
			count++
		}
	}
	return count
}

// endsMayBe reports whether two columns share their values, though hardly ever within a row.
func (c *columnGuess) endsMayBe(source, target int) bool {
	a, b := c.of(source), c.of(target)
	return min(len(a.distinct), len(b.distinct)) >= 4 && likeness(a, b) >= 0.5 && 20*c.loops(source, target) <= len(c.body())
}

func (c *columnGuess) chooseWeight(width int) (err error) {
	switch {
	case c.options.Weight != "":
		c.Weight, err = c.findColumn(c.options.Weight, width)
		if err == nil && (c.Weight == c.Source || c.Weight == c.Target) {
			err = fmt.Errorf("%s is both the weight and an edge's end; give source, target and weight in `columns`", c.describeColumn(c.Weight))
		}
		return err
	case c.Names != nil:
		c.chooseNamedWeight()
	case c.reading.Format == konectFormat:
		if !c.Removals && c.isWeight("weight") {
			c.Weight = 3
		}
	case c.options.Source != "": // the user has named all that counts
	case filled(c.body()[0]) > c.Target && !strings.HasPrefix(cell(c.body()[0], 3), "{"):
		return c.judgeNextColumn(width)
	}
	return nil
}

func (c *columnGuess) chooseNamedWeight() {
	var numeric []int
	for column := 1; column <= min(len(c.Names), mostColumns); column++ {
		switch name := c.Names[column-1]; {
		case column == c.Source || column == c.Target || name == "":
		case c.isWeight(name, "weights") && c.Weight == 0:
			c.Weight = column
		case (c.of(column).numeric() || c.of(column).binary()) && !c.isBookkeeping(column) && !c.of(column).holdsTimes():
			numeric = append(numeric, column)
		}
	}
	if c.Weight > 0 || c.options.Weights != "" || numeric == nil {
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
	if !c.options.Unweighted {
		c.doubt("no column is named weight, so all edges weigh the same%s; set `weights` (--weights) to %s or false", zeros, strings.Join(names, ", "))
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
	if !c.of(column).binary() && !c.options.Unweighted {
		c.Weight = column
	}
	c.doubt("every pair of nodes has a row, so those with 0 in %s make no edge", c.describeColumn(column))
}

// judgeNextColumn decides whether the column after the ends, in a file without a header, holds weights.
func (c *columnGuess) judgeNextColumn(width int) error {
	column := c.Target + 1
	p, sources, targets := c.of(column), c.of(c.Source), c.of(c.Target)
	switch {
	case p.zeros > 0 && (p.binary() || (c.options.Unweighted && p.numeric())) && c.listsAllPairs():
		c.takeAsTies(column)
	case p.values > 0 && p.numbers == 0 && p.among(sources, targets) >= 0.5 && c.options.Format == "":
		return fmt.Errorf("column %d names nodes too, so this may be an adjacency list, or have spaces within names; "+
			"set `format: adjacency_list` (--input-format) or `columns` (--columns), or put quotes around such names", column)
	case !c.isWeight("weight"):
	case c.options.Weights != "":
		c.Weight = column
	case p.holdsTimes():
		c.doubt("column %d is taken for times, so all edges weigh the same; %s", column, columnsRemedy)
	case p.values > 0 && p.numbers == 0 && !strings.ContainsAny(cell(c.body()[0], column), "0123456789"), c.Source > 1 && width > column:
		c.doubt("column %d is not read as the weight, so all edges weigh the same; %s", column, columnsRemedy)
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
		c.doubt("column %d is read as the weight, though its values may be times; %s", c.Weight, columnsRemedy)
	case sources.unique() && sources.values >= 4 && likeness(sources, p) >= 0.6 && p.among(sources) == 1 && c.options.Format == "":
		c.doubt("column %d is read as the weight, though it has the values of column %d, as in an adjacency list; "+
			"set `format` (--input-format) to edge_list or adjacency_list", c.Weight, c.Source)
	}
}

var hashtag = regexp.MustCompile(`^#\pL`)

// doubtComments warns of comments that look like edges whose first name is a hashtag.
func (g *guess) doubtComments(width int) {
	for _, c := range g.comments {
		words := rows{separator: g.separator()}
		if c.after > 0 && hashtag.MatchString(c.text) && words.split([]byte(c.text)) && len(words.fields) == width {
			g.doubt("lines such as %q are skipped as comments; if they are edges, put quotes around their first name", problem.Clip(c.text))
			return
		}
	}
}
