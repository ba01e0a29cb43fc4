package report

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/queries"
)

// chartRows is a result as a chart takes it.
type chartRows struct {
	Chart
	x, y, half, heat values
	groups           [][]int // of rows, one for each value of By
	names            []string
}

// values is a column as numbers. Texts are numbered in the order in which they come, and a null is NaN.
type values struct {
	numbers []float64
	texts   []string // nil for a column of numbers
}

func (c Chart) read(result *queries.Result) (t chartRows, err error) {
	t.Chart = c
	for _, wanted := range []struct {
		name      string
		into      *values
		mayBeText bool
	}{{c.X, &t.x, true}, {c.Y, &t.y, c.Heat != ""}, {c.Error, &t.half, false}, {c.Heat, &t.heat, false}} {
		*wanted.into, err = valuesOf(result, wanted.name)
		if err != nil {
			return t, err
		}
		if texts := wanted.into.texts; texts != nil && !wanted.mayBeText {
			return t, problem.New("the column %s holds texts such as %q, and cannot be measured; choose one with numbers", wanted.name, texts[0])
		}
	}
	if c.By == "" && slices.Contains(result.Names, "scenario") && t.repeats(nil) {
		t.By = "scenario"
	}
	by, err := columnOf(result, t.By)
	if err != nil {
		return t, err
	}
	t.group(result, by)
	return t, nil
}

// columnOf returns a column's position, or -1 for no name. As in SQL, the case of its letters does not matter.
func columnOf(result *queries.Result, name string) (int, error) {
	i := slices.Index(result.Names, name)
	if i < 0 {
		i = slices.IndexFunc(result.Names, func(known string) bool { return strings.EqualFold(known, name) })
	}
	if i < 0 && name != "" {
		return i, problem.New("the result has no column %q%s Its columns are %s",
			problem.Clip(name), problem.Suggest(name, slices.Values(result.Names)), strings.Join(result.Names, ", "))
	}
	return i, nil
}

// valuesOf gives only nulls for no name.
func valuesOf(result *queries.Result, name string) (v values, err error) {
	v.numbers = slices.Repeat([]float64{math.NaN()}, len(result.Rows))
	column, err := columnOf(result, name)
	if column < 0 {
		return v, err
	}
	known := map[string]int{}
	for i, row := range result.Rows {
		switch value := row[column].(type) {
		case nil:
		case int64, float64, json.Number:
			if x := number(value); !math.IsInf(x, 0) {
				v.numbers[i] = x
			}
		default:
			text := plainText(plain(value))
			if _, seen := known[text]; !seen {
				known[text], v.texts = len(v.texts), append(v.texts, text)
			}
			v.numbers[i] = float64(known[text])
		}
	}
	return v, nil
}

// repeats reports whether two of the rows, or with nil of all, lie at one place.
func (t chartRows) repeats(rows []int) bool {
	seen := map[[2]float64]bool{}
	for i := range cmp.Or(len(rows), len(t.x.numbers)) {
		if rows != nil {
			i = rows[i]
		}
		place := [2]float64{t.x.numbers[i]}
		if t.Heat != "" {
			place[1] = t.y.numbers[i]
		}
		if seen[place] {
			return true
		}
		seen[place] = true
	}
	return false
}

// withoutAxes drops the swept values that the axes show from a scenario's name, as in sparse_n-100. Scenarios that differ only in
// those then form one line, or one map.
func (t chartRows) withoutAxes(name string, row int) string {
	for column, v := range map[string]values{t.X: t.x, t.Y: t.y} {
		swept := "_" + column[strings.LastIndex(column, ".")+1:] + "-" + plain(v.numbers[row]) + "_"
		if strings.Count(name+"_", swept) == 1 {
			name = strings.TrimSuffix(strings.Replace(name+"_", swept, "_", 1), "_")
		}
	}
	return name
}

// group orders the groups by their values if those are numbers, and else as they come.
func (t *chartRows) group(result *queries.Result, by int) {
	valueOf := func(row int) any {
		if by < 0 {
			return ""
		}
		if name, isText := result.Rows[row][by].(string); isText && t.By == "scenario" {
			return t.withoutAxes(name, row)
		}
		return result.Rows[row][by]
	}
	rows := make([]int, len(result.Rows))
	for i := range rows {
		rows[i] = i
	}
	t.groups = groupBy(rows, func(row int) string { return plain(valueOf(row)) })
	slices.SortStableFunc(t.groups, func(a, b []int) int { return cmp.Compare(number(valueOf(a[0])), number(valueOf(b[0]))) })
	for _, group := range t.groups {
		name := plain(valueOf(group[0]))
		if _, isText := valueOf(group[0]).(string); by >= 0 && (!isText || name == "") {
			name = t.By + " = " + name
		}
		t.names = append(t.names, name)
	}
}
