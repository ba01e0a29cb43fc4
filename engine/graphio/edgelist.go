package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/internal/problem"
)

// edgeList reads CSV, TSV, SNAP, KONECT and NetworkX files.
type edgeList struct {
	*builder
	*rows
	from, to, weight, kind int      // columns; -1 for none
	header                 []string // nil without one
	width                  int      // of the first edge's row
	commentHeader          []string
	following              bool // a recorded layout
	unweighted, bipartite  bool // as a KONECT comment says
}

var (
	konectComment    = regexp.MustCompile(`^%\s*(sym|asym|bip)\b\s*(\w*)`)
	directionComment = regexp.MustCompile(`(?i)^[#%\s]*(un)?directed\b(\s*[:=]\s*(false|no|0)\b)?|\b(un)?directed (graph|network)\b`)
	dictionaryEntry  = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,}'")]*)`)
	thousands        = regexp.MustCompile(`^(?:(\d{1,3}(?:,\d{3})+)\.(\d+)|(\d{1,3}(?:\.\d{3})+),(\d+)|(\d{1,3}(?: \d{3})+)(?:[.,](\d+))?)$`)
	notDigits        = regexp.MustCompile(`\D`)
	groupedNumber    = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
)

func (b *builder) readEdgeList(in *bufio.Reader) error {
	if l := b.reading.Edges; l != nil {
		return b.followLayout(l, l.rows(in)).readEdges()
	}
	b.summary.Format = "edge list"
	e := &edgeList{builder: b, rows: newRows(in), to: 1, weight: -1, kind: -1}
	e.onComment = e.readComment
	table := e.sample()
	skip := slices.IndexFunc(table[:min(len(table), 20)], func(row []string) bool { _, _, ok := endpoints(row); return ok })
	named := skip >= 0 && (skip == 0 || b.options.Header == nil || *b.options.Header)
	if !named {
		skip = titleRows(table, e.separator)
	}
	table = table[skip:]
	if len(table) > 0 && !named {
		if b.options.Header == nil && isAdjacencyMatrix(table) {
			return errors.New("this looks like an adjacency matrix; save it as an edge list with the columns source, target " +
				"and weight, or as Matrix Market. If it is an edge list, set `header` (--header) to true or false")
		}
		named = namesColumns(table)
	}
	if b.options.Header != nil {
		named = *b.options.Header
	}
	for range skip {
		e.scan()
	}
	if named && e.scan() {
		skip++
		if err := e.readHeader(e.strings(), table[1:]); err != nil {
			return atLine(e.number, err)
		}
	} else if b.options.Header == nil && len(table) > 0 {
		e.doubtFirstRow(table)
	}
	err := e.readEdges()
	b.reading.Edges = e.layout(skip)
	return err
}

// layout records what was guessed.
func (e *edgeList) layout(skip int) *layout {
	return &layout{
		Separator: string(rune(e.separator)), Skip: skip, Names: e.header,
		Source: e.from + 1, Target: e.to + 1, Weight: e.weight + 1, Type: e.kind + 1,
		Declared: e.declared, Bipartite: e.bipartite,
	}
}

// followLayout returns a reader that guesses nothing.
func (b *builder) followLayout(l *layout, r *rows) *edgeList {
	b.summary.Format = b.reading.Format
	b.declared = l.Declared
	return &edgeList{
		builder: b, rows: r, header: l.Names, following: true,
		from: l.Source - 1, to: l.Target - 1, weight: l.Weight - 1, kind: l.Type - 1, bipartite: l.Bipartite,
	}
}

func (e *edgeList) readEdges() error {
	for e.scan() {
		if err := e.readEdge(); err != nil {
			return atLine(e.number, err)
		}
	}
	return e.err
}

func (e *edgeList) readComment(line []byte) {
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
		if _, _, ok := endpoints(words.strings()); ok {
			e.commentHeader = words.strings()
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
	if len(first) > 1 && !isNumber(first[0]) && !seen[first[0]] && !seen[first[1]] && 2*len(seen) < 3*len(table) && len(table) > 2 {
		e.warn("the first row (%q, %q) is read as an edge; set `header` (--header) to true if it names the columns, or to false",
			problem.Clip(first[0]), problem.Clip(first[1]))
	}
}

func (e *edgeList) readHeader(header []string, body [][]string) error {
	var known bool
	e.header, e.kind = header, column(header, "type")
	e.from, e.to, known = endpoints(header)
	if !known {
		e.from, e.to = 0, 1
		if header[0] == "" { // the row numbers that pandas and R write
			e.from, e.to = 1, 2
		}
		if column(header, "id") == 0 || filled(header) <= e.to {
			return errors.New("the header names no columns for an edge's ends; call them source and target. " +
				"If this is a table of nodes, give it as `nodes`")
		}
		e.warn("the columns %q and %q are read as source and target; rename them if that is wrong", problem.Clip(header[e.from]), problem.Clip(header[e.to]))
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

func (e *edgeList) readEdge() error {
	fields, width := e.fields, filled(e.fields)
	if e.width == 0 {
		e.width = width
		if e.header == nil && len(e.commentHeader) == width {
			if err := e.readHeader(e.commentHeader, nil); err != nil {
				return err
			}
		}
		if !e.following && e.header == nil && width > 2 && !e.unweighted && !bytes.HasPrefix(fields[2], []byte("{")) && e.isWeight("weight") {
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
		weight = fields[e.weight]
		if m := matchThousands(weight); m != nil {
			weight = slices.Concat(notDigits.ReplaceAll(slices.Concat(m[1], m[3], m[5]), nil), []byte("."), m[2], m[4], m[6])
		} else if comma := bytes.IndexByte(weight, ','); comma >= 0 {
			if e.separator != ';' && groupedNumber.Match(weight) {
				return fmt.Errorf("the comma in the weight %q may mark decimals or thousands; write the number with a point, or without the comma", weight)
			}
			weight[comma] = '.'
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

// matchThousands recognises 1,250.25, 1.250,25 and 1 250,25, where the marks leave no doubt.
func matchThousands(weight []byte) [][]byte {
	if !bytes.ContainsAny(weight, ", ") {
		return nil
	}
	return thousands.FindSubmatch(weight)
}

func wayNamed(word string) way {
	switch strings.ToLower(word) {
	case "directed":
		return oneWay
	case "undirected", "mutual":
		return bothWays
	}
	return undeclared
}
