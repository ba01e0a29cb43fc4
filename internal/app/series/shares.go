package series

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// survey is what the cells of a column come to.
type survey struct {
	shares     int
	largest    float64
	isNoFlag   bool  // some value is neither 0 nor 1
	signed     bool  // some cell has a per cent sign
	words      []row // whose cells are neither numbers nor missing
	outOfRange []row
}

// surveyOf takes numbers from 0 to whole for shares.
func surveyOf(rows []row, column int, whole float64) (s survey) {
	for _, r := range rows {
		value, signed, ok := parseShare(r.cell(column))
		switch {
		case isMissing(r.cell(column)):
		case !ok:
			s.words = append(s.words, r)
		case value < 0 || (value > whole && !signed) || value > 100:
			s.outOfRange = append(s.outOfRange, r)
		default:
			s.shares++
			s.largest = max(s.largest, value)
			s.signed = s.signed || signed
			s.isNoFlag = s.isNoFlag || signed || (value != 0 && value != 1)
		}
	}
	return s
}

func (s survey) strays() []row     { return slices.Concat(s.words, s.outOfRange) }
func (s survey) holdsShares() bool { return s.shares > 0 && s.shares >= len(s.strays()) }
func (s survey) showsPercent() bool {
	return s.shares > 0 && len(s.strays()) == 0 && (s.largest > 1 || s.signed)
}

// candidates returns the columns that are not there to place or tell apart the rows.
func (r *reader) candidates() (columns []int) {
	for column, name := range r.names {
		hasOtherUse := slices.Contains(r.clock.columns, column) || slices.Contains(r.labels, column)
		isIndex := column < r.clock.columns[0] && r.numbersRows(column)
		if !hasOtherUse && !timeName.MatchString(name) && !isIndex {
			columns = append(columns, column)
		}
	}
	return columns
}

// shareColumns returns the columns that the user has named, or else all that hold shares. It also settles their unit, by all the
// rows of the file.
func (r *reader) shareColumns(allRows []row) ([]int, error) {
	named, err := r.findAll(r.options.Columns)
	if err != nil {
		return nil, err
	}
	columns := slices.Compact(slices.Sorted(slices.Values(named)))
	r.percent = slices.ContainsFunc(slices.Concat(r.candidates(), named), func(column int) bool {
		return surveyOf(allRows, column, 100).showsPercent() || surveyOf(r.rows, column, 100).showsPercent()
	})
	whole := 100.0
	if given := r.options.Percent; given != nil {
		r.percent = *given
		whole = r.whole()
	}

	if named == nil {
		return r.columnsWithShares(whole)
	}
	for _, column := range columns {
		s := surveyOf(r.rows, column, whole)
		if !s.holdsShares() {
			return nil, problem.New("%s: %q holds no shares, from 0 to 1 or to 100; choose another column", r.path, r.names[column])
		}
		if strays := s.strays(); len(strays) > 0 {
			return nil, r.refuseCell(strays[0], column)
		}
	}
	return columns, nil
}

// columnsWithShares passes over a column with numbers that are no shares, such as a lead. A word among shares is a slip.
func (r *reader) columnsWithShares(whole float64) (columns []int, _ error) {
	var others []int
	firstFault := problem.New("%s has no column of shares; put numbers from 0 to 1 or to 100 beside the times", r.path)
	for _, column := range r.candidates() {
		switch s := surveyOf(r.rows, column, whole); {
		case !s.holdsShares() || (!s.isNoFlag && s.shares > 2):
			if s.shares+len(s.strays()) > 0 {
				others = append(others, column)
			}
		case len(s.outOfRange) > 0:
			stray := s.outOfRange[0]
			r.warn("%q is left out, as its %s at %s is no share; correct that, or choose the columns with --column",
				r.names[column], stray.cell(column), r.clock.text(stray))
			firstFault = r.refuseCell(stray, column)
		case len(s.words) > 0:
			return nil, r.refuseCell(s.words[0], column)
		default:
			columns = append(columns, column)
		}
	}

	if columns == nil {
		return nil, firstFault
	}
	if others != nil {
		r.note("left out, as they hold no shares: %s", r.quoted(others))
	}
	return columns, nil
}

func (r *reader) refuseCell(at row, column int) error {
	return r.failAt(at, "%q in the column %q is no share; give a number from 0 to 1 or to 100, leave the cell empty, "+
		"or choose others with --column", problem.Clip(at.cell(column)), r.names[column])
}

// whole is what stands for the whole group.
func (r *reader) whole() float64 {
	if r.percent {
		return 100
	}
	return 1
}

