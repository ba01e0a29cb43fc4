package graphio

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// firstNodeTable takes rows of attributes. A name that the network lacks becomes an isolated node.
type firstNodeTable struct {
	*builder
	header       []string
	id           int
	inNetwork    int
	seen         map[int32]bool
	matched, new int
}

func (b *builder) readFirstNodeTable(file input) error {
	t := &firstNodeTable{builder: b, inNetwork: len(b.names.list), seen: map[int32]bool{}}
	err := openFirst(file, func(file input) error { return parquetRows(file, false, t.setHeader, t.add) }, t.readText)
	switch {
	case err != nil:
		return err
	case t.matched == 0 && t.inNetwork > 0:
		return fmt.Errorf("no row names a node of the network, such as %q; put the nodes' names in the first column, or in one named id",
			problem.Clip(b.names.list[0]))
	case t.new > 0:
		b.warn("%d nodes of the node table are in no edge, and are kept as isolated nodes", t.new)
	}
	return nil
}

func (t *firstNodeTable) setHeader(header []string) error {
	t.header, t.id = header, max(column(header, "id"), 0)
	if t.id == 0 && header[0] == "" && len(header) > 2 {
		if _, isNode := t.names.find([]byte("1")); !isNode { // the row numbers that pandas and R write
			t.id = 1
		}
	}
	return nil
}

func (t *firstNodeTable) readText(in *bufio.Reader) error {
	r := newRows(in)
	table := r.sample()
	isNode := func(row []string) bool { _, ok := t.names.find([]byte(row[0])); return ok }
	skip := slices.IndexFunc(table[:min(len(table), 20)], func(row []string) bool { return column(row, "id") >= 0 || isNode(row) })
	if skip < 0 || isNode(table[skip]) {
		skip = titleRows(table, r.separator)
	}
	for range skip {
		r.scan()
	}
	for r.scan() {
		var err error
		switch {
		case t.header != nil:
			err = t.add(r.fields)
		case isNode(r.strings()) || isNumber(string(r.fields[0])):
			t.header = []string{"id", "value"}
			for i := 2; i < len(r.fields); i++ {
				t.header = append(t.header, "value"+strconv.Itoa(i))
			}
			err = t.add(r.fields)
		default:
			err = t.setHeader(r.strings())
		}
		if err != nil {
			return atLine(r.number, err)
		}
	}
	return r.err
}

func (t *firstNodeTable) add(fields [][]byte) error {
	if width := filled(fields); width > len(t.header) {
		return fmt.Errorf("the row has %d fields and the first row %d; put quotes around a field that holds the separator", width, len(t.header))
	} else if width <= t.id {
		return errors.New("the row names no node; fill in its id or remove it")
	}
	if string(fields[t.id]) == t.header[t.id] {
		return nil // the header again, in files that were joined
	}
	v, err := t.names.intern(fields[t.id])
	if err != nil {
		return err
	}
	if t.seen[v] {
		return fmt.Errorf("node %q has a row already; keep one of the two", problem.Clip(t.names.list[v]))
	}
	t.seen[v] = true
	if int(v) < t.inNetwork {
		t.matched++
	} else {
		t.new++
	}
	for i, field := range fields[:filled(fields)] {
		if i != t.id && err == nil {
			err = t.setAttribute(v, t.header[i], string(field))
		}
	}
	return err
}
