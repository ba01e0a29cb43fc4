package series

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// clock is where a table has its times, and how it writes them.
type clock struct {
	columns  []int // one, or those of the year, the month and perhaps the day
	read     notation
	hasDates bool // else plain numbers
}

// text joins the parts of a date with dashes. It is "" if one is missing.
func (c clock) text(r row) string {
	var parts []string
	for _, column := range c.columns {
		if isMissing(r.cell(column)) {
			return ""
		}
		parts = append(parts, r.cell(column))
	}
	if len(parts) > 1 {
		return wholeNumber.ReplaceAllString(strings.Join(parts, "-"), "$1")
	}
	return parts[0]
}

var (
	wholeNumber = regexp.MustCompile(`(\d)\.0+\b`) // as pandas writes one in a column with gaps
	joinedDates = dates("2006-1-2", "2006-1", "2006-Jan-2", "2006-Jan", "2006-January-2", "2006-January")
)

// joinedQuarters takes 2024-3 and 2024-Q3.
func joinedQuarters(text string) (float64, bool) {
	year, quarter, _ := strings.Cut(text, "-")
	return quarters(year + "Q" + strings.TrimPrefix(strings.ToUpper(quarter), "Q"))
}

// readTimes gives each row its time, and sorts the rows by it. It leaves out those that have none.
func (r *reader) readTimes() error {
	before := len(r.rows)
	r.rows = slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool { return r.clock.text(row) == "" })
	if len(r.rows) == 0 {
		return problem.New("%s: %s is empty; name the column of the times with --time", r.path, r.quoted(r.clock.columns))
	}
	if left := before - len(r.rows); left > 0 {
		r.warn("%d of the %d rows have no time in %s, and are left out", left, before, r.quoted(r.clock.columns))
	}

	if err := r.chooseNotation(); err != nil {
		return err
	}
	for i, row := range r.rows {
		var ok bool
		r.rows[i].time, ok = r.clock.read(r.clock.text(row))
		if !ok {
			return r.refuseTime(row)
		}
	}
	slices.SortStableFunc(r.rows, func(a, b row) int { return cmp.Compare(a.time, b.time) })
	return nil
}

func (r *reader) chooseNotation() error {
	column, format := r.clock.columns[0], r.options.TimeFormat
	r.clock.hasDates = format != asNumber
	switch {
	case len(r.clock.columns) > 1 && strings.EqualFold(r.names[r.clock.columns[1]], "quarter"):
		r.clock.read = joinedQuarters
		return nil
	case len(r.clock.columns) > 1:
		r.clock.read = joinedDates
		return nil
	case format != "":
		r.clock.read = notationOf(format)
		return nil
	}

	r.clock.read = r.bestNotation(column)
	if r.rowsRead(column, plainTime) > r.rowsRead(column, r.clock.read) {
		r.clock.read, r.clock.hasDates = plainTime, false
		return r.checkNumbers(column)
	}
	return r.checkDates(column)
}

// rowsRead counts the rows from the top on whose cells a notation reads or finds missing.
func (t *table) rowsRead(column int, read notation) int {
	failed := slices.IndexFunc(t.rows, func(r row) bool { return !read.reads(r.cell(column)) && !isMissing(r.cell(column)) })
	if failed < 0 {
		return len(t.rows)
	}
	return failed
}

// bestNotation returns the plain notation of dates that reads furthest.
func (t *table) bestNotation(column int) notation {
	return slices.MaxFunc(dateNotations, func(a, b notation) int { return t.rowsRead(column, a) - t.rowsRead(column, b) })
}

// formatsFor returns the common formats that read a whole column, if no plain notation does.
func (t *table) formatsFor(column int) (formats []string) {
	if !t.mostly(column, looksLikeDate) || t.rowsRead(column, t.bestNotation(column)) == len(t.rows) {
		return nil
	}
	for _, format := range commonFormats {
		if t.rowsRead(column, notationOf(format)) == len(t.rows) {
			formats = append(formats, format)
		}
	}
	return formats
}

