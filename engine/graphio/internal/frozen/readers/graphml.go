package readers

import (
	"cmp"
	"errors"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

type graphML struct {
	*collect.Builder
	*document
	nodeKeys, edgeKeys declarations
	nested             record.Way // the default of the nested graph that is being read
}

func readGraphML(b *collect.Builder, d *document) error {
	b.Summary.Format = record.GraphMLFormat
	g, graphs := &graphML{Builder: b, document: d}, 0
	return d.children(func(e element) error {
		switch e.Name.Local {
		case "key":
			return g.readKey(e)
		case "graph":
			graphs++
			if graphs > 1 {
				return errors.New("a second graph starts here; save the one that you want in a file of its own")
			}
			b.DefaultWay = record.WayNamed(e.get("edgedefault"))
			return d.children(g.readItem)
		}
		return nil
	})
}

func (g *graphML) readKey(e element) error {
	id, name := e.get("id"), e.get("attr.name")
	switch cmp.Or(e.get("for"), "all") {
	case "node":
		return g.nodeKeys.declare(g.document, id, name)
	case "edge":
		return g.edgeKeys.declare(g.document, id, name)
	case "all":
		known := len(g.nodeKeys.defaults)
		if err := g.nodeKeys.declare(g.document, id, name); err != nil {
			return err
		}
		g.edgeKeys.add(id, name)
		g.edgeKeys.defaults = append(g.edgeKeys.defaults, g.nodeKeys.defaults[known:]...)
	}
	return nil
}

func (g *graphML) readItem(e element) error {
	switch e.Name.Local {
	case "node":
		return xmlNode(g.Builder, e, &g.nodeKeys, g.readData(&g.nodeKeys))
	case "edge":
		w := g.nested
		switch e.get("directed") {
		case "true", "1":
			w = record.OneWay
		case "false", "0":
			w = record.BothWays
		}
		return xmlEdge(g.Builder, e, &g.edgeKeys, w, g.readData(&g.edgeKeys))
	case "hyperedge":
		return errors.New("a hyperedge has no meaning in the voter model; replace it with edges")
	}
	return nil
}

func (g *graphML) readData(keys *declarations) func(setter) error {
	return func(set setter) error {
		return g.children(func(e element) error {
			if e.Name.Local == "graph" {
				return g.readGroup(e)
			}
			value, err := g.content(g.findLabel(set))
			if err != nil || e.Name.Local != "data" {
				return err
			}
			return set(keys.name(e.get("key")), value)
		})
	}
}

// readGroup reads a graph within a node, which has a default direction of its own.
func (g *graphML) readGroup(e element) error {
	outer := g.nested
	defer func() { g.nested = outer }()
	if !g.Reading.FirstRelease {
		g.nested = cmp.Or(record.WayNamed(e.get("edgedefault")), outer)
	}
	return g.children(g.readItem)
}

// findLabel returns a visitor that takes the first label among yEd's drawing data.
func (g *graphML) findLabel(set setter) (visit func(element) error) {
	if g.Reading.FirstRelease {
		return nil
	}
	found := false
	visit = func(e element) error {
		if e.Name.Local != "NodeLabel" {
			return g.children(visit)
		}
		label, err := g.content(nil)
		if err != nil || found || label == "" {
			return err
		}
		found = true
		return set(drawnLabel, label)
	}
	return visit
}
