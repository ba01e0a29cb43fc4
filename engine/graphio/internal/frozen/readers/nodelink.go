package readers

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// nodeLink reads the JSON of NetworkX's node_link_data and of D3: an object with a list of nodes and one of links.
type nodeLink struct {
	*collect.Builder
	in       *valueLimit
	decoder  *json.Decoder
	listed   []string // the nodes' names, in the file's order
	links    []link   // kept until all nodes are known
	hasLinks bool
}

type link struct {
	ends   [2]string
	weight []byte
}

// valueLimit keeps one endless value from filling the memory.
type valueLimit struct{ files.Counter }

func (v *valueLimit) Read(p []byte) (int, error) {
	if v.Bytes > 2*files.MaxLineBytes { // the decoder reads ahead
		return 0, fmt.Errorf("a value is longer than %d MiB; export the network without it", files.MaxLineBytes>>20)
	}
	return v.Counter.Read(p)
}

var errOtherJSON = errors.New("this JSON is not in the node-link form, with the lists nodes and links or edges; " +
	"write it with NetworkX's node_link_data, or " + files.ExportRemedy)

func readNodeLink(b *collect.Builder, in *bufio.Reader) error {
	n := &nodeLink{Builder: b, in: &valueLimit{files.Counter{Reader: in}}}
	n.decoder = json.NewDecoder(n.in)
	n.decoder.UseNumber()

	err := n.readObject()
	_, isSyntax := errors.AsType[*json.SyntaxError](err)
	_, isType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isSyntax || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the JSON is not well formed after byte %d (%w); correct it, or export the file again", n.decoder.InputOffset(), err)
	case isType || (err == nil && !n.hasLinks):
		return errOtherJSON
	case err != nil:
		return err
	}
	return n.addLinks()
}

func (n *nodeLink) expect(delimiter json.Delim) error {
	token, err := n.decoder.Token()
	if err == nil && token != delimiter {
		return errOtherJSON
	}
	return err
}

func (n *nodeLink) readObject() error {
	if err := n.expect('{'); err != nil {
		return err
	}
	for n.decoder.More() {
		n.in.Bytes = 0
		key, err := n.decoder.Token()
		if err == nil {
			err = n.readMember(key)
		}
		if err != nil {
			return err
		}
	}
	if err := n.expect('}'); err != nil {
		return err
	}
	if _, err := n.decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("more follows the JSON object; save each network in a file of its own")
	}
	return nil
}

func (n *nodeLink) readMember(key json.Token) error {
	switch key {
	case "nodes":
		return n.readList("node", n.readNode)
	case "links", "edges":
		n.hasLinks = true
		return n.readList("link", n.readLink)
	case "elements", "adjacency":
		return errOtherJSON
	}
	var value any
	err := n.decoder.Decode(&value)
	if directed, ok := value.(bool); ok && key == "directed" {
		n.DefaultWay = map[bool]record.Way{true: record.OneWay, false: record.BothWays}[directed]
	}
	return err
}

func (n *nodeLink) readList(what string, read func(map[string]any) error) error {
	if err := n.expect('['); err != nil {
		return err
	}
	for number := 1; n.decoder.More(); number++ {
		n.in.Bytes = 0
		var item map[string]any
		if err := n.decoder.Decode(&item); err != nil {
			return err
		}
		if err := read(item); err != nil {
			return fmt.Errorf("%s %d: %w", what, number, err)
		}
	}
	return n.expect(']')
}

// jsonText spells a value, and a list as Python does a tuple.
func jsonText(value any) string {
	switch value := value.(type) {
	case nil, map[string]any:
		return ""
	case []any:
		var items []string
		for _, item := range value {
			items = append(items, jsonText(item))
		}
		return "(" + strings.Join(items, ", ") + ")"
	}
	return strings.TrimSpace(fmt.Sprint(value))
}

func (n *nodeLink) readNode(item map[string]any) error {
	name := cmp.Or(jsonText(item["id"]), jsonText(item["key"]), jsonText(item["name"]), strconv.Itoa(len(n.listed)))
	v, err := n.Nodes.Intern([]byte(name))
	if err != nil {
		return err
	}
	if int(v) < len(n.listed) {
		return fmt.Errorf("an earlier node is called %q too; give each an id of its own", problem.Clip(name))
	}
	n.listed = append(n.listed, name)

	delete(item, "id")
	for _, key := range slices.Sorted(maps.Keys(item)) {
		if err := n.SetAttribute(v, key, jsonText(item[key])); err != nil {
			return err
		}
	}
	return nil
}

func (n *nodeLink) readLink(item map[string]any) error {
	l := link{ends: [2]string{jsonText(item["source"]), jsonText(item["target"])}}
	switch {
	case l.ends[0] == "" || l.ends[1] == "":
		return errors.New("it lacks a source or a target; give both, as the ids of nodes")
	case len(n.links) == graph.MaxEdges:
		return collect.ErrTooManyEdges
	}
	for _, key := range slices.Sorted(maps.Keys(item)) {
		if n.IsWeight(key, "value") && (l.weight == nil || key != "value") {
			l.weight = append([]byte{}, jsonText(item[key])...)
		}
	}
	n.links = append(n.links, l)
	return nil
}

// byPosition reports whether the links give places in the list of nodes, as older writers do, and no names.
func (n *nodeLink) byPosition() bool {
	for _, l := range n.links {
		for _, end := range l.ends {
			position, err := strconv.Atoi(end)
			if _, isName := n.Nodes.Find([]byte(end)); isName || err != nil || position < 0 || position >= len(n.listed) {
				return false
			}
		}
	}
	return true
}

func (n *nodeLink) addLinks() error {
	byPosition := n.byPosition()
	for i, l := range n.links {
		for side, end := range l.ends {
			if position, _ := strconv.Atoi(end); byPosition {
				l.ends[side] = n.listed[position]
			} else if _, known := n.Nodes.Find([]byte(end)); !known && n.listed != nil {
				return fmt.Errorf("link %d: no node has the id %q; add the node, or correct the link", i+1, problem.Clip(end))
			}
		}
		if err := n.AddEdge([]byte(l.ends[0]), []byte(l.ends[1]), l.weight, record.Undeclared); err != nil {
			return fmt.Errorf("link %d: %w", i+1, err)
		}
	}
	return nil
}
