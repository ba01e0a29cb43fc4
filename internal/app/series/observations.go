package series

import (
	"regexp"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

func (r *reader) findSizes() (err error) {
	r.sizes = -1
	if r.options.SampleSize == "" {
		return nil
	}
	r.sizes, err = r.find(r.options.SampleSize)
	r.labels = append(r.labels, r.sizes)
	return err
}

// valueColumns returns those that hold the series. Any numbers could be, so those must be named unless one column has them.
func (r *reader) valueColumns(allRows []row) ([]int, error) {
	if !r.options.AnyNumbers {
		return r.shareColumns(allRows)
	}
	columns, err := r.findAll(r.options.Columns)
	if err != nil || columns != nil {
		return columns, err
	}
	columns = slices.DeleteFunc(r.candidates(), func(column int) bool { return !r.mostly(column, isNumber) })
	if len(columns) == 0 {
		return nil, problem.New("%s has no column of numbers; put the mean opinions beside the times", r.path)
	}
	return columns, nil
}

// observations makes a point of each row that has a value, in the order of their times.
func (r *reader) observations(name string, rows []row, column int) (Series, error) {
	s := Series{Name: name}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row row) bool { return isMissing(row.cell(column)) })
	rows = r.withSizes(name, rows)
	if !r.options.AnyNumbers {
		if err := r.checkUnit(name, rows, column); err != nil {
			return s, err
		}
	}

	for i, at := range rows {
		value, isPlain := parseNumber(at.cell(column))
		if !r.options.AnyNumbers {
			value = r.meanShare(rows[i:i+1], column)
		} else if !isPlain {
			return s, r.failAt(at, "%q in the column %q is no plain number; give one, or leave the cell empty", problem.Clip(at.cell(column)), r.names[column])
		}
		s.Times, s.Shares = append(s.Times, at.time), append(s.Shares, value)
	}
	if len(byTime(rows)) < 2 {
		cause := problem.New("%s: %q has values at fewer than two times; add rows, or choose others with --column", r.path, name)
		return s, unfitError{cause, "it has fewer than two points"}
	}
	return s, r.readSizes(&s, rows)
}

// withSizes leaves out the rows that should have a sample's size, and have none.
func (r *reader) withSizes(name string, rows []row) []row {
	lacksSize := func(row row) bool { return r.sizes >= 0 && isMissing(row.cell(r.sizes)) }
	first, before := slices.IndexFunc(rows, lacksSize), len(rows)
	if first < 0 {
		return rows
	}
	example := r.clock.text(rows[first])
	rows = slices.DeleteFunc(rows, lacksSize)
	r.warn("%s of %q left out for want of a sample's size in %q, as at %s", english.Plural(before-len(rows), "row", ""), name, r.names[r.sizes], example)
	return rows
}

// mayBeThousands matches 1,024 and 1.024, which are either a thousand people or one.
var mayBeThousands = regexp.MustCompile(`^\s*\d{1,3}[.,]\d{3}\s*$`)

func (r *reader) readSizes(s *Series, rows []row) error {
	for i := 0; r.sizes >= 0 && i < len(rows); i++ {
		cell := rows[i].cell(r.sizes)
		size, ok := parseNumber(cell)
		if !ok || size < 1 || mayBeThousands.MatchString(cell) {
			return r.failAt(rows[i], "%q in the column %q is no clear size of a sample; give a number from 1 on, without a mark between its thousands",
				problem.Clip(cell), r.names[r.sizes])
		}
		s.SampleSizes = append(s.SampleSizes, size)
	}
	return nil
}
