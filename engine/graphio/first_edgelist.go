package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// firstEdgeList reads CSV, TSV, SNAP, KONECT and NetworkX files.
type firstEdgeList struct {
	*builder
	*rows
	from, to, weight, kind int      // columns; -1 for none
	header                 []string // nil without one
	width                  int      // of the first edge's row
	commentHeader          []string
	unweighted, bipartite  bool // as a KONECT comment says
}

func (b *builder) readFirstEdgeList(in *bufio.Reader) error {
	b.summary.Format = "edge list"
	e := &firstEdgeList{builder: b, rows: newRows(in), to: 1, weight: -1, kind: -1}
	e.onComment = e.readComment
	table := e.sample()
	skip := slices.IndexFunc(table[:min(len(table), 20)], func(row []string) bool { _, _, ok := firstEndpoints(row); return ok })
	named := skip >= 0 && (skip == 0 || b.options.Header == nil || *b.options.Header)
	if !named {
		skip = titleRows(table, e.separator)
	}
	table = table[skip:]
	if len(table) > 0 && !named {
		if b.options.Header == nil && firstIsMatrix(table) {
			return errors.New("this looks like an adjacency matrix; save it as an edge list with the columns source, target " +
				"and weight, or as Matrix Market. If it is an edge list, set `header` (--header) to true or false")
		}
		named = firstNamesColumns(table)
	}
	if b.options.Header != nil {
		named = *b.options.Header
	}
	for ; skip > 0; skip-- {
		e.scan()
	}
	if named && e.scan() {
		if err := e.readHeader(e.strings(), table[1:]); err != nil {
			return atLine(e.number, err)
		}
	} else if b.options.Header == nil && len(table) > 0 {
		e.doubtFirstRow(table)
	}
	for e.scan() {
		if err := e.readEdge(); err != nil {
			return atLine(e.number, err)
		}
	}
	return e.err
}

func (e *firstEdgeList) readComment(line []byte) {
	if e.width > 0 {
		return
	}
	if m := konectComment.FindSubmatch(line); m != nil {
		e.summary.Format, e.declared = "KONECT", bothWays
		e.unweighted, e.bipartite = string(m[2]) == "unweighted", string(m[1]) == "bip"
		if string(m[1]) == "asym" {
			e.declared = oneWay
		}
	} else if m := directionComment.FindSubmatch(line); m != nil && e.declared == undeclared {
		e.declared = oneWay
		if (m[1] != nil || m[4] != nil) != (m[2] != nil) {
			e.declared = bothWays
		}
	}
	words := rows{separator: e.separator}
	if words.split(bytes.TrimLeft(line, "#% \t")) {
		if _, _, ok := firstEndpoints(words.strings()); ok {
			e.commentHeader = words.strings()
		}
	}
}

// doubtFirstRow warns where the first row could as well be a header: its names occur nowhere below, though others repeat.
func (e *firstEdgeList) doubtFirstRow(table [][]string) {
	seen, first := map[string]bool{}, table[0]
	for _, row := range table[1:] {
		for _, name := range row[:min(2, len(row))] {
			seen[name] = true
		}
	}
	if len(first) > 1 && !isNumber(first[0]) && !seen[first[0]] && !seen[first[1]] && 2*len(seen) < 3*len(table) && len(table) > 2 {
		e.warn("the first row (%q, %q) is read as an edge; set `header` (--header) to true if it names the columns, or to false",
			problem.Clip(first[0]), problem.Clip(first[1]))
	}
}

