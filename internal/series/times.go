package series

import (
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/zealot-sim/zealot/internal/problem"
)

// A notation is one way to write a time. Dates become years.
type notation func(text string) (value float64, ok bool)

const (
	dayFirst = iota // these two must not disagree
	monthFirst
)

// notations are tried in order, and one must serve the whole column.
var notations = []notation{
	dayFirst:   dates("2/1/2006", "2-1-2006"),
	monthFirst: dates("1/2/2006", "1-2-2006"),
	dates("2006-1-2", "2006-1", "2006/1/2", "2006/1", "20060102", "2.1.2006", "1/2006",
		time.DateTime, "2006-01-02 15:04", "2006-01-02T15:04:05", time.RFC3339, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05Z0700",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006", "Jan 2006", "January 2006"),
	quarters,
	plainTime,
}

func dates(layouts ...string) notation {
	return func(text string) (float64, bool) {
		for _, layout := range layouts {
			if date, err := time.Parse(layout, text); err == nil {
				return inYears(date.UTC()), true
			}
		}
		return 0, false
	}
}

func inYears(date time.Time) float64 {
	newYear := time.Date(date.Year(), 1, 1, 0, 0, 0, 0, time.UTC)
	return float64(date.Year()) + date.Sub(newYear).Seconds()/newYear.AddDate(1, 0, 0).Sub(newYear).Seconds()
}

var (
	quarter   = regexp.MustCompile(`^(\d{4})[- ]?Q([1-4])$`)
	thousands = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

func quarters(text string) (float64, bool) {
	m := quarter.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	year, _ := strconv.Atoi(m[1])
	return float64(year) + float64(m[2][0]-'1')/4, true
}

// plainTime refuses 1,922, which may be two numbers.
func plainTime(text string) (float64, bool) {
	value, ok := parseNumber(text)
	return value, ok && !thousands.MatchString(text)
}

func isTime(text string) bool {
	return slices.ContainsFunc(notations, func(read notation) bool {
		_, ok := read(text)
		return ok
	})
}

// readTimes stops at the first row that is in another notation.
func (t *table) readTimes(read notation) (times []float64) {
	for _, r := range t.rows {
		value, ok := read(r.cell(0))
		if !ok {
			break
		}
		times = append(times, value)
	}
	return times
}

func (t *table) times() ([]float64, error) {
	byDay, byMonth := t.readTimes(notations[dayFirst]), t.readTimes(notations[monthFirst])
	if len(byDay) == len(t.rows) && len(byMonth) == len(t.rows) && !slices.Equal(byDay, byMonth) {
		return nil, problem.New("%s: the dates may have the day or the month first; write them like 2024-07-04", t.path)
	}

	var times []float64
	for _, read := range notations {
		if found := t.readTimes(read); len(found) > len(times) {
			times = found
		}
	}
	if failed := len(times); failed < len(t.rows) {
		return nil, t.failAt(failed, "%q is no time, or not written like those above; "+
			"put times in the first column, all as plain numbers or all as dates like 2024-07-04", problem.Clip(t.rows[failed].cell(0)))
	}

	const firstDay, lastDay = 3000, 80_000 // of 1908 and 2119, as a sheet counts them
	if t.isSheet && slices.Min(times) > firstDay && slices.Max(times) < lastDay {
		t.note("the times are taken as the sheet's dates, and so in years; if they are plain numbers, save the sheet as CSV")
		for i, days := range times {
			times[i] = inYears(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC).Add(time.Duration(days * 24 * float64(time.Hour))))
		}
	}
	return times, nil
}
