package format1

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// nodeTable takes rows of attributes. A name that the network lacks becomes an isolated node.
type nodeTable struct {
	*collect.Builder
	header       []string
	id           int
	inNetwork    int
	seen         map[int32]bool
	matched, new int
}

// ReadNodeTable adds the attributes in a table of nodes, as format 1 read them.
func ReadNodeTable(b *collect.Builder, file files.Input) error {
	t := &nodeTable{Builder: b, inNetwork: len(b.Nodes.List), seen: map[int32]bool{}}
	err := openFirst(file, func(file files.Input) error { return files.ParquetRows(file, false, t.setHeader, t.add) }, t.readText)
	switch {
	case err != nil:
		return err
	case t.matched == 0 && t.inNetwork > 0:
		return fmt.Errorf("no row names a node of the network, such as %q; put the nodes' names in the first column, or in one named id",
			problem.Clip(b.Nodes.List[0]))
	case t.new > 0:
		b.Warn("%d nodes of the node table are in no edge, and are kept as isolated nodes", t.new)
	}
	return nil
}

func (t *nodeTable) setHeader(header []string) error {
	t.header, t.id = header, max(lexical.Column(header, "id"), 0)
	if t.id == 0 && header[0] == "" && len(header) > 2 {
		if _, isNode := t.Nodes.Find([]byte("1")); !isNode { // the row numbers that pandas and R write
			t.id = 1
		}
	}
	return nil
}

func (t *nodeTable) readText(in *bufio.Reader) error {
	r := NewRows(in)
	table := r.Sample()
	isNode := func(row []string) bool { _, ok := t.Nodes.Find([]byte(row[0])); return ok }
	skip := slices.IndexFunc(table[:min(len(table), 20)], func(row []string) bool { return lexical.Column(row, "id") >= 0 || isNode(row) })
	if skip < 0 || isNode(table[skip]) {
		skip = TitleRows(table, r.Separator)
	}
	for range skip {
		r.Scan()
	}
	for r.Scan() {
		var err error
		switch {
		case t.header != nil:
			err = t.add(r.Fields)
		case isNode(r.Strings()) || lexical.IsNumber(string(r.Fields[0])):
			t.header = []string{"id", "value"}
			for i := 2; i < len(r.Fields); i++ {
				t.header = append(t.header, "value"+strconv.Itoa(i))
			}
			err = t.add(r.Fields)
		default:
			err = t.setHeader(r.Strings())
		}
		if err != nil {
			return files.AtLine(r.Number, err)
		}
	}
	return r.Err
}

func (t *nodeTable) add(fields [][]byte) error {
	if width := files.Filled(fields); width > len(t.header) {
		return fmt.Errorf("the row has %d fields and the first row %d; put quotes around a field that holds the separator", width, len(t.header))
	} else if width <= t.id {
		return errors.New("the row names no node; fill in its id or remove it")
	}
	if string(fields[t.id]) == t.header[t.id] {
		return nil // the header again, in files that were joined
	}
	v, err := t.Nodes.Intern(fields[t.id])
	if err != nil {
		return err
	}
	if t.seen[v] {
		return fmt.Errorf("node %q has a row already; keep one of the two", problem.Clip(t.Nodes.List[v]))
	}
	t.seen[v] = true
	if int(v) < t.inNetwork {
		t.matched++
	} else {
		t.new++
	}
	for i, field := range fields[:files.Filled(fields)] {
		if i != t.id && err == nil {
			err = t.SetAttribute(v, t.header[i], string(field))
		}
	}
	return err
}
