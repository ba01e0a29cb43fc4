package graphio

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// nodeTable takes rows of attributes. A name that the network lacks becomes an isolated node.
type nodeTable struct {
	*builder
	*table
	inNetwork    int
	seen         map[int32]bool
	matched, new int
}

func (b *builder) readNodeTable(file input) error {
	guessing := b.reading.Nodes == nil
	if guessing {
		b.reading.Nodes = &layout{Sheet: b.options.NodesSheet, isNew: true}
	}
	return b.withTable(file, b.reading.Nodes, nodeSheets, func(source *table) error {
		t := &nodeTable{builder: b, table: source, inNetwork: len(b.names.list), seen: map[int32]bool{}}
		if guessing {
			if err := t.guessLayout(); err != nil {
				return err
			}
		}
		if err := t.data(t.add); err != nil {
			return err
		}

		switch {
		case t.matched == 0 && t.inNetwork > 0:
			return fmt.Errorf("no row names a node of the network, such as %q, in %s; set `id` (--id) to the column with the nodes' names",
				problem.Clip(b.names.list[0]), t.describeColumn(t.ID))
		case t.new > 0:
			b.warn("%d nodes of the node table are in no edge, and are kept as isolated nodes", t.new)
		}
		b.summary.Columns = strings.TrimPrefix(b.summary.Columns+", the node table's id is "+t.describeColumn(t.ID), ", ")
		return nil
	})
}

// isNode reports whether the network has a name, perhaps with or without ".0".
func (t *nodeTable) isNode(name string) bool {
	for _, spelling := range [][]byte{[]byte(name), wholeName([]byte(name)), []byte(name + ".0")} {
		if v, found := t.names.find(spelling); found && int(v) < t.inNetwork {
			return true
		}
	}
	return false
}

func (t *nodeTable) add(fields [][]byte) error {
	name := cell(fields, t.ID)
	switch width := filled(fields); {
	case width > len(t.Names):
		return fmt.Errorf("the row has %d fields and the first row %d; put quotes around a field that holds the separator", width, len(t.Names))
	case len(name) == 0:
		return errors.New("the row names no node; fill in its id or remove it")
	case string(name) == cell(t.Names, t.ID) && !t.isNode(string(name)):
		return nil // the header again, in files that were joined
	}

	v, err := t.names.intern(name)
	if err != nil {
		return err
	}
	if t.seen[v] {
		return fmt.Errorf("node %q has a row already; keep one of the two", problem.Clip(t.names.list[v]))
	}
	t.seen[v] = true
	if int(v) < t.inNetwork || t.isNode(string(name)) {
		t.matched++
	} else {
		t.new++
	}

	for i, field := range fields[:filled(fields)] {
		if i+1 == t.ID {
			continue
		}
		if err := t.setAttribute(v, t.Names[i], string(field)); err != nil {
			return err
		}
	}
	return nil
}

// ReadAttributes reads the table options.Nodes for a graph that has no file, and whose nodes are 0 to n-1. It returns
// each node's attributes.
func ReadAttributes(n int, options Options) ([][]graph.Attribute, Summary, error) {
	given, err := parseReading(options.Reading)
	if err != nil {
		return nil, Summary{}, problem.New("%s: %w", options.Nodes, err)
	}
	given.Format = edgeListFormat // as every reading names one
	given.WholeNumbers = true
	b := newBuilder(options, given)
	for v := range n {
		if err := b.nodes(strconv.AppendInt(nil, int64(v), 10)); err != nil {
			return nil, Summary{}, err
		}
	}

	if err := withFile(options.Nodes, b.readNodeTable); err != nil {
		return nil, Summary{}, err
	}
	if len(b.names.list) > n {
		return nil, Summary{}, problem.New("%s: the graph has no node %q; number the rows from 0 to %d in the column of ids",
			options.Nodes, problem.Clip(b.names.list[n]), n-1)
	}
	b.summary.Reading = b.reading.String()
	return append(b.attributes, make([][]graph.Attribute, n-len(b.attributes))...), b.summary, nil
}
