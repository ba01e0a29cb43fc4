package readers

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// document walks XML. encoding/xml fetches nothing and expands no entity that a file defines.
type document struct {
	*xml.Decoder
	in    *tokenLimit
	depth int
}

type element struct{ xml.StartElement }

func (e element) get(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// tokenLimit keeps one endless tag or text from filling the memory.
type tokenLimit struct {
	*bufio.Reader
	bytes int
}

var errLongToken = fmt.Errorf("a tag or text is longer than %d MiB; export the network without embedded images", files.MaxLineBytes>>20)

func (t *tokenLimit) ReadByte() (byte, error) {
	t.bytes++
	if t.bytes > files.MaxLineBytes {
		return 0, errLongToken
	}
	return t.Reader.ReadByte()
}

// XML reads GraphML or GEXF, as the root element says.
func XML(b *collect.Builder, in *bufio.Reader) error {
	limit := &tokenLimit{Reader: in}
	d := &document{Decoder: xml.NewDecoder(limit), in: limit}
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	_, err := d.content(func(root element) error {
		switch root.Name.Local {
		case "graphml":
			return readGraphML(b, d)
		case "gexf":
			return readGEXF(b, d)
		case "graph":
			return errors.New("this is XGMML, which Zealot does not read; " + files.ExportRemedy)
		}
		return fmt.Errorf("this is <%s>, neither GraphML nor GEXF; if it is a web page, download the raw file", problem.Clip(root.Name.Local))
	})
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		return files.AtLine(syntax.Line, fmt.Errorf("the XML is not well formed (%s); correct it, or export the file again", problem.Clip(syntax.Msg)))
	}
	line, _ := d.InputPos()
	return files.AtLine(line, err)
}

// content reads to the end of the open element, and returns its text. It calls visit, if not nil, for each child, and
// skips a child whose content visit did not read.
func (d *document) content(visit func(element) error) (string, error) {
	var content []byte
	for depth := d.depth; ; {
		d.in.bytes = 0
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return "", nil
		} else if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.EndElement:
			d.depth--
			return strings.TrimSpace(string(content)), nil
		case xml.CharData:
			if len(content) <= files.MaxAttributeBytes {
				content = append(content, t...)
			}
		case xml.StartElement:
			d.depth++
			if d.depth > files.MaxDepth {
				return "", files.ErrTooDeep
			}
			line, _ := d.InputPos()
			if visit != nil {
				err = files.AtLine(line, visit(element{t}))
			}
			if err == nil && d.depth > depth {
				err = d.children(nil)
			}
			if err != nil {
				return "", err
			}
		}
	}
}

func (d *document) children(visit func(element) error) error {
	_, err := d.content(visit)
	return err
}

// declarations hold the attributes that a GraphML or GEXF file declares for its nodes or its edges.
type declarations struct {
	names    map[string]string // by id
	defaults [][2]string
}

func (s *declarations) add(id, name string) {
	if s.names == nil {
		s.names = map[string]string{}
	}
	s.names[id] = name
}

func (s *declarations) declare(d *document, id, name string) error {
	s.add(id, name)
	if len(s.names) > 10_000 {
		return errors.New("the file declares more than 10,000 attributes; export it with fewer")
	}
	return d.children(func(child element) error {
		value, err := d.content(nil)
		if child.Name.Local == "default" {
			s.defaults = append(s.defaults, [2]string{s.name(id), value})
		}
		return err
	})
}

func (s *declarations) name(id string) string { return cmp.Or(s.names[id], id) }

// drawnLabel is the key of a label that is only drawn, which gives way to an attribute of that name. XML has no such key.
const drawnLabel = "\x00label"

// setter takes one attribute of the node or edge being read.
type setter func(key, value string) error

func (s *declarations) applyDefaults(set setter) error {
	for _, d := range s.defaults {
		if err := set(d[0], d[1]); err != nil {
			return err
		}
	}
	return nil
}

func xmlNode(b *collect.Builder, e element, s *declarations, readData func(setter) error) error {
	v, err := b.Nodes.Intern([]byte(e.get("id")))
	if err != nil {
		return err
	}
	labelled := false
	set := func(key, value string) error {
		switch {
		case key == drawnLabel && labelled:
			return nil
		case key == drawnLabel:
			key = "label"
		case strings.EqualFold(key, "label") && value != "":
			labelled = true
		}
		return b.SetAttribute(v, key, value)
	}
	if err := errors.Join(s.applyDefaults(set), set("label", e.get("label"))); err != nil {
		return err
	}
	return readData(set)
}

func xmlEdge(b *collect.Builder, e element, s *declarations, w record.Way, readData func(setter) error) error {
	var weight []byte
	set := func(key, value string) error {
		if b.IsWeight(key) {
			weight = append([]byte{}, value...)
		}
		return nil
	}
	_ = s.applyDefaults(set)
	if value := e.get("weight"); value != "" {
		_ = set("weight", value)
	}
	if err := readData(set); err != nil {
		return err
	}
	return b.AddEdge([]byte(e.get("source")), []byte(e.get("target")), weight, w)
}
