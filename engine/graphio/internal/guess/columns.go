package guess

import (
	"errors"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// columnGuess chooses the columns of an edge list.
type columnGuess struct {
	*guesser
	profiles map[int]*profile // by column, from 1

	givenTimes  []int // the columns that the user has named as time and end, with 0 for none
	timeIsFirst bool  // what stands before the ends has been taken for a time
}

// mostColumns is how many of an edge list's columns are looked at.
const mostColumns = 200

func (g *guesser) edgeListLayout() error {
	g.findHeader()
	_, widest := widths(g.body())
	c := columnGuess{guesser: g, profiles: map[int]*profile{}}
	width := max(widest, len(g.Names))

	for _, choose := range []func(width int) error{c.findGivenTimes, c.chooseEnds, c.chooseTimesOrWeight} {
		if err := choose(width); err != nil {
			return err
		}
	}
	g.Type = lexical.Column(g.Names, "type") + 1
	g.Missing = g.missing(c.of(g.Source))

	switch {
	case g.Reading.Format == record.KonectFormat:
	case g.Names != nil:
		g.Width = len(g.Names)
	case g.Options.Source != "":
	case g.Options.Unweighted:
		g.Width = max(widest, 3)
	default:
		g.Width = files.Filled(g.body()[0])
	}
	g.doubtComments(width)
	if g.Options.Source+g.Options.Format == "" && g.Contacts == nil {
		c.doubtEdgeList()
	}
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
	name := lexical.Fold(lexical.Cell(c.Names, column))
	isRowNumber := c.of(column).counting && (name == "x" || name == "1") && len(c.Names) > 2 && c.of(column+1).among(c.of(column+2)) > 0
	isNamedSo := c.Names != nil && (timeName.MatchString(name) || indexName.MatchString(name) || isRowNumber)
	return isNamedSo || slices.Contains(c.givenTimes, column)
}

func (c *columnGuess) chooseEnds(width int) (err error) {
	if c.Options.Source != "" {
		c.Source, err = c.FindColumn(c.Options.Source, width)
		if err != nil {
			return err
		}
		c.Target, err = c.FindColumn(c.Options.Target, width)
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
	case c.Options.Time != "":
		c.Source = c.nextWithoutTimes(0)
		c.Target = c.nextWithoutTimes(c.Source)
	case c.Reading.Format == record.KonectFormat || width < 3:
	case c.of(1).values == 0 && c.of(2).values > 0: // saved from a sheet with a margin
		for c.Target < width && c.of(c.Source).values == 0 {
			c.Source, c.Target = c.Source+1, c.Target+1
		}
	case c.endsComeSecond():
		c.Source, c.Target, c.timeIsFirst = 2, 3, true
		if clock := c.of(2); width > 3 && clock.dates == clock.values {
			c.Source, c.Target = 3, 4
		}
		c.Doubt("column 1 is taken for a time or a row number, and columns %d and %d for an edge's ends; %s", c.Source, c.Target, columnsRemedy)
	case c.endsMayComeSecond():
		c.Doubt("columns 1 and 2 are read as an edge's ends, though column 3 may hold nodes, " +
			"as if column 1 were a time or a row number; " + columnsRemedy)
	}
	return nil
}

const columnsRemedy = "set `columns` (--columns) to confirm or correct that"

func (c *columnGuess) chooseNamedEnds() error {
	var free []int
	for column := 1; column <= len(c.Names) && len(free) < 3; column++ {
		isBookkeeping := len(c.Names) > 2 && c.isBookkeeping(column)
		if !isBookkeeping && lexical.Fold(c.Names[column-1]) != "weight" {
			free = append(free, column)
		}
	}
	if len(free) == 3 && free[2] == 3 && c.endsComeSecond() {
		free = free[1:]
	}
	if len(free) < 2 || (lexical.Fold(c.Names[0]) == "id" && (free[0] == 1 || c.of(free[0]).among(c.of(free[1])) == 0)) {
		return errors.New("the header names no columns for an edge's ends; call them source and target, or set `columns` (--columns). " +
			"If this is a table of nodes, give it as `nodes`")
	}
	c.Source, c.Target = free[0], free[1]
	c.Doubt("%s and %s are read as source and target; %s", c.DescribeColumn(c.Source), c.DescribeColumn(c.Target), columnsRemedy)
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
	if enough && c.endsMayBe(2, 3) {
		return true
	}
	ticksLikeAClock := (outnumbers || first.counting) && first.values >= 6
	return ticksLikeAClock && len(third.distinct) > 5 && c.loops(2, 3) == 0
}

// loops counts the rows in which two columns are equal.
func (c *columnGuess) loops(source, target int) (count int) {
	for _, row := range c.body() {
		if lexical.Cell(row, source) == lexical.Cell(row, target) {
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

var hashtag = regexp.MustCompile(`^#\pL`)

// doubtComments warns of comments that look like edges whose first name is a hashtag.
func (g *guesser) doubtComments(width int) {
	for _, c := range g.comments {
		words := files.Rows{Separator: g.Delimiter()}
		if c.after > 0 && hashtag.MatchString(c.text) && words.Split([]byte(c.text)) && len(words.Fields) == width {
			g.Doubt("lines such as %q are skipped as comments; if they are edges, put quotes around their first name", problem.Clip(c.text))
			return
		}
	}
}
