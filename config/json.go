package config

import (
	"bytes"
	"encoding/json"
	"fmt"

	"go.yaml.in/yaml/v3"
)

// convertJSON takes valid JSON, and returns nil for null. The YAML library refuses some of that, such as the escapes \/ and
// \ud83d\udcca, tabs between values, and long keys.
func (p *parser) convertJSON(source []byte, name string) *value {
	r := jsonReader{Decoder: json.NewDecoder(bytes.NewReader(source)), source: source, line: 1}
	r.UseNumber()
	root := p.convert(r.next(), name, 0)
	if root.tag == "!!null" {
		return nil
	}
	return root
}

// jsonReader gives JSON's values as the YAML library would.
type jsonReader struct {
	*json.Decoder
	source []byte
	offset int64 // up to which the lines are counted
	line   int
}

func (r *jsonReader) next() *yaml.Node {
	token, _ := r.Token() // the text is valid
	r.line += bytes.Count(r.source[r.offset:r.InputOffset()], []byte("\n"))
	r.offset = r.InputOffset()

	node := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line}
	switch token := token.(type) {
	case json.Delim:
		node.Kind = yaml.SequenceNode
		if token == '{' {
			node.Kind = yaml.MappingNode
		}
		for r.More() {
			node.Content = append(node.Content, r.next())
		}
		_, _ = r.Token() // the closing bracket
	case string:
		node.Value, node.Style = token, yaml.DoubleQuotedStyle
	case nil:
		node.Value = "null"
	default:
		node.Value = fmt.Sprint(token)
	}
	return node
}
