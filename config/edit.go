package config

import (
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// with returns a copy of v, which may be nil, that has item at the path. A nil item removes a mapping's key.
func (v *value) with(path []string, item, origin *value) *value {
	if len(path) == 0 {
		return item
	}
	position, notNumber := strconv.Atoi(path[0])
	switch {
	case v == nil && notNumber == nil:
		v = &value{tag: "!!seq", name: "the list", line: origin.line}
	case v == nil:
		v = &value{tag: "!!map", name: "the mapping", line: origin.line}
	case v.tag != "!!seq" && v.tag != "!!map":
		v = &value{tag: "!!map", name: v.name, line: origin.line}
	}

	changed := *v
	changed.keys = slices.Clone(v.keys)
	changed.items = slices.Clone(v.items)
	if v.tag == "!!map" {
		position = v.index(path[0])
		if position < 0 {
			position = len(v.keys)
			changed.keys = append(changed.keys, &value{tag: "!!str", text: path[0], line: origin.line})
		}
	} else if notNumber != nil || position < 0 || position > len(v.items) {
		origin.fail("%s has %d items, and none at %q; count its positions from 0", v.name, len(v.items), problem.Clip(path[0]))
	}
	if position == len(v.items) {
		changed.items = append(changed.items, nil)
	}

	changed.items[position] = changed.items[position].with(path[1:], item, origin)
	if changed.items[position] == nil {
		changed.keys = slices.Delete(changed.keys, position, position+1)
		changed.items = slices.Delete(changed.items, position, position+1)
	}
	return &changed
}
