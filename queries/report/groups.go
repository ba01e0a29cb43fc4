package report

import (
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

// panels groups the scenarios by graph family where that is what tells them apart. Otherwise each gets a panel, and of
// many an even sample is shown.
func panels(all []*scenario) (groups [][]*scenario) {
	families := groupBy(all, func(c *scenario) string { return c.About.Family })
	alike := !slices.ContainsFunc(all, func(c *scenario) bool {
		return c.N != all[0].N || c.Until != all[0].Until || c.Runs == 1 || c.About.UntilConsensus
	})
	if alike && len(families) > 1 && len(families) < len(all) && !slices.ContainsFunc(families, func(g []*scenario) bool { return len(g) > mostSeries }) {
		return families
	}
	for _, c := range sampled(all, mostPanels) {
		groups = append(groups, []*scenario{c})
	}
	return groups
}

func groupBy(all []*scenario, key func(*scenario) string) (groups [][]*scenario) {
	index := map[string]int{}
	for _, c := range all {
		if _, known := index[key(c)]; !known {
			index[key(c)], groups = len(groups), append(groups, nil)
		}
		groups[index[key(c)]] = append(groups[index[key(c)]], c)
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

// setting words a swept value by the last step of its path.
func (c *scenario) setting(path string) string {
	return fmt.Sprintf("%s %s", path[strings.LastIndex(path, ".")+1:], plain(c.Swept[path]))
}

func plain(v any) string {
	if x, ok := v.(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return fmt.Sprint(int64(x))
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
