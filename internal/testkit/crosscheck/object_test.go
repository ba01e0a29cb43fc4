package crosscheck_test

import (
	"encoding/json"
	"maps"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/testkit"
)

// object and list are the parts of a spec.
type (
	object = map[string]any
	list   = []any
)

// axis is a path of a sweep, with its values.
type axis struct {
	path   string
	values any
}

// sweep keeps its paths in their order, which a map would lose.
type sweep []axis

func (s sweep) MarshalJSON() ([]byte, error) {
	var entries []string
	for _, a := range s {
		entries = append(entries, encode(a.path)+": "+encode(a.values))
	}
	return []byte("{" + strings.Join(entries, ", ") + "}"), nil
}

func encode(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	testkit.Must(0, encoder.Encode(value))
	return strings.TrimSpace(text.String())
}

func clone(spec object) object { return maps.Clone(spec) }

// without returns a spec that lacks a key, also in its scenarios.
func without(spec object, key string) object {
	spec = clone(spec)
	delete(spec, key)
	if scenarios, ok := spec["scenarios"].(list); ok {
		var stripped list
		for _, scenario := range scenarios {
			stripped = append(stripped, without(scenario.(object), key))
		}
		spec["scenarios"] = stripped
	}
	return spec
}

// with returns a copy of a part of a spec that has the item at the path.
func with(part any, path []string, item any) any {
	if len(path) == 0 {
		return item
	}
	if items, ok := part.(list); ok {
		position := testkit.Must(strconv.Atoi(path[0]))
		items = append(list{}, items...)
		items[position] = with(items[position], path[1:], item)
		return items
	}
	fields, _ := part.(object)
	changed := object{}
	maps.Copy(changed, fields)
	changed[path[0]] = with(fields[path[0]], path[1:], item)
	return changed
}

// at returns what a part of a spec has at the path, or nil.
func at(part any, path []string) any {
	for _, step := range path {
		items, _ := part.(list)
		fields, _ := part.(object)
		part = fields[step]
		if position, err := strconv.Atoi(step); err == nil && position < len(items) {
			part = items[position]
		}
	}
	return part
}
