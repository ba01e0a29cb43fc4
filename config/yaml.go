package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// parser turns YAML into values, with aliases and merge keys expanded within a budget.
type parser struct {
	at     func(line int) *value // the place of a line of the source
	budget int
	lines  []string // of the source, if it may have a ! that stands alone
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

// lineOfExcess returns the line by which a text has too many values, or 0. Parsing it would take seconds and a gigabyte.
// Outside comments, each line, comma, colon and opening bracket stands for about one value.
func lineOfExcess(source []byte) (number int) {
	values := 0
	for line := range bytes.Lines(source) {
		number++
		line = bytes.TrimSpace(line)
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		values++
		for _, sign := range []string{",", "[", "{", ": "} {
			values += bytes.Count(line, []byte(sign))
		}
		if values > maxSpecValues {
			return number
		}
	}
	return 0
}

// bareFormula matches a rate without quotes that has characters which mean something to YAML.
var bareFormula = regexp.MustCompile(`\brate: +(!|[^"'>|\s][^\n]*[?\[,])`)

var loneTag = regexp.MustCompile(`[:,\[-]\s+!\s|[,\[]!\s`)

// parse returns nil for a text without content.
func parse(source []byte, name string, at func(line int) *value) (*value, error) {
	if line := lineOfExcess(source); line > 0 {
		return nil, at(line).errorf("the spec has more than the limit of %d values; "+
			"put long lists of nodes into a table, and choose them with `where`", maxSpecValues)
	}
	p := parser{at: at, budget: maxSpecValues}
	if json.Valid(source) {
		root := p.convertJSON(source, name)
		return root, at(1).err()
	}
	if loneTag.Match(source) {
		p.lines = strings.Split(string(source), "\n")
	}

	var root *value
	for decoder := yaml.NewDecoder(bytes.NewReader(source)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return root, at(1).err()
		}
		if err != nil {
			return nil, p.explain(source, err)
		}

		v := p.convert(document.Content[0], name, 0)
		if v.tag != "!!null" && root != nil {
			return nil, v.errorf("a second YAML document starts here; keep one spec in a file")
		}
		if v.tag != "!!null" {
			root = v
		}
	}
}

// explain words the library's error for a text that is no YAML.
func (p *parser) explain(source []byte, err error) error {
	line := 1
	if m := yamlError.FindStringSubmatch(err.Error()); m != nil && m[1] != "" {
		line, _ = strconv.Atoi(m[1])
	}
	remedy := "check brackets, quotes and indentation here, and indent with spaces"
	if bareFormula.Match(source) {
		remedy = "put the rate's formula in quotes, and " + remedy
	}
	return p.at(line).errorf("this is not valid YAML (%s); %s", yamlError.ReplaceAllString(err.Error(), ""), remedy)
}

func (p *parser) convert(node *yaml.Node, name string, depth int) *value {
	v := p.at(node.Line)
	v.tag, v.text, v.name = node.ShortTag(), node.Value, name
	p.budget -= 1 + len(node.Value)/16
	if p.budget < 0 || depth > maxSpecDepth {
		v.fail("with its aliases expanded, the spec passes the limit of %d values or %d levels; use fewer aliases", maxSpecValues, maxSpecDepth)
	}
	if v.err() != nil {
		return v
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
		if p.hasStrayTag(node) {
			v.fail("%s begins with !, which YAML takes for a tag and drops; put the whole value in quotes", name)
		}
		if !slices.Contains([]string{"!!int", "!!float", "!!bool", "!!null"}, v.tag) {
			v.tag = "!!str"
		}
	}
	return v
}

// hasStrayTag reports whether a scalar begins with a ! that is not one of YAML's own tags, as a negation in a formula does.
func (p *parser) hasStrayTag(node *yaml.Node) bool {
	if node.Style&yaml.TaggedStyle != 0 {
		return !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool", "!!null", "!!timestamp", "!!binary"}, node.Tag)
	}
	if node.Line < 1 || node.Line > len(p.lines) {
		return false
	}
	column := 0
	for _, character := range p.lines[node.Line-1] { // the library keeps no trace of a ! that stands alone
		column++
		if column == node.Column {
			return character == '!'
		}
	}
	return false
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