func formatChoices(formats ...string) (choices []Remedy) {
	for _, format := range formats {
		switch {
		case len(formats) > 1 && strings.HasPrefix(format, "%m"):
			choices = append(choices, choice("time-format", format, "month first"))
		case len(formats) > 1 && strings.HasPrefix(format, "%d"):
			choices = append(choices, choice("time-format", format, "day first"))
		default:
			choices = append(choices, choice("time-format", format))
		}
	}
	return choices
}

// checkDates refuses dates that can be read in two ways.
func (r *reader) checkDates(column int) error {
	readsBoth := r.rowsRead(column, dayFirst) == len(r.rows) && r.rowsRead(column, monthFirst) == len(r.rows)
	differs := func(row row) bool {
		byDay, _ := dayFirst(row.cell(column))
		byMonth, _ := monthFirst(row.cell(column))
		return byDay != byMonth
	}
	if readsBoth && slices.ContainsFunc(r.rows, differs) {
		cause := problem.New("%s: the dates may have the day or the month first; say which with --time-format", r.path)
		if strings.Contains(r.rows[0].cell(column), "-") {
			return refuse(cause, formatChoices("%m-%d-%Y", "%d-%m-%Y")...)
		}
		return refuse(cause, formatChoices("%m/%d/%Y", "%d/%m/%Y")...)
	}

	isNoSeason := func(row row) bool { // as 2010-11 is one
		parts := numbersIn(row.cell(column))
		return len(parts) != 2 || parts[1] != (parts[0]+1)%100
	}
	if !slices.ContainsFunc(r.rows, isNoSeason) && len(r.rows) > 1 {
		return r.refuseRange(r.rows[0])
	}
	return nil
}

var (
	compactMonth = regexp.MustCompile(`^(1[7-9]|2[01])\d\d(0[1-9]|1[0-2])$`)
	compactWeek  = regexp.MustCompile(`^(1[7-9]|2[01])\d\d(0[1-9]|[1-4]\d|5[0-3])$`)
	pointedMonth = regexp.MustCompile(`^(1[7-9]|2[01])\d\d[.,](0[1-9]|1[0-2]|[1-4])$`)
)

// checkNumbers names the dates that pass for plain numbers.
func (r *reader) checkNumbers(column int) error {
	all := func(holds func(string) bool) bool {
		return !slices.ContainsFunc(r.rows, func(row row) bool { return !holds(row.cell(column)) })
	}
	between := func(low, high float64) bool {
		return all(func(text string) bool {
			value, _ := parseNumber(text)
			return value >= low && value <= high
		})
	}
	const plainly = "are read as plain numbers; give --time-format %s if they are %s, or --time-format number if not"
	first := r.rows[0].cell(column)
	asMonths, asWeeks := choice("time-format", "%Y%m", "months"), choice("time-format", "%G%V", "weeks")

	switch {
	case all(compactMonth.MatchString):
		return refuse(r.failAt(r.rows[0], "times such as %s look like a year and a month, which as a number would leap by 89 at New Year; "+
			"give --time-format %%Y%%m, or --time-format number", first), asMonths)
	case all(compactWeek.MatchString):
		return refuse(r.failAt(r.rows[0], "times such as %s look like a year and a week; "+
			"give --time-format %%G%%V, or --time-format number", first), asWeeks)
	case r.mostly(column, isDate):
		failed := r.rows[r.rowsRead(column, plainDates)]
		return r.failAt(failed, "%s is no date, as the other times are; correct it, or give --time-format number", failed.cell(column))
	case all(pointedMonth.MatchString):
		r.warn("the times "+plainly, "%Y.%m", "months, as "+first+" may be")
	case between(3000, 80_000):
		days, _ := parseNumber(first)
		what := fmt.Sprintf("a spreadsheet's serial dates, in which %s is %s", first, serialDate(days).Format(time.DateOnly))
		r.warn("the times "+plainly, asSerial, what)
	case between(1e8, 5e9):
		r.warn("the times "+plainly, "%s", "Unix times")
	}
	return nil
}

