package readers

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// gml reads the Graph Modelling Language: nested lists of keys and values.
type gml struct {
	*collect.Builder
	in    *bufio.Reader
	line  int
	token []byte
}

// GML reads a file in the Graph Modelling Language.
func GML(b *collect.Builder, in *bufio.Reader) error {
	b.Summary.Format, b.DefaultWay = record.GmlFormat, record.BothWays
	g, graphs := &gml{Builder: b, in: in, line: 1}, 0
	err := g.list(0, func(string, string) {}, func(key string) error {
		if !strings.EqualFold(key, "graph") {
			return g.skip(1)
		}
		graphs++
		if graphs > 1 {
			return errors.New("a second graph starts here; save the one that you want in a file of its own")
		}
		return g.list(1, func(key, value string) {
			if strings.EqualFold(key, "directed") && isTrue(value) {
				b.DefaultWay = record.OneWay
			}
		}, g.item)
	})
	return files.AtLine(g.line, err)
}

func (g *gml) item(kind string) error {
	kind = strings.ToLower(kind)
	if kind != "node" && kind != "edge" {
		return g.skip(2)
	}
	line, size := g.line, 0
	var ends [2][]byte // a node's id, or an edge's source and target
	var weight []byte
	w := record.Undeclared
	var attributes []graph.Attribute
	err := g.list(2, func(key, value string) {
		switch lower := strings.ToLower(key); {
		case kind == "node" && lower == "id", kind == "edge" && lower == "source":
			ends[0] = []byte(value)
		case kind == "node" && size <= files.MaxAttributeBytes:
			attributes, size = append(attributes, graph.Attribute{Key: key, Value: value}), size+len(key)+len(value)
		case kind == "edge" && lower == "target":
			ends[1] = []byte(value)
		case kind == "edge" && lower == "directed" && !g.Reading.FirstRelease:
			w = record.BothWays
			if isTrue(value) {
				w = record.OneWay
			}
		case kind == "edge" && g.IsWeight(key, "value") && (weight == nil || lower != "value"):
			weight = append([]byte{}, value...)
		}
	}, func(string) error { return g.skip(3) })
	switch {
	case err != nil:
		return err
	case kind == "edge":
		return files.AtLine(line, g.AddEdge(ends[0], ends[1], weight, w))
	}
	v, err := g.Nodes.Intern(ends[0])
	for _, a := range attributes {
		if err == nil {
			err = g.SetAttribute(v, a.Key, a.Value)
		}
	}
	return files.AtLine(line, err)
}

func (g *gml) skip(depth int) error {
	if depth > files.MaxDepth {
		return files.ErrTooDeep
	}
	return g.list(depth, func(string, string) {}, func(string) error { return g.skip(depth + 1) })
}

// list reads pairs up to the closing bracket. nested must read the list that has just opened.
func (g *gml) list(depth int, scalar func(key, value string), nested func(key string) error) error {
	for {
		kind, key, err := g.next()
		if err != nil || (kind == ']' && depth > 0) || (kind == 0 && depth == 0) {
			return err
		}
		var value string
		if kind == 'w' {
			kind, value, err = g.next()
		} else if kind != 0 {
			return errors.New("a bracket stands where a key should; check the brackets above this line")
		}
		switch kind {
		case 'w':
			scalar(key, value)
		case '[':
			err = nested(key)
		case ']':
			err = fmt.Errorf("the key %q has no value; give it one or remove it", problem.Clip(key))
		default:
			err = cmp.Or(err, errors.New("the file ends inside a list; download it again, or close the bracket"))
		}
		if err != nil {
			return err
		}
	}
}

// next returns a bracket, 'w' with a word or a string, or 0 at the end.
func (g *gml) next() (kind byte, word string, err error) {
	g.token = g.token[:0]
	for quoted, comment := false, false; len(g.token) <= files.MaxLineBytes; {
		c, err := g.in.ReadByte()
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return 0, "", err
		case err != nil && quoted:
			return 0, "", errors.New("the file ends inside a string; close the quote")
		case !quoted && len(g.token) > 0 && (err != nil || c <= ' ' || c == '[' || c == ']' || c == '"'):
			if err == nil {
				_ = g.in.UnreadByte()
			}
			return 'w', string(g.token), nil
		case err != nil:
			return 0, "", nil
		case c == '\n':
			g.line, comment = g.line+1, false
		}
		switch {
		case quoted && c == '"':
			return 'w', strings.TrimSpace(html.UnescapeString(string(g.token))), nil
		case quoted:
			g.token = append(g.token, c)
		case comment || c <= ' ':
		case c == '[' || c == ']':
			return c, "", nil
		case len(g.token) == 0 && (c == '#' || c == '"'):
			comment, quoted = c == '#', c == '"'
		default:
			g.token = append(g.token, c)
		}
	}
	return 0, "", fmt.Errorf("a value is longer than %d MiB; check for a missing quote", files.MaxLineBytes>>20)
}

func isTrue(value string) bool { return value == "1" || strings.EqualFold(value, "true") }
