package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

var familyNames = map[string]string{
	"complete": "Complete", "erdos_renyi": "Erdős–Rényi", "watts_strogatz": "Watts–Strogatz", "barabasi_albert": "Barabási–Albert",
	"random_regular": "Regular", "power_law": "Power law",
	"lattice": "Lattice", "stochastic_block": "Stochastic block", "file": "From a file",
}

// arrangement says which scenarios the figures over time show, and how.
type arrangement struct {
	groups   [][]*scenario // one for each panel
	columns  int           // 0 for what suits their number
	byFamily bool
	total    int
}

// arrange groups the scenarios by graph family where that is what tells them apart. Otherwise each gets a panel: in a grid if they
// vary in two ways, and of many an even sample.
func arrange(all []*scenario) arrangement {
	a := arrangement{total: len(all)}
	families := groupBy(all, func(c *scenario) string { return c.About.Family })
	alike := !slices.ContainsFunc(all, func(c *scenario) bool {
		return c.N != all[0].N || c.Until != all[0].Until || c.Runs == 1 || c.About.UntilConsensus
	})
	crowded := slices.ContainsFunc(families, func(g []*scenario) bool { return len(g) > mostSeries })
	if alike && len(families) > 1 && len(families) < len(all) && !crowded {
		a.groups, a.byFamily = families, true
		return a
	}

	shown := sampled(all, mostPanels)
	if rows := gridOf(all); rows != nil {
		shown, a.columns = slices.Concat(rows...), len(rows[0])
	}
	for _, c := range shown {
		a.groups = append(a.groups, []*scenario{c})
	}
	return a
}

// gridOf returns rows of scenarios that differ only in the last swept value, with the same values in each. It returns nil unless
// there are several of both.
func gridOf(all []*scenario) [][]*scenario {
	const mostColumns = 4
	swept := all[0].About.Swept
	if len(swept) == 0 {
		return nil
	}
	rows := groupBy(all, func(c *scenario) string { return c.title(swept[len(swept)-1]) })
	if len(rows) < 2 || len(rows[0]) < 2 || len(rows)*len(rows[0]) != len(all) {
		return nil
	}
	columns := min(len(rows[0]), mostColumns)
	rows = slices.Clone(sampled(rows, mostPanels/columns))
	for i := range rows {
		rows[i] = sampled(rows[i], columns)
	}
	return rows
}

func (a arrangement) shown() []*scenario { return slices.Concat(a.groups...) }

// remark says so if some scenarios are left out.
func (a arrangement) remark() string {
	if shown := len(a.shown()); shown < a.total {
		return fmt.Sprintf(" Shown are %d of the %d scenarios; choose others with --scenario.", shown, a.total)
	}
	return ""
}

func (a arrangement) title(group []*scenario) string {
	if a.byFamily {
		return familyNames[group[0].About.Family]
	}
	return group[0].title()
}

func groupBy[T any](all []T, key func(T) string) (groups [][]T) {
	index := map[string]int{}
	for _, item := range all {
		k := key(item)
		if _, known := index[k]; !known {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

// sampled returns at most so many items, evenly spread, with the first and the last.
func sampled[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	sample := make([]T, most)
	for i := range sample {
		sample[i] = items[i*(len(items)-1)/(most-1)]
	}
	return sample
}

// nameOf words a swept path. Its last step stands for it where that says enough.
func (c *scenario) nameOf(path string) string {
	last := path[strings.LastIndex(path, ".")+1:]
	isTelling := slices.Contains([]string{"n", "backfire", "target"}, last) || strings.HasPrefix(path, "parameters.") ||
		strings.Contains(path, ".where.")
	isShared := slices.ContainsFunc(c.About.Swept, func(other string) bool { return other != path && strings.HasSuffix("."+other, "."+last) })
	if isTelling && !isShared {
		return last
	}
	return path
}

// setting rounds the values of a design, which are often drawn at random and have every digit.
func (c *scenario) setting(path string) string {
	value := c.Swept[path]
	if x, isNumber := value.(float64); isNumber && x != math.Trunc(x) && slices.Contains(c.designPaths(), path) {
		return fmt.Sprintf("%s = %.4g", c.nameOf(path), x)
	}
	return c.nameOf(path) + " = " + plain(value)
}

func (c *scenario) designPaths() []string { return c.About.Swept[len(c.About.Swept)-c.About.Design:] }

// mergeJointPaths lets the first of some paths that are swept together stand for them all.
func mergeJointPaths(all []*scenario) {
	first := all[0]
	var kept []string
	for _, path := range first.About.Swept {
		isJoint := func(earlier string) bool {
			return every(all, func(c *scenario) bool { return plain(c.Swept[earlier]) == plain(c.Swept[path]) })
		}
		if slices.Contains(first.designPaths(), path) || valuesAt(all, path) == 1 || !slices.ContainsFunc(kept, isJoint) {
			kept = append(kept, path)
		}
	}
	for _, c := range all {
		c.About.Swept = kept
	}
}

func plain(v any) string {
	if x, ok := v.(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return fmt.Sprint(int64(x))
	}
	switch v := v.(type) {
	case nil:
		return "null"
	case json.RawMessage:
		return string(v)
	}
	return strings.ReplaceAll(fmt.Sprint(v), "map[", "[")
}

// title names a scenario by its base and the swept values, apart from those left out.
func (c *scenario) title(without ...string) string {
	var parts []string
	if c.About.Base != "default" {
		parts = append(parts, c.About.Base)
	}
	for _, path := range c.About.Swept {
		if !slices.Contains(without, path) {
			parts = append(parts, c.setting(path))
		}
	}
	return strings.Join(parts, ", ")
}
