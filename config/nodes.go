package config

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/problem"
)

// nodeFinder finds nodes by their names and attributes.
type nodeFinder struct{ graph *graph.Graph }

// canonical spells a number one way, so that the 1 of a spec matches the 1.0 of a file.
func canonical(s string) string {
	if x, err := strconv.ParseFloat(s, 64); err == nil && x > -1<<53 && x < 1<<53 {
		return shortest(x)
	}
	return s
}

// named takes a name as an id, failing that as a label, and failing that as another spelling of a numeric id.
func (f nodeFinder) named(list *value) []int32 {
	nodes := slices.Repeat([]int32{-1}, len(list.list()))
	label := func(v int) string { label, _ := f.graph.Attribute(v, "label"); return label }
	for pass, spell := range []func(v int) string{f.graph.Name, label, func(v int) string { return canonical(f.graph.Name(v)) }} {
		if !slices.Contains(nodes, -1) {
			break
		}
		wanted := func(item *value) string {
			if pass == 2 && item.tag != "!!str" {
				return canonical(item.text)
			}
			return item.string("")
		}
		matches := map[string][]int32{}
		for _, item := range list.items {
			matches[wanted(item)] = nil
		}
		for v := range f.graph.Len() {
			name := spell(v)
			if found, ok := matches[name]; ok && name != "" {
				matches[name] = append(found, int32(v))
			}
		}
		for i, item := range list.items {
			if found := matches[wanted(item)]; nodes[i] < 0 && len(found) > 1 {
				item.fail("%q fits several nodes, such as %q and %q; use a node's id", problem.Clip(item.text), f.graph.Name(int(found[0])), f.graph.Name(int(found[1])))
			} else if nodes[i] < 0 && len(found) == 1 {
				nodes[i] = found[0]
			}
		}
	}
	seen := map[int32]bool{}
	for i, v := range nodes {
		item := list.items[i]
		if v < 0 {
			item.fail("the graph of %d nodes has no node %q%s", f.graph.Len(), problem.Clip(item.text), problem.Suggest(item.text, func(yield func(string) bool) {
				for v := 0; v < f.graph.Len() && yield(f.graph.Name(v)) && (label(v) == "" || yield(label(v))); {
					v++
				}
			}))
		} else if seen[v] {
			item.fail("node %q is listed twice; remove one", problem.Clip(item.text))
		}
		seen[v] = true
	}
	return nodes
}

func (f nodeFinder) attributes(pick func(graph.Attribute) (string, bool)) iter.Seq[string] {
	return func(yield func(string) bool) {
		for v := range f.graph.Len() {
			for _, a := range f.graph.Attributes(v) {
				if s, ok := pick(a); ok && !yield(s) {
					return
				}
			}
		}
	}
}

// attribute returns the attribute that key names: in the same letter case or, failing that, in any.
func (f nodeFinder) attribute(key *value) (name string) {
	keys := f.attributes(func(a graph.Attribute) (string, bool) { return a.Key, true })
	for known := range keys {
		if known == key.string("") {
			return known
		} else if name == "" && strings.EqualFold(known, key.text) {
			name = known
		}
	}
	if name == "" {
		key.fail("no node has the attribute %q%s", problem.Clip(key.text), cmp.Or(problem.Suggest(key.text, keys), "; give a table of attributes as graph.nodes"))
	}
	return name
}

func (v *value) matches(attribute string) bool {
	switch v.tag {
	case "!!int", "!!float":
		return attribute == v.text || canonical(attribute) == canonical(v.text)
	case "!!bool":
		truth, err := strconv.ParseBool(attribute)
		return err == nil && truth == v.bool(false)
	}
	return attribute == v.string("")
}

// where returns the nodes that have, for every key, its value or one of its list of values.
func (f nodeFinder) where(conditions *value) (nodes []int32) {
	if conditions.tag != "!!map" {
		conditions.expected("a mapping from an attribute to a value, as in {leaning: left}")
	}
	met := make([]int, f.graph.Len())
	for i, key := range conditions.keys {
		name := f.attribute(key)
		wanted := conditions.items[i : i+1]
		if wanted[0].tag == "!!seq" {
			wanted = wanted[0].items
		}
		for _, item := range wanted {
			found := false
			for v := range met {
				if have, ok := f.graph.Attribute(v, name); ok && item.matches(have) {
					if found = true; met[v] == i {
						met[v]++
					}
				}
			}
			if !found {
				item.fail("no node has %s = %q%s", key.text, problem.Clip(item.text),
					problem.Suggest(item.text, f.attributes(func(a graph.Attribute) (string, bool) { return a.Value, a.Key == name })))
			}
		}
	}
	nodes = []int32{}
	for v, count := range met {
		if count == len(conditions.keys) {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

// opinions reads each node's opinion from an attribute. A node that is a zealot in every run needs none.
func (f nodeFinder) opinions(initial *value, count int, exempt func(v int) bool) []int8 {
	key, values := initial.get("attribute"), initial.get("values")
	name := f.attribute(key)
	if values == nil {
		values = &value{tag: "!!map"}
		for o := range count {
			number := &value{tag: "!!int", text: strconv.Itoa(o)}
			values.keys, values.items = append(values.keys, number), append(values.items, number)
		}
	} else if values.tag != "!!map" {
		values.expected("a mapping from the attribute's values to opinions, as in {l: 0, c: 1}")
	}
	opinions, known := make([]int8, f.graph.Len()), map[string]int8{}
	for v := range opinions {
		have, ok := f.graph.Attribute(v, name)
		if _, done := known[have]; !done && !exempt(v) {
			i := slices.IndexFunc(values.keys, func(k *value) bool { return k.matches(have) })
			if !ok {
				key.fail("node %q has no %s; give every node one, or start from another form of initial", f.graph.Name(v), key.text)
			} else if i < 0 {
				key.fail("node %q has %s = %q, which stands for no opinion; map it in `values`, as in `values: {%q: 0}`", f.graph.Name(v), key.text, problem.Clip(have), problem.Clip(have))
			}
			known[have] = int8(values.items[i].int(0, 0, count-1))
		}
		opinions[v] = known[have]
	}
	return opinions
}
