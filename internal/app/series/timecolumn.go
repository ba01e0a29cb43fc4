package series

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

var (
	indexName = regexp.MustCompile(`(?i)^(column 1|Unnamed: 0|index|\.\.\.1|row[ _.]?(names?|id|number)?|id|no\.|nr\.?|#|(?-i:X))$`)
	timeName  = regexp.MustCompile(`(?i)^(t|time|date|day|week|month|quarter|year|yr|wave|period)$`)
)

// chooseTime finds the columns that hold the time.
func (r *reader) chooseTime() (err error) {
	if r.options.Time != "" {
		r.clock.columns, err = r.givenTime()
		return err
	}
	column, err := r.guessTime()
	if err != nil {
		return err
	}
	r.clock.columns = []int{column}

	if parts := r.dateParts(); len(parts) > 1 && slices.Contains(parts, column) {
		cause := problem.New("%s: the time is spread over the columns %s; name them with --time", r.path, r.quoted(parts))
		return refuse(cause, r.timeChoice(parts...))
	}
	return nil
}

func (r *reader) timeChoice(columns ...int) Remedy {
	var names []string
	for _, column := range columns {
		names = append(names, r.names[column])
	}
	return choice("time", strings.Join(names, ","))
}

func (r *reader) givenTime() ([]int, error) {
	names := strings.Split(r.options.Time, ",")
	if _, err := r.find(r.options.Time); err == nil {
		names = []string{r.options.Time}
	}
	if len(names) > 3 || (len(names) > 1 && r.options.TimeFormat != "") {
		return nil, problem.New("--time takes one column, which may have a --time-format, or else those of YEAR,MONTH or YEAR,MONTH,DAY")
	}
	return r.findAll(names)
}

// dateParts returns the column year, and with it quarter, or month and perhaps day, as far as the table has them.
func (r *reader) dateParts() (parts []int) {
	for _, names := range [][]string{{"year", "month", "day"}, {"year", "quarter"}} {
		parts = nil
		for _, name := range names {
			column, err := r.find(name)
			if err != nil || r.mostly(column, looksLikeDate) {
				break
			}
			parts = append(parts, column)
		}
		if len(parts) > 1 {
			break
		}
	}
	return parts
}

// guessTime takes the first column, unless that is plainly no time and another is.
func (r *reader) guessTime() (int, error) {
	if r.mostly(0, isDate) || r.holdsFormattedDates(0) || r.formatsFor(0) != nil {
		return 0, nil
	}
	dated := r.laterColumns(func(column int) bool { return r.mostly(column, looksLikeDate) || r.holdsFormattedDates(column) })
	isNoTime := !r.mostly(0, isTime) || r.numbersRows(0)
	isYear := strings.EqualFold(r.names[0], "year") && r.cannotBeShares(0)
	runsOtherwise := !isYear && slices.ContainsFunc(dated, r.runsAgainstFirstColumn)

	switch {
	case (isNoTime || runsOtherwise) && len(dated) == 1:
		return dated[0], nil
	case (isNoTime || runsOtherwise) && len(dated) > 1:
		return 0, r.refuseTimes(dated)
	}
	if others := r.timesWithoutDates(isNoTime); len(others) > 0 {
		return others[0], nil
	}
	r.doubtFirstColumn(dated)
	return 0, nil
}

