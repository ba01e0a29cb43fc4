package graphio

import "cmp"

func (b *builder) readGEXF(d *document) error {
	b.summary.Format = "GEXF"
	var nodeKeys, edgeKeys declarations
	var readItem func(element) error
	readData := func(keys *declarations) func(setter) error {
		return func(set setter) error {
			return d.children(func(e element) error {
				if e.Name.Local != "attvalues" {
					return readItem(e) // nodes may nest
				}
				return d.children(func(v element) error { return set(keys.name(cmp.Or(v.get("for"), v.get("id"))), v.get("value")) })
			})
		}
	}
	readItem = func(e element) error {
		switch e.Name.Local {
		case "graph":
			b.declared = cmp.Or(wayNamed(e.get("defaultedgetype")), bothWays)
			return d.children(readItem)
		case "nodes", "edges":
			return d.children(readItem)
		case "attributes":
			keys := &nodeKeys
			if e.get("class") == "edge" {
				keys = &edgeKeys
			}
			return d.children(func(a element) error { return keys.declare(d, a.get("id"), a.get("title")) })
		case "node":
			return b.xmlNode(e, &nodeKeys, readData(&nodeKeys))
		case "edge":
			return b.xmlEdge(e, &edgeKeys, wayNamed(e.get("type")), readData(&edgeKeys))
		}
		return nil
	}
	return d.children(readItem)
}
