package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

var scenarioName = regexp.MustCompile(`^[\pL\pN][\pL\pN\pM._+&-]*$`)

// expansion makes the scenarios of a spec.
type expansion struct {
	*loader
	axes      []axis
	variation *variation
	taken     map[string]bool // the scenarios' names, in lower case
}

// expand makes a scenario of each combination of the sweep and the design, for each entry of scenarios.
func (l *loader) expand(root *value) error {
	entries := root.get("scenarios").list()
	if len(entries) == 0 {
		only := root.beside("!!map", "", "")
		entries = []*value{only.with([]string{"name"}, root.beside("!!str", "name", "default"), root)}
	}
	axes, warnings, err := l.readAxes(root, len(entries))
	if err != nil {
		return err
	}

	x := expansion{loader: l, axes: axes, variation: newVariation(entries, pathsIn(axes)), taken: map[string]bool{}}
	for _, entry := range entries {
		if err := x.expandEntry(root, entry); err != nil {
			return err
		}
	}
	if l.format.DescribesVariation() {
		x.variation.describe(l.Scenarios)
	}

	last := l.Scenarios[len(l.Scenarios)-1]
	last.Warnings = append(last.Warnings, warnings...)
	return l.effects.check()
}

func (x *expansion) expandEntry(root, entry *value) error {
	name := entry.only(append([]string{"name"}, scenarioKeys...)...).need("name", "dense")
	if !isScenarioName(name.string("")) {
		name.expected("up to 80 letters, digits and . _ + & -, with a letter or digit first, as it names a folder")
	}
	if err := entry.err(); err != nil {
		return err
	}
	spec := root
	for i, key := range entry.keys {
		spec = spec.with([]string{key.text}, entry.items[i], entry)
	}

	return combine(x.axes, nil, func(c combination) error {
		whole := x.withPicks(spec, c.picks())
		s, err := x.readScenario(whole, name.text, c)
		if err != nil {
			return c.blameRow(err)
		}
		if x.taken[strings.ToLower(s.Name)] {
			return name.errorf("two scenarios are named %q, or differ only in letter case; rename one, or remove a repeated value from the sweep",
				s.Name)
		}
		x.taken[strings.ToLower(s.Name)] = true
		x.Scenarios = append(x.Scenarios, s)
		x.variation.add(whole)
		return nil
	})
}

func isScenarioName(name string) bool {
	portable := !strings.HasSuffix(name, ".") && !strings.EqualFold(name, "null") // Windows and Hive read those otherwise
	return scenarioName.MatchString(name) && portable && len(name) <= maxScenarioBytes/2
}

// combination has a point of each axis.
type combination []point

// combine visits every combination, up to the first error. It varies the last axis fastest.
func combine(axes []axis, chosen combination, visit func(combination) error) error {
	if len(chosen) == len(axes) {
		return visit(chosen)
	}
	for _, p := range axes[len(chosen)].points {
		if err := combine(axes, append(chosen, p), visit); err != nil {
			return err
		}
	}
	return nil
}

func (c combination) picks() (picks []pick) {
	for _, p := range c {
		picks = append(picks, p.picks...)
	}
	return picks
}

// blameRow adds the design's row to an error that is blamed on another place, as when a count there does not fit the graph.
func (c combination) blameRow(err error) error {
	if len(c) == 0 {
		return err
	}
	last := c[len(c)-1]
	if last.row == nil || strings.Contains(err.Error(), last.row.place) || strings.Contains(err.Error(), "the header") {
		return err
	}
	var settings []string
	for _, p := range last.picks {
		settings = append(settings, fmt.Sprintf("%s = %s", p.path, p.value.source(p.path)))
	}
	return problem.New("%s, with %s: %w", last.row.place, problem.Clip(strings.Join(settings, ", ")), err)
}

// withPicks sets the shorter paths first, so that graph.n changes the graphs of a sweep of graph.
func (l *loader) withPicks(spec *value, picks []pick) *value {
	if l.Engine >= scenario.SoundEngine {
		byDepth := func(a, b pick) int { return strings.Count(a.path, ".") - strings.Count(b.path, ".") }
		picks = slices.SortedStableFunc(slices.Values(picks), byDepth)
	}
	for _, p := range picks {
		spec = spec.with(strings.Split(p.path, "."), p.value, p.key)
	}
	return spec
}
