// Package series reads observed shares over time, from a table as people save it. It guesses only where one reading is
// possible. Otherwise it refuses, with the flags that settle the matter.
package series

import (
	"errors"
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Options are the flags that say how a table is read. A column is given by its name, or else by its position from 1.
type Options struct {
	N          int      // the size of the group
	Columns    []string // those with the shares; nil for all that hold some
	Time       string   // a column, or those of the year, the month and perhaps the day, with commas
	TimeFormat string   // as in strptime, or "number" or "serial"
	Where      []string // each is COLUMN=VALUE
	From, To   string
	By         []string // the columns whose values tell the series of a long table apart
	Average    bool     // the rows of one time are points of one series, even if the table looks like a long one
	Sheet      string
	Percent    *bool // nil to go by the values

	// These are for a model that takes observations with errors.
	EachRow    bool   // each row is a point, even beside others of its time, and may be any share; N is not needed
	SampleSize string // the column that says how many people each row has asked
	AnyNumbers bool   // the values are no shares, and stand as they are
}

// Series is the shares of one column, at the times at which it has a value. The times ascend, and dates count in years.
type Series struct {
	Name          string
	Times, Shares []float64
	Counts        []int     // the shares of the group, rounded; nil under EachRow
	SampleSizes   []float64 // nil unless they are asked for
}

// Reading is what a table holds, and how it was understood.
type Reading struct {
	Series          []Series
	Summary         string // which columns were taken, and what times they span
	Notes, Warnings []string
}

// Read reads a table. Where flags would settle what is wrong, the error is a *Refusal.
func Read(path string, o Options) (*Reading, error) {
	reading, err := read(path, o)
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		refusal.findRemedies(path, o)
	}
	return reading, err
}

// reader takes a table through the steps of reading it.
type reader struct {
	*table
	Reading
	options Options

	clock   clock
	keys    []int // the columns of --by
	labels  []int // those of --by and --where, which hold no series
	sizes   int   // the column of the samples' sizes, or -1
	percent bool
}

func read(path string, o Options) (*Reading, error) {
	t, err := readTable(path, o)
	if err != nil {
		return nil, err
	}
	r := &reader{table: t, options: o}
	allRows := t.rows

	for _, step := range []func() error{r.keepWhere, r.findSizes, r.chooseTime, r.readTimes, r.keepPeriod} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.doubtFarTimes()

	groups, err := r.groups()
	if err != nil {
		return nil, err
	}
	columns, err := r.valueColumns(allRows)
	if err != nil {
		return nil, err
	}
	if err := r.gather(groups, columns); err != nil {
		return nil, err
	}
	return &r.Reading, nil
}

// gather makes a series of each column in each group. It leaves out one that the model cannot take, unless the user has asked
// for that very series or there is no other.
func (r *reader) gather(groups []group, columns []int) error {
	isAskedFor := r.options.Columns != nil && len(groups) == 1
	var firstUnfit error
	var taken []string
	makeSeries := r.series
	if r.options.EachRow {
		makeSeries = r.observations
	}

	for _, column := range columns {
		before := len(r.Series)
		for _, g := range groups {
			name := seriesName(g.name, r.names[column], len(columns))
			s, err := makeSeries(name, g.rows, column)
			unfit, isUnfit := errors.AsType[unfitError](err)
			switch {
			case isUnfit && !isAskedFor:
				r.note("%q is left out, as %s", name, unfit.reason)
				if firstUnfit == nil {
					firstUnfit = err
				}
			case err != nil:
				return err
			default:
				r.Series = append(r.Series, s)
			}
		}
		if len(r.Series) > before {
			taken = append(taken, r.names[column])
		}
	}

	if r.Series == nil {
		return firstUnfit
	}
	r.Summary = r.summarise(taken)
	return nil
}

func seriesName(group, column string, columns int) string {
	switch {
	case group == "":
		return column
	case columns == 1:
		return group
	}
	return group + ": " + column
}

func (r *reader) summarise(shares []string) string {
	first, last := r.rows[0], r.rows[len(r.rows)-1]
	kind := "shares"
	if r.options.AnyNumbers {
		kind = "values"
	}
	summary := fmt.Sprintf("the time is %s, from %s to %s; the %s are %s",
		r.quoted(r.clock.columns), r.clock.text(first), r.clock.text(last), kind, quoteAll(shares))
	if r.percent {
		summary += ", in per cent"
	}
	if r.keys != nil {
		summary += ", by " + r.quoted(r.keys)
	}
	return summary
}

func quoteAll(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%q", problem.Clip(name)))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

func (r *reader) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
