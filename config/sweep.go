package config

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// pick is the value that a sweep gives one path in one scenario.
type pick struct {
	path  string
	value *value
	key   *value // where the path stands
}

var (
	scenarioName     = regexp.MustCompile(`^[\pL\pN][\pL\pN\pM._+&-]*$`)
	unsafeInScenario = regexp.MustCompile(`[^\pL\pN._+-]+`)
)

// expand makes a scenario of each combination of the sweep for each entry of scenarios.
func (l *loader) expand(root *value) error {
	entries := root.get("scenarios").list()
	if len(entries) == 0 {
		only := root.beside("!!map", "", "")
		entries = []*value{only.with([]string{"name"}, root.beside("!!str", "name", "default"), root)}
	}
	sweep, warnings := readSweep(root, len(entries))
	if err := root.err(); err != nil {
		return err
	}
	warnings = append(warnings, l.checkOverlaps(sweep)...)

	taken := map[string]bool{} // the scenarios' names, in lower case
	for _, entry := range entries {
		if err := l.expandEntry(root, entry, sweep, taken); err != nil {
			return err
		}
	}
	last := l.Scenarios[len(l.Scenarios)-1]
	last.Warnings = append(last.Warnings, warnings...)
	return l.effects.check()
}

func (l *loader) expandEntry(root, entry, sweep *value, taken map[string]bool) error {
	name := entry.only(append([]string{"name"}, scenarioKeys...)...).need("name", "dense")
	if !isScenarioName(name.string("")) {
		name.expected("up to 80 letters, digits and . _ + & -, with a letter or digit first, as it names a folder")
	}
	spec := root
	for i, key := range entry.keys {
		spec = spec.with([]string{key.text}, entry.items[i], entry)
	}

	return combine(sweep, nil, func(swept []pick) error {
		s, err := l.readScenario(l.withPicks(spec, swept), name.text, swept)
		if err != nil {
			return err
		}
		if taken[strings.ToLower(s.Name)] {
			return name.errorf("two scenarios are named %q, or differ only in letter case; rename one, or remove a repeated value from the sweep",
				s.Name)
		}
		taken[strings.ToLower(s.Name)] = true
		l.Scenarios = append(l.Scenarios, s)
		return nil
	})
}

func isScenarioName(name string) bool {
	portable := !strings.HasSuffix(name, ".") && !strings.EqualFold(name, "null") // Windows and Hive read those otherwise
	return scenarioName.MatchString(name) && portable && len(name) <= maxScenarioBytes/2
}

// readSweep returns the sweep with a list for each path.
func readSweep(root *value, scenarios int) (_ *value, warnings []string) {
	sweep, at := root.get("sweep"), root.get("scenarios")
	if sweep == nil || sweep.tag == "!!null" {
		sweep = root.beside("!!map", "", "")
	}
	if sweep.tag != "!!map" {
		sweep.expected("a mapping from paths to lists, as in `graph.n: [100, 200]`")
	}
	for i, key := range sweep.keys {
		steps := strings.Split(key.text, ".")
		if !slices.Contains(scenarioKeys, steps[0]) || len(steps) > maxSpecDepth {
			key.fail("%q cannot be swept%s A path starts with one of %s", problem.Clip(key.text),
				problem.Suggest(steps[0], slices.Values(scenarioKeys)), strings.Join(scenarioKeys, ", "))
		}
		if scenarios > maxScenarios || root.err() != nil {
			break
		}
		if sweep.items[i].tag == "!!map" {
			list, warning := spellOutRange(sweep.items[i], key.text)
			sweep = sweep.with([]string{key.text}, list, key)
			if warning != "" {
				warnings = append(warnings, warning)
			}
		}
		if len(sweep.items[i].list()) == 0 {
			key.fail("the sweep of %s has no values; list some, or remove it", key.text)
		}
		scenarios, at = scenarios*len(sweep.items[i].items), key
	}
	if scenarios > maxScenarios {
		at.fail("the spec expands to more than the limit of %d scenarios; sweep fewer values, or split the spec", maxScenarios)
	}
	return sweep, warnings
}

// combine visits every combination of the sweep's values, up to the first error. It varies the last path fastest.
func combine(sweep *value, chosen []pick, visit func([]pick) error) error {
	i := len(chosen)
	if i == len(sweep.keys) {
		return visit(slices.Clone(chosen))
	}
	key := sweep.keys[i]
	for _, item := range sweep.items[i].items {
		if err := combine(sweep, append(chosen, pick{path: key.text, value: item, key: key}), visit); err != nil {
			return err
		}
	}
	return nil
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

// checkOverlaps refuses two spellings of one path. It warns where an earlier engine lets one path undo another.
func (l *loader) checkOverlaps(sweep *value) (warnings []string) {
	for i, key := range sweep.keys {
		for _, earlier := range sweep.keys[:i] {
			rest, inside := pathInside(earlier.text, key.text)
			switch {
			case !inside:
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

// sweptName makes a name from the values, not their positions, so that adding a value leaves the other scenarios'
// random numbers as they were.
func sweptName(base string, swept []pick) string {
	name := base
	for _, s := range swept {
		steps := strings.Split(s.path, ".")
		label := steps[len(steps)-1]
		if _, err := strconv.Atoi(label); err == nil {
			label = s.path
		}
		name += "_" + label + "-" + s.value.label()
		if s.path == "rate" && unsafeInScenario.MatchString(s.value.text) { // formulas may differ in their operators alone
			name = strings.TrimRight(name, "-") + "-" + shortDigest(s.value.text)
		}
	}
	if len(name) > maxScenarioBytes {
		return strings.ToValidUTF8(name[:maxScenarioBytes-9], "") + "-" + shortDigest(name)
	}
	return name
}

func (v *value) label() string {
	if x, ok := v.number(); ok && v.tag == "!!float" {
		return shortest(x)
	}
	if !v.isScalar() {
		return shortDigest(string(v.yaml()))
	}
	label := strings.TrimPrefix(path.Clean(v.text), "inputs/")
	return strings.TrimRight(unsafeInScenario.ReplaceAllString(label, "-"), ".")
}

func shortDigest(s string) string { return disk.Sum([]byte(s))[:8] }
