// Package series reads observed shares over time, from a table as people save it.
package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/problem"
)

// Series is one column, without the times at which it has no value. The times ascend.
type Series struct {
	Name          string
	Times, Shares []float64
	Counts        []int // the shares of the group, rounded
}

// Read returns the named columns, or all that hold shares, for a group of n. The notes say how the file was understood.
func Read(path string, names []string, n int) (all []Series, notes []string, err error) {
	t, err := readTable(path)
	if err != nil {
		return nil, nil, err
	}
	times, err := t.times()
	if err != nil {
		return nil, nil, err
	}
	columns, err := t.shareColumns(names)
	if err != nil {
		return nil, nil, err
	}

	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	for _, c := range columns {
		s, err := t.series(c, times, order, n)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, s)
	}
	return all, t.notes, nil
}

func (t *table) series(c column, times []float64, order []int, n int) (Series, error) {
	s := Series{Name: c.name}
	for _, i := range order {
		if math.IsNaN(c.values[i]) {
			continue
		}
		share := c.values[i] / c.whole
		count := int(share*float64(n) + 0.5 + 1e-9)
		switch {
		case len(s.Times) > 0 && s.Times[len(s.Times)-1] == times[i]:
			return s, t.failAt(i, "the time %q occurs twice; keep one row, or move one of the times a little", t.rows[i].cell(0))
		case count < 1 || count >= n:
			return s, t.failAt(i, "the share %.4g of %q makes %d of %d people, but the model has zealots on both sides; "+
				"raise --n, empty the cell, or choose others with --column", share, c.name, count, n)
		}
		s.Times, s.Shares, s.Counts = append(s.Times, times[i]), append(s.Shares, share), append(s.Counts, count)
	}
	if len(s.Times) < 2 {
		return s, problem.New("%s: %q has a single value, and a fit needs two or more; add rows, or choose others with --column", t.path, c.name)
	}
	return s, nil
}

// column is one of numbers, with NaN for a value that is missing.
type column struct {
	name    string
	values  []float64
	largest float64
	signed  bool    // some cell has a per cent sign
	whole   float64 // what stands for the whole group: 1 or 100
}

var errNoShares = errors.New("holds no shares")

func (t *table) shareColumns(wanted []string) (columns []column, err error) {
	for _, name := range wanted {
		if !slices.ContainsFunc(t.names[1:], func(known string) bool { return strings.EqualFold(known, name) }) {
			return nil, problem.New("%s has no column %q; its columns are %s", t.path, name, problem.Clip(strings.Join(t.names[1:], ", ")))
		}
	}

	whole := 1.0
	for position := 1; position < len(t.names); position++ {
		named := slices.ContainsFunc(wanted, func(name string) bool { return strings.EqualFold(name, t.names[position]) })
		taken := named || wanted == nil
		c, err := t.column(position)
		switch {
		case errors.Is(err, errNoShares) && named:
			return nil, problem.New("%s: %q %w, from 0 to 1 or to 100; choose another column", t.path, c.name, err)
		case errors.Is(err, errNoShares) && taken && t.isFilled(position):
			t.note("%q holds no shares, and is left out", c.name)
		case err != nil && !errors.Is(err, errNoShares) && taken:
			return nil, err
		case err == nil && taken:
			columns = append(columns, c)
		}
		if err == nil && (c.largest > 1 || c.signed) {
			whole = 100
		}
	}
	if columns == nil {
		return nil, problem.New("%s has no column of shares; put the times first, and beside them numbers from 0 to 1 or to 100", t.path)
	}

	for i, c := range columns {
		columns[i].whole = whole
		if whole == 100 && c.largest <= 1 && !c.signed {
			t.note("%q stays within 1, but is read in per cent like the others; if it is not, remove those", c.name)
		}
	}
	return columns, nil
}

// column fails with errNoShares if most of its cells are none, and otherwise at the first that is none.
func (t *table) column(position int) (column, error) {
	c := column{name: t.names[position]}
	good, bad := 0, []int{}
	for i, r := range t.rows {
		text, signed := strings.CutSuffix(r.cell(position), "%")
		value, ok := parseNumber(text)
		switch {
		case isMissing(text):
			value = math.NaN()
		case ok && value >= 0 && value <= 100:
			good++
			c.largest, c.signed = max(c.largest, value), c.signed || signed
		default:
			bad = append(bad, i)
		}
		c.values = append(c.values, value)
	}
	if good == 0 || good < len(bad) {
		return c, errNoShares
	}
	if len(bad) > 0 {
		return c, t.failAt(bad[0], "%q in the column %q is no share; give a number from 0 to 1 or to 100, or leave the cell empty",
			problem.Clip(t.rows[bad[0]].cell(position)), c.name)
	}
	return c, nil
}

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}