// unfitError is for a series that is read well enough, but that the model cannot take.
type unfitError struct {
	error
	reason string
}

func (e unfitError) Unwrap() error { return e.error }

// series takes the rows in the order of their times, and averages those of one time.
func (r *reader) series(name string, rows []row, column int) (Series, error) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row row) bool { return isMissing(row.cell(column)) })
	if err := r.checkUnit(name, rows, column); err != nil {
		return Series{}, err
	}

	s, n := Series{Name: name}, r.options.N
	points, lastUnfit := byTime(rows), -1
	for i, same := range points {
		share := r.meanShare(same, column)
		count := int(share*float64(n) + 0.5 + 1e-9)
		if count < 1 || count >= n {
			lastUnfit = i
		}
		s.Times = append(s.Times, same[0].time)
		s.Shares = append(s.Shares, share)
		s.Counts = append(s.Counts, count)
	}

	if lastUnfit >= 0 {
		return s, r.refuseShare(s, points, lastUnfit)
	}
	if len(points) < 2 {
		cause := problem.New("%s: %q has a single value or none, and a fit needs two or more; add rows, or choose others with --column", r.path, name)
		return s, unfitError{cause, "it has fewer than two points"}
	}
	return s, nil
}

func (r *reader) meanShare(rows []row, column int) float64 {
	sum := 0.0
	for _, row := range rows {
		value, signed, _ := parseShare(row.cell(column))
		if signed {
			sum += value / 100
		} else {
			sum += value / r.whole()
		}
	}
	return sum / float64(len(rows))
}

// refuseShare is for a point that leaves no room for the zealots of one side.
func (r *reader) refuseShare(s Series, points [][]row, i int) error {
	at := points[i][0]
	reason := fmt.Sprintf("its share of %.4g at %s makes %d of %d people, and the model has zealots on both sides",
		s.Shares[i], r.clock.text(at), s.Counts[i], r.options.N)
	cause := r.failAt(at, "%q cannot be fitted, as %s; raise --n, keep later rows with --from, or choose others with --column", s.Name, reason)

	var choices []Remedy
	if r.percent && r.options.Percent == nil && slices.Max(s.Shares) <= 0.01 {
		choices = append(choices, choice("percent", "false", "the shares are fractions"))
	}
	if i+2 < len(points) {
		choices = append(choices, choice("from", r.clock.text(points[i+1][0])))
	}
	return unfitError{refuse(cause, choices...), reason}
}

var saysPercent = regexp.MustCompile(`(?i)%|per ?cent|pct`)

// checkUnit names what speaks against the unit that was guessed.
func (r *reader) checkUnit(name string, rows []row, column int) error {
	s := surveyOf(rows, column, 100)
	switch {
	case r.options.Percent != nil || s.shares == 0:
	case s.largest > 1:
		return r.checkOneUnit(name, rows, column)
	case r.percent && !s.signed:
		r.warn("%q stays within 1, but is read in per cent like the rest of the file; give --percent to confirm that, "+
			"or --percent=false if it holds fractions", name)
	case !r.percent && saysPercent.MatchString(r.names[column]+r.units.cell(column)):
		r.warn("%q stays within 1, and is read as fractions, though its header speaks of per cent; give --percent if 0.5 means half "+
			"a per cent, or --percent=false to confirm it", name)
	}
	return nil
}

// checkOneUnit refuses a fraction beside a per cent of about the same share, and names the one of the rarer kind.
func (r *reader) checkOneUnit(name string, rows []row, column int) error {
	const leap = 30 // a fraction is a hundred times smaller
	var values []float64
	fractions := 0
	for _, row := range rows {
		value, signed, _ := parseShare(row.cell(column))
		if signed && value <= 1 {
			value = math.NaN() // it is in per cent for certain
		}
		if value <= 1 {
			fractions++
		}
		values = append(values, value)
	}

	for i := range len(values) - 1 {
		small, large := i, i+1
		if values[small] > values[large] {
			small, large = large, small
		}
		if !(values[small] > 0 && values[small] <= 1 && values[large] > max(leap*values[small], 3)) {
			continue
		}
		lone, kind := rows[small], "a fraction among per cents"
		if 2*fractions > len(values) {
			lone, kind = rows[large], "a per cent among fractions"
		}
		cause := r.failAt(lone, "%s in %q looks like %s; write all in one unit, or give --percent if all are in per cent", lone.cell(column), name, kind)
		return refuse(cause, choice("percent", "", "it is in per cent, however small"))
	}
	return nil
}
