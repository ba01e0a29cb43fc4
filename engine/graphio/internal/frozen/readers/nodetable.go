package readers

import (
	"errors"
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// nodeTable takes rows of attributes. A name that the network lacks becomes an isolated node.
type nodeTable struct {
	*collect.Builder
	*files.Table
	inNetwork    int
	seen         map[int32]bool
	matched, new int
}

// NodeTable reads a table of nodes by its layout.
func NodeTable(b *collect.Builder, source *files.Table) error {
	t := &nodeTable{Builder: b, Table: source, inNetwork: len(b.Nodes.List), seen: map[int32]bool{}}
	if err := t.Data(t.add); err != nil {
		return err
	}

	switch {
	case t.matched == 0 && t.inNetwork > 0:
		return fmt.Errorf("no row names a node of the network, such as %q, in %s; set `id` (--id) to the column with the nodes' names",
			problem.Clip(b.Nodes.List[0]), t.DescribeColumn(t.ID))
	case t.new > 0:
		b.Warn("%d nodes of the node table are in no edge, and are kept as isolated nodes", t.new)
	}
	b.Summary.Columns = strings.TrimPrefix(b.Summary.Columns+", the node table's id is "+t.DescribeColumn(t.ID), ", ")
	return nil
}

func (t *nodeTable) isNode(name string) bool { return t.Nodes.IsAmongFirst(t.inNetwork, name) }

func (t *nodeTable) add(fields [][]byte) error {
	name := lexical.Cell(fields, t.ID)
	switch width := files.Filled(fields); {
	case width > len(t.Names):
		return fmt.Errorf("the row has %d fields and the first row %d; put quotes around a field that holds the separator", width, len(t.Names))
	case len(name) == 0:
		return errors.New("the row names no node; fill in its id or remove it")
	case string(name) == lexical.Cell(t.Names, t.ID) && !t.isNode(string(name)):
		return nil // the header again, in files that were joined
	}

	v, err := t.Nodes.Intern(name)
	if err != nil {
		return err
	}
	if t.seen[v] {
		return fmt.Errorf("node %q has a row already; keep one of the two", problem.Clip(t.Nodes.List[v]))
	}
	t.seen[v] = true
	if int(v) < t.inNetwork || t.isNode(string(name)) {
		t.matched++
	} else {
		t.new++
	}

	for i, field := range fields[:files.Filled(fields)] {
		if i+1 == t.ID {
			continue
		}
		if err := t.SetAttribute(v, t.Names[i], string(field)); err != nil {
			return err
		}
	}
	return nil
}
