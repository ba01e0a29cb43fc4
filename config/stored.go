package config

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/data/format"
)

// In format 1 a dataset is known by the digest of its stored spec, so every byte that this file writes for that format
// is frozen: the defaults, the order of the keys and the style. Later formats have an identity of their own.

// storedDefaults are written into every stored spec, so that it keeps its meaning whatever they become. Add none.
var storedDefaults = []string{"seed=1", "runs=100", "until=200", "initial=random"}

// keyOrder is how a stored spec lists its keys at any depth; other keys follow in the order of the alphabet. Add only
// names that no mapping of format 1 can hold.
var keyOrder = []string{
	"name", "title", "authors", "license", "format_version", "engine", "arrow", "model", "file", "opinion", "at",
	"seed", "runs", "until", "window", "graph", "opinions", "rule", "q", "noise", "zealots", "initial", "interventions",
	"published", "plot_until", "scenarios", "sweep",
}

// resolve gives the experiment its identity, and its spec as a dataset stores it.
func (l *loader) resolve(root *value) error {
	root = root.with([]string{"readings"}, nil, root)
	if l.stages == nil {
		root = root.with([]string{"extends"}, nil, root)
	}
	if l.format == format.One {
		root = root.with([]string{"format_version"}, nil, root)
	}
	hasContacts := slices.ContainsFunc(l.Scenarios, func(s *Scenario) bool { return s.About.Contacts != nil })
	if hasContacts && root.get("until").isDefault { // written out, it would end their runs
		root = root.with([]string{"until"}, nil, root)
	}
	for _, n := range l.Networks {
		for id, text := range n.readings() {
			reading, err := parse([]byte(text), "a reading", func(int) *value { return root.at(root.line) })
			if err != nil {
				return err
			}
			root = root.with([]string{"readings", id}, reading, root)
		}
	}

	if l.design != nil {
		table := l.design.stored()
		l.inputs = append(l.inputs, table)
		root = root.with([]string{"design"}, nil, root).
			with([]string{"design", "file"}, root.beside("!!str", "file", table.Name), root).
			with([]string{"design", "separator"}, root.beside("!!str", "separator", "comma"), root)
	}

	spec := root.yaml()
	slices.SortFunc(l.inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	for _, input := range l.inputs {
		spec = fmt.Appendf(spec, "%s%s %s\n", format.InputComment, input.SHA256, input.Name)
	}

	l.identity, l.Spec = disk.Sum(spec), spec
	if l.format.HasIdentity() {
		l.identity = l.identify()
		l.Spec = fmt.Appendf(spec, "%s%s\n", format.IdentityComment, l.identity)
	}
	return root.err()
}

// storedOrder returns the positions of a mapping's keys in the order in which a stored spec has them. What is read from a
// mapping is read in this order, so that a stored spec has the identity of its author's.
func (v *value) storedOrder() []int {
	rank := func(key *value) uint { return uint(slices.Index(keyOrder, key.text)) }
	order := make([]int, len(v.keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(rank(v.keys[i]), rank(v.keys[j])), strings.Compare(v.keys[i].text, v.keys[j].text))
	})
	return order
}

func (v *value) node(depth int, keepOrder bool) *yaml.Node {
	node := &yaml.Node{Kind: yaml.ScalarNode, Tag: v.tag, Value: v.text}
	switch v.tag {
	case "!!null":
		node.Value = "null"
		return node
	case "!!seq":
		node.Kind = yaml.SequenceNode
		for _, item := range v.items {
			node.Content = append(node.Content, item.node(depth+1, false))
		}
	case "!!map":
		node.Kind = yaml.MappingNode
		order := v.storedOrder()
		if keepOrder {
			slices.Sort(order)
		}
		for _, i := range order {
			key := v.keys[i]
			node.Content = append(node.Content, key.node(depth+1, false), v.items[i].node(depth+1, depth == 0 && key.text == "sweep"))
		}
	default:
		return node
	}
	if depth >= flowDepth || (depth == 1 && !slices.ContainsFunc(v.items, func(item *value) bool { return !item.isScalar() })) {
		node.Style = yaml.FlowStyle
	}
	return node
}

// flowDepth is the depth from which every list and mapping is written on one line.
const flowDepth = 2

func (v *value) yaml() []byte { return v.encode(0) }

// encode writes v as if it stood at a depth of the spec.
func (v *value) encode(depth int) []byte {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(v.node(depth, false)); err != nil {
		v.fail("it cannot be written as YAML (%v); remove unusual characters", err)
	}
	_ = encoder.Close() // it writes to memory
	return out.Bytes()
}