func (r *reader) laterColumns(holds func(column int) bool) (columns []int) {
	for column := 1; column < len(r.names); column++ {
		if holds(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

var wordsAndYear = regexp.MustCompile(`\pL.*\b(19|20)\d\d\b|\b(19|20)\d\d\b.*\pL`) // as in "Spring 2003"

// timesWithoutDates returns the later columns that would serve better than the first, the best one first.
func (r *reader) timesWithoutDates(firstIsNoTime bool) []int {
	named := r.laterColumns(func(column int) bool { return timeName.MatchString(r.names[column]) && r.mostly(column, isTime) })
	if !firstIsNoTime {
		mayBeShares := !timeName.MatchString(r.names[0]) && !r.cannotBeShares(0)
		return slices.DeleteFunc(named, func(column int) bool { return !mayBeShares || !r.cannotBeShares(column) })
	}

	if len(r.names) > 2 && ((r.cannotBeShares(1) && r.isSorted(1)) || (r.numbersRows(0) && r.countsEvenly(1))) {
		named = append(named, 1)
	}
	return append(named, r.laterColumns(func(column int) bool { return r.mostly(column, wordsAndYear.MatchString) })...)
}

// doubtFirstColumn warns where that is taken for the time only for want of a better one.
func (r *reader) doubtFirstColumn(dated []int) {
	var doubt string
	switch {
	case timeName.MatchString(r.names[0]) || !r.mostly(0, isTime):
		return
	case len(dated) > 0:
		doubt = fmt.Sprintf("%q holds dates", r.names[dated[0]])
	case r.numbersRows(0) && indexName.MatchString(r.names[0]) && (len(r.names) > 2 || r.names[0] != unnamed(0)):
		doubt = "it may only number the rows"
	case !r.isSorted(0):
		doubt = "its values are in no order"
	default:
		return
	}
	r.warn("the time is the first column, %q, though %s; give --time to confirm or correct that", r.names[0], doubt)
}

func (r *reader) refuseTimes(dated []int) error {
	var choices []Remedy
	for _, column := range dated {
		choices = append(choices, r.timeChoice(column))
	}
	cause := problem.New("%s: the first column, %q, is not the time, and %s all hold dates; choose one with --time",
		r.path, r.names[0], r.quoted(dated))
	return refuse(cause, choices...)
}

// holdsFormattedDates reports whether --time-format reads a column. Any number passes for some formats, so those prove nothing.
func (r *reader) holdsFormattedDates(column int) bool {
	format := r.options.TimeFormat
	fitsAnyNumber := format == asNumber || format == asSerial || len(format) <= len("%s")
	return !fitsAnyNumber && r.mostly(column, notationOf(format).reads)
}

// numbers returns those of a column, with NaN for any other cell.
func (t *table) numbers(column int) (values []float64) {
	for _, r := range t.rows {
		value, ok := parseNumber(r.cell(column))
		if !ok {
			value = math.NaN()
		}
		values = append(values, value)
	}
	return values
}

// numbersRows reports whether a column is named like the index of pandas or R and holds no years, or counts the rows under a name
// that is no time's.
func (t *table) numbersRows(column int) bool {
	values := t.numbers(column)
	if timeName.MatchString(t.names[column]) || slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		return false
	}
	if indexName.MatchString(t.names[column]) {
		areYears := slices.Min(values) >= 1700 && slices.Max(values) <= 2200
		return !areYears || slices.ContainsFunc(t.names[1:], timeName.MatchString)
	}
	return column == 0 && min(values[0], values[len(values)-1]) <= 1 && t.countsEvenly(column) && math.Abs(values[1]-values[0]) == 1
}

// countsEvenly reports whether a column has three or more numbers that rise or fall by equal steps.
func (t *table) countsEvenly(column int) bool {
	values := t.numbers(column)
	for i := 2; i < len(values); i++ {
		if step := values[1] - values[0]; !(math.Abs(values[i]-values[i-1]-step) < 1e-9*math.Abs(step)) {
			return false
		}
	}
	return len(values) > 2
}

func (t *table) isSorted(column int) bool {
	values := slices.DeleteFunc(t.numbers(column), math.IsNaN)
	return slices.IsSorted(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

// cannotBeShares reports whether a column holds only dates, or numbers above 100.
func (t *table) cannotBeShares(column int) bool {
	return !slices.ContainsFunc(t.rows, func(r row) bool {
		value, isNumber := parseNumber(r.cell(column))
		return !isTime(r.cell(column)) || (isNumber && value <= 100)
	})
}

// runsAgainstFirstColumn reports whether the first column's numbers fall anywhere as a column's dates rise.
func (r *reader) runsAgainstFirstColumn(dated int) bool {
	read := r.bestNotation(dated)
	if r.holdsFormattedDates(dated) {
		read = notationOf(r.options.TimeFormat)
	} else if formats := r.formatsFor(dated); formats != nil {
		read = notationOf(formats[0])
	}

	var pairs [][2]float64
	for i, number := range r.numbers(0) {
		if date, ok := read(r.rows[i].cell(dated)); ok && !math.IsNaN(number) {
			pairs = append(pairs, [2]float64{date, number})
		}
	}
	slices.SortFunc(pairs, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	return !slices.IsSortedFunc(pairs, func(a, b [2]float64) int { return cmp.Compare(a[1], b[1]) })
}
