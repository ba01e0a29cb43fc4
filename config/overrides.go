package config

import (
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// parseAssignment reads "path=value". Faults are reported at origin.
func parseAssignment(assignment string, origin *value) (path string, item *value, err error) {
	path, source, ok := strings.Cut(assignment, "=")
	if !ok || slices.Contains(strings.Split(path, "."), "") {
		return "", nil, origin.errorf("write it as path=value, as in --set graph.n=200")
	}
	item, err = parseValue(source, path, origin)
	if err == nil && item == nil {
		err = origin.errorf("the value is missing; write it after the =")
	}
	return path, item, err
}

// parseValue reads the value of a path, and returns nil for none.
func parseValue(source, path string, origin *value) (*value, error) {
	if isFormula(path) {
		source = strconv.Quote(strings.Trim(source, `"' `)) // it need not be YAML
	}
	return parse([]byte(source), path, func(int) *value { return origin.at(origin.line) })
}

func isFormula(path string) bool {
	key := path
	if strings.HasPrefix(path, "scenarios.") {
		key = path[strings.LastIndex(path, ".")+1:]
	}
	return key == "rate" || key == "move"
}

// withDefaults adds those of the top-level keys that the spec lacks.
func withDefaults(root *value, defaults ...string) (*value, error) {
	for _, assignment := range defaults {
		key, item, err := parseAssignment(assignment, root)
		if err != nil {
			return nil, err
		}
		if root.get(key) == nil {
			root = root.with([]string{key}, item, root)
		}
	}
	return root, nil
}

// applyOverride changes the top level and, as a sweep does, every scenario that has the key itself.
func applyOverride(root *value, override string) (*value, error) {
	origin := root.at("--set " + problem.Clip(override))
	path, item, err := parseAssignment(override, origin)
	if err != nil {
		return nil, err
	}
	root = withOverride(root, path, item, origin)
	return root, root.err()
}

func withOverride(root *value, path string, item, origin *value) *value {
	steps := strings.Split(path, ".")
	if swept, ok := strings.CutPrefix(path, "sweep."); ok {
		steps = []string{"sweep", swept}
	} else {
		var isSwept bool
		root, isSwept = overrideSweep(root, path, item, origin)
		if isSwept {
			return root
		}
	}

	scenarios := root.get("scenarios").list()
	inherited := len(scenarios) == 0 || root.get(steps[0]) != nil
	for i, entry := range scenarios {
		if slices.Contains(scenarioKeys, steps[0]) && entry.get(steps[0]) != nil {
			root = root.with(slices.Concat([]string{"scenarios", strconv.Itoa(i)}, steps), item, origin)
		} else {
			inherited = true
		}
	}
	if inherited {
		return root.with(steps, item, origin)
	}
	return root
}

// overrideSweep keeps the sweep from undoing an override. It removes a sweep of the very path, and changes each value of one that
// holds the path, as a sweep of graph holds graph.n. It reports whether there was such a one.
func overrideSweep(root *value, path string, item, origin *value) (_ *value, isSwept bool) {
	sweep := root.get("sweep")
	if sweep == nil || sweep.tag != "!!map" {
		return root, false
	}
	changed := *sweep
	changed.keys, changed.items = nil, nil
	for i, key := range sweep.keys {
		var kept []string
		values := sweep.items[i]
		for _, swept := range pathsOf(key) {
			rest, inside := pathInside(path, swept.text)
			if inside && len(rest) == 0 {
				continue
			}
			kept = append(kept, swept.text)
			isSwept = isSwept || inside
			for position := 0; inside && position < len(values.list()); position++ {
				values = values.with(append([]string{strconv.Itoa(position)}, rest...), item, origin)
			}
		}
		if len(kept) < len(pathsOf(key)) {
			key = key.beside(key.tag, key.name, strings.Join(kept, ", "))
		}
		if kept != nil {
			changed.keys, changed.items = append(changed.keys, key), append(changed.items, values)
		}
	}
	return root.with([]string{"sweep"}, &changed, origin), isSwept
}
