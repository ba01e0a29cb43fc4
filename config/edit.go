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
	position, err := strconv.Atoi(path[0])
	isPosition := err == nil
	switch {
	case v == nil && isPosition:
		v = origin.beside("!!seq", "the list", "")
	case v == nil:
		v = origin.beside("!!map", "the mapping", "")
	case v.tag != "!!seq" && v.tag != "!!map":
		v = origin.beside("!!map", v.name, "")
	}

	changed := *v
	changed.keys = slices.Clone(v.keys)
	changed.items = slices.Clone(v.items)
	if v.tag == "!!map" {
		position = v.index(path[0])
		if position < 0 {
			position = len(v.keys)
			changed.keys = append(changed.keys, origin.beside("!!str", "", path[0]))
		}
	} else if !isPosition || position < 0 || position > len(v.items) {
		origin.fail("%s has %d items, and none at %q; count its positions from 0", v.name, len(v.items), problem.Clip(path[0]))
		return v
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
