package series

import (
	"maps"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// keepWhere keeps the rows that have, in each column of --where, one of the values that are given for it.
func (r *reader) keepWhere() (err error) {
	wanted := map[int][]string{}
	for _, condition := range r.options.Where {
		column, value, err := r.parseCondition(condition)
		if err != nil {
			return err
		}
		wanted[column] = append(wanted[column], value)
	}
	r.keys, err = r.findAll(r.options.By)
	if err != nil {
		return err
	}
	r.labels = slices.AppendSeq(slices.Clone(r.keys), maps.Keys(wanted))

	r.rows = slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool {
		for column, values := range wanted {
			if !slices.ContainsFunc(values, func(value string) bool { return sameValue(row.cell(column), value) }) {
				return true
			}
		}
		return false
	})
	if len(r.rows) == 0 {
		return problem.New("%s: no row meets every --where; drop one", r.path)
	}
	return nil
}

func (r *reader) parseCondition(condition string) (column int, value string, _ error) {
	name, value, ok := strings.Cut(condition, "=")
	if !ok {
		return 0, "", problem.New("--where %q names no value; write COLUMN=VALUE, as in answer=yes", condition)
	}
	column, err := r.find(name)
	if err != nil {
		return 0, "", err
	}
	value = strings.TrimSpace(value)
	if !slices.ContainsFunc(r.rows, func(row row) bool { return sameValue(row.cell(column), value) }) {
		return 0, "", problem.New("%s: no row has %s = %q%s", r.path, name, value, problem.Suggest(value, slices.Values(distinct(r.rows, column))))
	}
	return column, value, nil
}

// sameValue takes 1 and 1.0 for the same, and TRUE and true.
func sameValue(cell, value string) bool {
	if x, ok := parseNumber(value); ok {
		y, ok := parseNumber(cell)
		return ok && x == y
	}
	isTruth := strings.EqualFold(value, "true") || strings.EqualFold(value, "false")
	return cell == value || (isTruth && strings.EqualFold(cell, value))
}

func distinct(rows []row, column int) []string {
	var values []string
	for _, r := range rows {
		values = append(values, r.cell(column))
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// group is the rows of one series of a long table, in the order of their times. Without --by there is one, which has no name.
type group struct {
	name string
	rows []row
}

// groups returns them in the order in which they first stand in the file.
func (r *reader) groups() ([]group, error) {
	var groups []group
	positions := map[string]int{}
	for _, row := range slices.SortedFunc(slices.Values(r.rows), func(a, b row) int { return a.position - b.position }) {
		name := r.groupOf(row)
		if _, known := positions[name]; !known {
			positions[name] = len(groups)
			groups = append(groups, group{name: name})
		}
	}
	for _, row := range r.rows {
		g := &groups[positions[r.groupOf(row)]]
		g.rows = append(g.rows, row)
	}
	return groups, r.checkRepeats(groups)
}

func (r *reader) groupOf(row row) string {
	var values []string
	for _, column := range r.keys {
		if row.cell(column) == "" {
			values = append(values, "no "+r.names[column])
		} else {
			values = append(values, row.cell(column))
		}
	}
	return strings.Join(values, ", ")
}

// byTime cuts rows, which are in order, into those of each time.
func byTime(rows []row) (parts [][]row) {
	for start, i := 0, 1; i <= len(rows); i++ {
		if i == len(rows) || rows[i].time != rows[start].time {
			parts = append(parts, rows[start:i])
			start = i
		}
	}
	return parts
}

// checkRepeats notes the rows that share a time, which are averaged. It refuses a long table: one in which most rows do, and a
// column with a few values tells them apart.
func (r *reader) checkRepeats(groups []group) error {
	var repeats [][]row
	rows, most := 0, 0
	for _, g := range groups {
		for _, same := range byTime(g.rows) {
			if len(same) > 1 {
				repeats = append(repeats, same)
				rows += len(same)
				most = max(most, len(same))
			}
		}
	}
	if repeats == nil {
		return nil
	}

	key, values := r.keyOf(repeats, most)
	if key >= 0 && 2*rows > len(r.rows) && !r.options.Average {
		cause := r.failAt(repeats[0][1], "most times have several rows, which %q tells apart as %s; "+
			"give --by for a series for each, --where for one, or --average if they measure the same", r.names[key], quoteAll(values))
		if r.mayHoldMonths(values) {
			asMonths := r.timeChoice(r.clock.columns[0], key)
			asMonths.Meanings = []string{"if those are months"}
			return refuse(cause, choice("by", r.names[key]), asMonths)
		}
		return refuse(cause, choice("by", r.names[key]))
	}

	apart := ""
	if key >= 0 {
		apart = "; --by " + problem.Shell(r.names[key]) + " would keep them apart"
	}
	fate := "the shares of one time are averaged"
	if r.options.EachRow {
		fate = "each is an observation of its own"
	}
	r.note("%d rows share their time with another, as at %s, and %s%s", rows, r.clock.text(repeats[0][0]), fate, apart)
	return nil
}

// mayHoldMonths takes the values of a column beside the time, which may then be the year.
func (r *reader) mayHoldMonths(values []string) bool {
	isNoMonth := func(value string) bool { return !joinedDates.reads(r.clock.text(r.rows[0]) + "-" + value) }
	return !r.clock.hasDates && !slices.ContainsFunc(values, isNoMonth)
}

// keyOf returns the column with the fewest values among those that differ within most times, or -1. One of numbers counts only if
// it has no more values than a time has rows.
func (r *reader) keyOf(repeats [][]row, mostRows int) (key int, values []string) {
	key = -1
	for column := range r.names {
		own := distinct(r.rows, column)
		isLabel := !r.mostly(column, looksLikeDate) && 2*len(own) <= len(r.rows)
		if r.mostly(column, isNumber) {
			isLabel = isLabel && len(own) <= mostRows
		}
		differing := 0
		for _, same := range repeats {
			if len(distinct(same, column)) > 1 {
				differing++
			}
		}
		if isLabel && 2*differing > len(repeats) && (key < 0 || len(own) < len(values)) {
			key, values = column, own
		}
	}
	return key, values
}