func (r *reader) refuseRange(row row) error {
	return r.failAt(row, "%q is a range of dates; give each row a single date, such as the range's last, or name such a column with --time",
		problem.Clip(r.clock.text(row)))
}

// refuseTime says why a row's time cannot be read.
func (r *reader) refuseTime(row row) error {
	text, column := problem.Clip(r.clock.text(row)), r.clock.columns[0]
	if len(r.clock.columns) > 1 {
		return r.failAt(row, "%s give %q, which is no date; correct it, or name them in the order YEAR,MONTH,DAY", r.quoted(r.clock.columns), text)
	}
	formats := r.formatsFor(column)
	switch {
	case r.options.TimeFormat != "":
		cause := r.failAt(row, "%q in %q does not fit --time-format %s; correct one of the two", text, r.names[column], r.options.TimeFormat)
		return refuse(cause, formatChoices(formats...)...)
	case formats != nil:
		return refuse(r.failAt(row, "%q is no plain date; say how it is written with --time-format", text), formatChoices(formats...)...)
	case dateRange.MatchString(text):
		return r.refuseRange(row)
	}
	return r.failAt(row, "%q is no time, or not written like those above; write all as plain numbers or all as dates like 2024-07-04, "+
		"or give --time or --time-format", text)
}

// keepPeriod keeps the rows from --from to --to.
func (r *reader) keepPeriod() error {
	from, _, err := r.period("--from", r.options.From, math.Inf(-1))
	if err != nil {
		return err
	}
	_, to, err := r.period("--to", r.options.To, math.Inf(1))
	if err != nil {
		return err
	}

	first, last := r.clock.text(r.rows[0]), r.clock.text(r.rows[len(r.rows)-1])
	r.rows = slices.DeleteFunc(r.rows, func(row row) bool { return row.time < from || row.time > to })
	if len(r.rows) == 0 {
		return problem.New("%s: no row lies between --from and --to; the times run from %s to %s", r.path, first, last)
	}
	return nil
}

// period returns the first and the last time that a flag's text stands for. Among dates, 2020 is all of that year.
func (r *reader) period(flag, text string, unset float64) (start, end float64, _ error) {
	if text == "" {
		return unset, unset, nil
	}
	lengths := map[string][3]int{"2006": {1, 0, 0}, "2006-1": {0, 1, 0}, "2006-1-2": {0, 0, 1}} // in years, months and days
	for layout, length := range lengths {
		if date, err := time.Parse(layout, text); err == nil && (r.clock.hasDates || layout != "2006") {
			return inYears(date), math.Nextafter(inYears(date.AddDate(length[0], length[1], length[2])), 0), nil
		}
	}
	if t, ok := r.clock.read(text); ok {
		return t, t, nil
	}
	return 0, 0, problem.New("%s %q is no time; write it like 2024-07-04, or like the file's %s", flag, text, r.clock.text(r.rows[0]))
}

// doubtFarTimes warns of a few times at either end that lie far from all others, as one with a slip in its year does.
func (r *reader) doubtFarTimes() {
	const leastTimes, farther = 4, 10
	rows := slices.CompactFunc(slices.Clone(r.rows), func(a, b row) bool { return a.time == b.time })
	if len(rows) < leastTimes {
		return
	}
	var gaps []float64 // each from a row to the next
	for i := range rows[1:] {
		gaps = append(gaps, rows[i+1].time-rows[i].time)
	}

	few := 1 + len(rows)/20
	usual := slices.Max(gaps[few : len(gaps)-few])
	for i, gap := range gaps {
		const doubt = "the time %s is far from all others, which %s at %s; correct it if it is a typo, or leave it out with %s %s"
		before, after := r.clock.text(rows[i]), r.clock.text(rows[i+1])
		switch {
		case gap <= farther*usual:
		case i < few:
			r.warn(doubt, before, "begin", after, "--from", problem.Shell(after))
		default:
			r.warn(doubt, after, "end", before, "--to", problem.Shell(before))
		}
	}
}
