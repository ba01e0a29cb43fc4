package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// axis is an entry of the sweep, or the design. Every scenario has one of its points.
type axis struct {
	paths  []*value
	points []point
}

// point gives each path of its axis a value.
type point struct {
	picks []pick
	row   *designRow // nil in a sweep
}

// pick is the value that one path has in one scenario.
type pick struct {
	path  string
	value *value
	key   *value // where the path stands
}

// readAxes returns those of the sweep, and then the design.
func (l *loader) readAxes(root *value, scenarios int) (axes []axis, warnings []string, err error) {
	sweep, at := root.get("sweep"), root.get("scenarios")
	if sweep == nil || sweep.tag == "!!null" {
		sweep = root.beside("!!map", "", "")
	}
	if sweep.tag != "!!map" {
		sweep.expected("a mapping from paths to lists, as in `graph.n: [100, 200]`")
	}
	for i := 0; i < len(sweep.keys) && scenarios <= maxScenarios && root.err() == nil; i++ {
		a, warning := readAxis(sweep.keys[i], sweep.items[i])
		axes = append(axes, a)
		if warning != "" {
			warnings = append(warnings, warning)
		}
		scenarios, at = scenarios*len(a.points), sweep.keys[i]
	}

	l.design, err = l.readDesign(root.get("design"))
	if err != nil {
		return nil, nil, err
	}
	if l.design != nil {
		axes = append(axes, l.design.axis())
		scenarios, at = scenarios*len(l.design.rows), root.get("design")
	}
	if scenarios > maxScenarios {
		at.fail("the spec expands to more than the limit of %d scenarios; sweep fewer values, or split the spec", maxScenarios)
	}
	return axes, append(warnings, l.checkOverlaps(pathsIn(axes))...), root.err()
}

func readAxis(key, values *value) (a axis, warning string) {
	a.paths = pathsOf(key)
	checkPaths(a.paths)
	if values.tag == "!!map" {
		values, warning = spellOutRange(values, key.text)
	}
	if len(values.list()) == 0 {
		key.fail("the sweep of %s has no values; list some, or remove it", key.text)
	}

	for _, item := range values.list() {
		var p point
		for _, path := range a.paths {
			p.picks = append(p.picks, pick{path: path.text, value: item, key: path})
		}
		a.points = append(a.points, p)
	}
	return a, warning
}

// pathsOf cuts a key such as "graph.rows, graph.columns" into its paths. A comma may also be part of the name of an attribute or
// of its value, and is then followed by no path.
func pathsOf(key *value) (paths []*value) {
	for part := range strings.SplitSeq(key.text, ",") {
		if last := len(paths) - 1; last >= 0 && endsInAName(paths[last].text) && !canBeSwept(strings.TrimSpace(part)) {
			paths[last].text += "," + part
		} else {
			paths = append(paths, key.beside("!!str", key.name, part))
		}
	}
	for i := 0; len(paths) > 1 && i < len(paths); i++ {
		paths[i].text = strings.TrimSpace(paths[i].text)
	}
	return paths
}

func endsInAName(path string) bool {
	return strings.Contains(path, ".where.") || strings.Contains(path, ".values.") || strings.Contains(path, ".attributes.")
}

func canBeSwept(path string) bool {
	steps := strings.Split(path, ".")
	return slices.Contains(scenarioKeys, steps[0]) && len(steps) <= maxSpecDepth
}

func checkPaths(paths []*value) {
	for _, path := range paths {
		if first, _, _ := strings.Cut(path.text, "."); !canBeSwept(path.text) {
			path.fail("%q cannot be swept%s A path starts with one of %s", problem.Clip(path.text),
				problem.Suggest(first, slices.Values(scenarioKeys)), strings.Join(scenarioKeys, ", "))
		}
	}
}

func pathsIn(axes []axis) (paths []*value) {
	for _, a := range axes {
		paths = append(paths, a.paths...)
	}
	return paths
}

// checkOverlaps refuses two spellings of one path. It warns where an earlier engine lets one path undo another.
func (l *loader) checkOverlaps(paths []*value) (warnings []string) {
	for i, key := range paths {
		for _, earlier := range paths[:i] {
			rest, inside := pathInside(earlier.text, key.text)
			switch {
			case !inside:
			case earlier.text == key.text:
				key.fail("%s is swept here and at %s; keep only one", key.text, earlier.line)
			case l.Engine < scenario.SoundEngine:
				warnings = append(warnings, fmt.Sprintf("%s: under engine %d the sweep of %s undoes that of %s, whose column is then wrong; "+
					"put it first", key.line, l.Engine, key.text, earlier.text))
			case len(rest) == 0:
				key.fail("%s and %s are the same path; sweep only one", earlier.text, key.text)
			}
		}
	}
	return warnings
}

// pathInside reports whether a path leads to another or into it, and returns its further steps.
func pathInside(path, outer string) (rest []string, inside bool) {
	steps, first := strings.Split(path, "."), strings.Split(outer, ".")
	sameStep := func(a, b string) bool {
		position, err := strconv.Atoi(a)
		other, otherErr := strconv.Atoi(b)
		return a == b || (err == nil && otherErr == nil && position == other)
	}
	if len(steps) < len(first) || !slices.EqualFunc(steps[:len(first)], first, sameStep) {
		return nil, false
	}
	return steps[len(first):], true
}
