package guess

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// findGivenTimes looks up the columns that the user has named as time and end.
func (c *columnGuess) findGivenTimes(width int) (err error) {
	c.givenTimes = make([]int, 2)
	for i, given := range []string{c.Options.Time, c.Options.End} {
		if given == "" {
			continue
		}
		c.givenTimes[i], err = c.FindColumn(given, width)
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *columnGuess) nextWithoutTimes(column int) int {
	for column++; slices.Contains(c.givenTimes, column); {
		column++
	}
	return column
}

// chooseTimesOrWeight follows chooseEnds. A contact list has times and no weights, and any other edge list the reverse.
func (c *columnGuess) chooseTimesOrWeight(width int) error {
	time, end := c.givenTimes[0], c.givenTimes[1]
	if slices.Contains(c.givenTimes, c.Source) || slices.Contains(c.givenTimes, c.Target) || (time > 0 && time == end) {
		return errors.New("`columns` gives one column two roles; give source, target and time, each in a column of its own")
	}
	candidates := []int{time}
	if time == 0 {
		candidates = c.recogniseTimes(width)
	}
	if c.Contacts != nil {
		return c.chooseTimes(candidates, end)
	}

	if len(candidates) > 0 {
		c.Summary.Times = c.DescribeColumn(candidates[0])
	}
	if time > 0 && c.Names == nil && c.Options.Weight == "" && c.Reading.Format != record.KonectFormat {
		return nil // the user has named all that counts
	}
	if err := c.chooseWeight(width); err != nil {
		return err
	}
	c.doubtIgnoredWeights()
	return nil
}

// recogniseTimes returns the columns that the choice of ends and weights passes over as times.
func (c *columnGuess) recogniseTimes(width int) (columns []int) {
	const konectTime = 4
	for column := 1; column <= min(width, mostColumns); column++ {
		switch p := c.of(column); {
		case column == c.Source || column == c.Target || slices.Contains(c.givenTimes, column) || p.values == 0:
		case c.Reading.Format == record.KonectFormat:
			if column == konectTime {
				return []int{column}
			}
		case p.holdsTimes(), timeName.MatchString(lexical.Fold(lexical.Cell(c.Names, column))), c.timeIsFirst && column < c.Source:
			columns = append(columns, column)
		}
	}
	return columns
}

func (c *columnGuess) chooseTimes(candidates []int, end int) error {
	if len(candidates) == 0 {
		return errors.New("`contacts` needs times, and no column is plainly of times; name it by its name or its position from 1, " +
			"as in `columns: {time: 3}` (--columns time=3)")
	}
	if len(candidates) > 1 {
		var names []string
		for _, column := range candidates {
			names = append(names, c.DescribeColumn(column))
		}
		return fmt.Errorf("%s may all be the contacts' times; name one as `columns.time` (--columns), and for spells another as `columns.end`",
			strings.Join(names, " and "))
	}

	c.Time, c.End = candidates[0], end
	c.doubtTimes()
	return nil
}

var (
	lengthName = regexp.MustCompile(`^(t?end|stop|finish|until|terminus|duration|length)(time|date)?$`)
	packedDate = regexp.MustCompile(`^(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])(\d{4}|\d{6})?$`)
)

func (c *columnGuess) doubtTimes() {
	for i, name := range c.Names {
		switch column, name := i+1, lexical.Fold(name); {
		case slices.Contains([]int{c.Source, c.Target, c.Time, c.End}, column):
		case lengthName.MatchString(name) && c.End == 0 && c.Contacts.Duration == 0:
			c.Doubt("%s is not read, so the contacts are instants; for spells, name the column of their ends as `columns.end`",
				c.DescribeColumn(column))
		case (name == "weight" || name == "weights") && !c.Options.Unweighted:
			c.Doubt("%s is not read, as every row is one contact; set `weights` to false to confirm that", c.DescribeColumn(column))
		}
	}

	for time := range c.of(c.Time).distinct {
		if !packedDate.MatchString(time) {
			return
		}
	}
	c.Doubt("%s is read as plain numbers, though they look like dates; if so, write them as in 2024-07-04", c.DescribeColumn(c.Time))
}
