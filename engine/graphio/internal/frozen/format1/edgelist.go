package format1

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// edgeList reads CSV, TSV, SNAP, KONECT and NetworkX files.
type edgeList struct {
	*collect.Builder
	*files.Rows
	from, to, weight, kind int      // columns; -1 for none
	header                 []string // nil without one
	width                  int      // of the first edge's row
	commentHeader          []string
	unweighted, bipartite  bool // as a KONECT comment says
}

func readEdgeList(b *collect.Builder, in *bufio.Reader) error {
	b.Summary.Format = "edge list"
	e := &edgeList{Builder: b, Rows: NewRows(in), to: 1, weight: -1, kind: -1}
	e.OnComment = e.readComment
	table := e.Sample()
	skip := slices.IndexFunc(table[:min(len(table), 20)], func(row []string) bool { _, _, ok := endpoints(row); return ok })
	named := skip >= 0 && (skip == 0 || b.Options.Header == nil || *b.Options.Header)
	if !named {
		skip = TitleRows(table, e.Separator)
	}
	table = table[skip:]
	if len(table) > 0 && !named {
		if b.Options.Header == nil && isMatrix(table) {
			return errors.New("this looks like an adjacency matrix; save it as an edge list with the columns source, target " +
				"and weight, or as Matrix Market. If it is an edge list, set `header` (--header) to true or false")
		}
		named = namesColumns(table)
	}
	if b.Options.Header != nil {
		named = *b.Options.Header
	}
	for ; skip > 0; skip-- {
		e.Scan()
	}
	if named && e.Scan() {
		if err := e.readHeader(e.Strings(), table[1:]); err != nil {
			return files.AtLine(e.Number, err)
		}
	} else if b.Options.Header == nil && len(table) > 0 {
		e.doubtFirstRow(table)
	}
	for e.Scan() {
		if err := e.readEdge(); err != nil {
			return files.AtLine(e.Number, err)
		}
	}
	return e.Err
}

func (e *edgeList) readComment(line []byte) {
	if e.width > 0 {
		return
	}
	if m := KonectComment.FindSubmatch(line); m != nil {
		e.Summary.Format, e.DefaultWay = "KONECT", record.BothWays
		e.unweighted, e.bipartite = string(m[2]) == "unweighted", string(m[1]) == "bip"
		if string(m[1]) == "asym" {
			e.DefaultWay = record.OneWay
		}
	} else if m := DirectionComment.FindSubmatch(line); m != nil && e.DefaultWay == record.Undeclared {
		e.DefaultWay = record.OneWay
		if (m[1] != nil || m[4] != nil) != (m[2] != nil) {
			e.DefaultWay = record.BothWays
		}
	}
	words := files.Rows{Separator: e.Separator}
	if words.Split(bytes.TrimLeft(line, "#% \t")) {
		if _, _, ok := endpoints(words.Strings()); ok {
			e.commentHeader = words.Strings()
		}
	}
}

// doubtFirstRow warns where the first row could as well be a header: its names occur nowhere below, though others repeat.
func (e *edgeList) doubtFirstRow(table [][]string) {
	seen, first := map[string]bool{}, table[0]
	for _, row := range table[1:] {
		for _, name := range row[:min(2, len(row))] {
			seen[name] = true
		}
	}
	if len(first) > 1 && !lexical.IsNumber(first[0]) && !seen[first[0]] && !seen[first[1]] && 2*len(seen) < 3*len(table) && len(table) > 2 {
		e.Warn("the first row (%q, %q) is read as an edge; set `header` (--header) to true if it names the columns, or to false",
			problem.Clip(first[0]), problem.Clip(first[1]))
	}
}

func (e *edgeList) readHeader(header []string, body [][]string) error {
	var known bool
	e.header, e.kind = header, lexical.Column(header, "type")
	e.from, e.to, known = endpoints(header)
	if !known {
		e.from, e.to = 0, 1
		if header[0] == "" { // the row numbers that pandas and R write
			e.from, e.to = 1, 2
		}
		if lexical.Column(header, "id") == 0 || files.Filled(header) <= e.to {
			return errors.New("the header names no columns for an edge's ends; call them source and target. " +
				"If this is a table of nodes, give it as `nodes`")
		}
		e.Warn("the columns %q and %q are read as source and target; rename them if that is wrong",
			problem.Clip(header[e.from]), problem.Clip(header[e.to]))
	}
	if len(body) > 0 && len(body[0]) == len(header)+1 && body[0][0] == "1" && files.Filled(body[0]) > len(header) { // R's row names
		return e.readHeader(append([]string{""}, header...), nil)
	}
	var others []string
	for i, name := range header {
		if i == e.from || i == e.to || name == "" {
			continue
		}
		if e.IsWeight(name, "weights") && e.weight < 0 {
			e.weight = i
		} else if len(body) > 0 && i < len(body[0]) && lexical.IsNumber(body[0][i]) && lexical.Fold(name) != "id" {
			others = append(others, strconv.Quote(problem.Clip(name)))
		}
	}
	if e.weight < 0 && others != nil && e.Options.Weights == "" && !e.Options.Unweighted {
		e.Warn("no column is named weight, so all edges weigh the same; set `weights` (--weights) to %s or false", strings.Join(others, ", "))
	}
	return nil
}

func (e *edgeList) readEdge() error {
	fields, width := e.Fields, files.Filled(e.Fields)
	if e.width == 0 {
		e.width = width
		if e.header == nil && len(e.commentHeader) == width {
			if err := e.readHeader(e.commentHeader, nil); err != nil {
				return err
			}
		}
		if e.header == nil && width > 2 && !e.unweighted && !bytes.HasPrefix(fields[2], []byte("{")) && e.IsWeight("weight") {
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
	case e.header == nil && !dictionary && !e.Options.Unweighted && e.Summary.Format != "KONECT" && width > e.width:
		return fmt.Errorf("the line has %d fields and the first edge %d; give every edge a weight or none, "+
			"and put quotes around a name that holds the separator", width, e.width)
	}
	var weight []byte
	switch {
	case dictionary && e.header == nil:
		for _, entry := range lexical.DictionaryEntry.FindAllSubmatch(fields[2], -1) {
			if e.IsWeight(string(entry[1])) {
				weight = entry[2]
			}
		}
	case e.weight >= width || (e.weight >= 0 && len(fields[e.weight]) == 0):
		weight = []byte{}
	case e.weight >= 0:
		var err error
		weight, err = collect.WithDecimalPoint(fields[e.weight], e.Separator)
		if err != nil {
			return err
		}
	}
	from, to := fields[e.from], fields[e.to]
	if e.bipartite { // the two sides are numbered separately
		from, to = append([]byte("left-"), from...), append([]byte("right-"), to...)
	}
	w := record.Undeclared
	if e.kind >= 0 && e.kind < width {
		w = record.WayNamed(string(fields[e.kind]))
		if w != record.Undeclared {
			e.DefaultWay = record.BothWays
		}
	}
	return e.AddEdge(from, to, weight, w)
}

func readParquet(b *collect.Builder, in files.Input) error {
	b.Summary.Format = "Parquet"
	e := &edgeList{Builder: b, Rows: &files.Rows{Separator: ','}, weight: -1}
	return files.ParquetRows(in, false, func(header []string) error { return e.readHeader(header, nil) }, func(fields [][]byte) error {
		e.Fields = fields
		return e.readEdge()
	})
}
