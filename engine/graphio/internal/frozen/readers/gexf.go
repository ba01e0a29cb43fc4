package readers

import (
	"cmp"
	"encoding/xml"
	"errors"
	"slices"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

type gexf struct {
	*collect.Builder
	*document
	nodeAttributes, edgeAttributes declarations
	dynamic                        bool
}

func readGEXF(b *collect.Builder, d *document) error {
	b.Summary.Format = record.GexfFormat
	g := &gexf{Builder: b, document: d}
	err := d.children(g.readItem)
	if g.dynamic && !b.Reading.FirstRelease {
		b.Warn("the network is dynamic, and is read with the nodes and edges of all times at once, and each attribute's last value; " +
			"export one moment if you want that")
	}
	return err
}

func (g *gexf) noteTimes(e element) {
	g.dynamic = g.dynamic || e.Name.Local == "spells" || slices.ContainsFunc(e.Attr, func(a xml.Attr) bool {
		return slices.Contains([]string{"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}, a.Name.Local)
	})
}

func (g *gexf) readItem(e element) error {
	g.noteTimes(e)
	switch e.Name.Local {
	case "graph":
		g.DefaultWay = cmp.Or(record.WayNamed(e.get("defaultedgetype")), record.BothWays)
		return g.children(g.readItem)
	case "nodes", "edges":
		return g.children(g.readItem)
	case "attributes":
		keys := &g.nodeAttributes
		if e.get("class") == "edge" {
			keys = &g.edgeAttributes
		}
		return g.children(func(a element) error { return keys.declare(g.document, a.get("id"), a.get("title")) })
	case "node":
		return xmlNode(g.Builder, e, &g.nodeAttributes, g.readData(&g.nodeAttributes))
	case "edge":
		return xmlEdge(g.Builder, e, &g.edgeAttributes, record.WayNamed(e.get("type")), g.readData(&g.edgeAttributes))
	}
	return nil
}

func (g *gexf) readData(keys *declarations) func(setter) error {
	return func(set setter) error {
		weight := ""
		readValue := func(v element) error {
			g.noteTimes(v)
			key, value := keys.name(cmp.Or(v.get("for"), v.get("id"))), v.get("value")
			if keys == &g.edgeAttributes && g.IsWeight(key) && !g.Reading.FirstRelease {
				if weight != "" && value != weight {
					return errors.New("the edge's weight changes over time; export one moment, " +
						"or set `weights: false` (--weights false) to count every edge alike")
				}
				weight = value
			}
			return set(key, value)
		}
		return g.children(func(e element) error {
			if e.Name.Local != "attvalues" {
				return g.readItem(e) // nodes may nest
			}
			return g.children(readValue)
		})
	}
}