func (e *firstEdgeList) readHeader(header []string, body [][]string) error {
	var known bool
	e.header, e.kind = header, column(header, "type")
	e.from, e.to, known = firstEndpoints(header)
	if !known {
		e.from, e.to = 0, 1
		if header[0] == "" { // the row numbers that pandas and R write
			e.from, e.to = 1, 2
		}
		if column(header, "id") == 0 || filled(header) <= e.to {
			return errors.New("the header names no columns for an edge's ends; call them source and target. " +
				"If this is a table of nodes, give it as `nodes`")
		}
		e.warn("the columns %q and %q are read as source and target; rename them if that is wrong",
			problem.Clip(header[e.from]), problem.Clip(header[e.to]))
	}
	if len(body) > 0 && len(body[0]) == len(header)+1 && body[0][0] == "1" && filled(body[0]) > len(header) { // R's row names
		return e.readHeader(append([]string{""}, header...), nil)
	}
	var others []string
	for i, name := range header {
		if i == e.from || i == e.to || name == "" {
			continue
		}
		if e.isWeight(name, "weights") && e.weight < 0 {
			e.weight = i
		} else if len(body) > 0 && i < len(body[0]) && isNumber(body[0][i]) && fold(name) != "id" {
			others = append(others, strconv.Quote(problem.Clip(name)))
		}
	}
	if e.weight < 0 && others != nil && e.options.Weights == "" && !e.options.Unweighted {
		e.warn("no column is named weight, so all edges weigh the same; set `weights` (--weights) to %s or false", strings.Join(others, ", "))
	}
	return nil
}

func (e *firstEdgeList) readEdge() error {
	fields, width := e.fields, filled(e.fields)
	if e.width == 0 {
		e.width = width
		if e.header == nil && len(e.commentHeader) == width {
			if err := e.readHeader(e.commentHeader, nil); err != nil {
				return err
			}
		}
		if e.header == nil && width > 2 && !e.unweighted && !bytes.HasPrefix(fields[2], []byte("{")) && e.isWeight("weight") {
			e.weight = 2
		}
	}
	dictionary := width == 3 && fields[2][0] == '{'
	switch {
	case width <= max(e.from, e.to):
		return errors.New("an edge needs two nodes, and this line has fewer; complete it or remove it. Put isolated nodes in a `nodes` table")
	case e.header != nil && width > len(e.header):
		return fmt.Errorf("the line has %d fields and the header %d; put quotes around a field that holds the separator", width, len(e.header))
	case e.header != nil && string(fields[e.from]) == e.header[e.from] && string(fields[e.to]) == e.header[e.to]:
		return nil // the header again, in files that were joined
	case e.header == nil && !dictionary && !e.options.Unweighted && e.summary.Format != "KONECT" && width > e.width:
		return fmt.Errorf("the line has %d fields and the first edge %d; give every edge a weight or none, "+
			"and put quotes around a name that holds the separator", width, e.width)
	}
	var weight []byte
	switch {
	case dictionary && e.header == nil:
		for _, entry := range dictionaryEntry.FindAllSubmatch(fields[2], -1) {
			if e.isWeight(string(entry[1])) {
				weight = entry[2]
			}
		}
	case e.weight >= width || (e.weight >= 0 && len(fields[e.weight]) == 0):
		weight = []byte{}
	case e.weight >= 0:
		var err error
		weight, err = withDecimalPoint(fields[e.weight], e.separator)
		if err != nil {
			return err
		}
	}
	from, to := fields[e.from], fields[e.to]
	if e.bipartite { // the two sides are numbered separately
		from, to = append([]byte("left-"), from...), append([]byte("right-"), to...)
	}
	w := undeclared
	if e.kind >= 0 && e.kind < width {
		w = wayNamed(string(fields[e.kind]))
		if w != undeclared {
			e.declared = bothWays
		}
	}
	return e.edge(from, to, weight, w)
}

func (b *builder) readFirstParquet(in input) error {
	b.summary.Format = "Parquet"
	e := &firstEdgeList{builder: b, rows: &rows{separator: ','}, weight: -1}
	return parquetRows(in, false, func(header []string) error { return e.readHeader(header, nil) }, func(fields [][]byte) error {
		e.fields = fields
		return e.readEdge()
	})
}
