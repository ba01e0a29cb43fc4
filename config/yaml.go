package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/problem"
)

// parser turns YAML into values, with aliases and merge keys expanded within a budget.
type parser struct {
	place  func(line int) string
	budget int
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// parse returns nil for a text without content.
func parse(source []byte, name string, place func(line int) string) *value {
	p := parser{place, maxSpecValues}
	var root *value
	for decoder := yaml.NewDecoder(bytes.NewReader(source)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return root
		} else if err != nil {
			line := 1
			if m := yamlError.FindStringSubmatch(err.Error()); m != nil && m[1] != "" {
				line, _ = strconv.Atoi(m[1])
			}
			(&value{place: place(line)}).fail("this is not valid YAML (%s); check brackets, quotes and indentation here, and indent with spaces",
				yamlError.ReplaceAllString(err.Error(), ""))
		}
		if v := p.convert(document.Content[0], name, 0); v.tag != "!!null" {
			if root != nil {
				v.fail("a second YAML document starts here; keep one spec in a file")
			}
			root = v
		}
	}
}

func (p *parser) convert(node *yaml.Node, name string, depth int) *value {
	v := &value{tag: node.ShortTag(), text: node.Value, name: name, place: p.place(node.Line)}
	if p.budget -= 1 + len(node.Value)/16; p.budget < 0 || depth > maxSpecDepth {
		v.fail("with its aliases expanded, the spec passes the limit of %d values or %d levels; use fewer aliases", maxSpecValues, maxSpecDepth)
	}
	switch node.Kind {
	case yaml.AliasNode:
		return p.convert(node.Alias, name, depth+1)
	case yaml.SequenceNode:
		v.tag = "!!seq"
		for _, item := range node.Content {
			v.items = append(v.items, p.convert(item, name, depth+1))
		}
	case yaml.MappingNode:
		v.tag = "!!map"
		p.fillMapping(v, node, depth)
	default:
		if !slices.Contains([]string{"!!int", "!!float", "!!bool", "!!null"}, v.tag) {
			v.tag = "!!str"
		}
	}
	return v
}

func (p *parser) fillMapping(v *value, node *yaml.Node, depth int) {
	var merged []*value
	seen := map[string]bool{}
	for i := 0; i < len(node.Content); i += 2 {
		key := p.convert(node.Content[i], "a key", depth+1)
		item := p.convert(node.Content[i+1], problem.Clip(key.string("")), depth+1)
		switch {
		case node.Content[i].ShortTag() == "!!merge" && item.tag == "!!seq":
			merged = append(merged, item.items...)
		case node.Content[i].ShortTag() == "!!merge":
			merged = append(merged, item)
		case seen[key.text]:
			key.fail("the key %q is given twice; keep one", item.name)
		default:
			seen[key.text], v.keys, v.items = true, append(v.keys, key), append(v.items, item)
		}
	}
	for _, base := range merged {
		if base.tag != "!!map" {
			base.expected("a mapping to merge")
		}
		for i, key := range base.keys {
			if !seen[key.text] {
				seen[key.text], v.keys, v.items = true, append(v.keys, key), append(v.items, base.items[i])
			}
		}
	}
}

// keyOrder is how a resolved spec lists its keys, so that their order in the user's file does not alter the digest.
var keyOrder = slices.Concat(
	[]string{"name", "title", "authors", "license", "engine", "arrow", "model", "file", "opinion", "at"},
	scenarioKeys, []string{"scenarios", "sweep"})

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
		rank := func(key *value) uint { return uint(slices.Index(keyOrder, key.text)) }
		order := make([]int, len(v.keys))
		for i := range order {
			order[i] = i
		}
		if !keepOrder {
			slices.SortFunc(order, func(i, j int) int {
				return cmp.Or(cmp.Compare(rank(v.keys[i]), rank(v.keys[j])), strings.Compare(v.keys[i].text, v.keys[j].text))
			})
		}
		for _, i := range order {
			key := v.keys[i]
			node.Content = append(node.Content, key.node(depth+1, false), v.items[i].node(depth+1, depth == 0 && key.text == "sweep"))
		}
	default:
		return node
	}
	if depth > 1 || (depth == 1 && !slices.ContainsFunc(v.items, func(item *value) bool { return !item.isScalar() })) {
		node.Style = yaml.FlowStyle
	}
	return node
}

func (v *value) yaml() []byte {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := cmp.Or(encoder.Encode(v.node(0, false)), encoder.Close()); err != nil {
		panic(fault{fmt.Errorf("%s: %w", v.place, err)})
	}
	return out.Bytes()
}
