package readers

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// edgeList reads a table with a row for each edge. It guesses nothing, and refuses a row that does not fit the layout.
type edgeList struct {
	*collect.Builder
	*files.Table
	gaps     *collect.Gaps
	removals map[[2]int32]int

	unknownType string // the first word in the column Type that names no direction
	lostContact error  // the first row that a spreadsheet's error has turned into a comment
}

func readEdgeList(b *collect.Builder, t *files.Table) error {
	e := &edgeList{Builder: b, Table: t, gaps: collect.NewGaps(t.Missing), removals: map[[2]int32]int{}}
	literals := pythonLiterals{}
	noteComment := func(line []byte) {
		literals.note(line)
		e.noteLostContact(line)
	}
	if err := t.DataAndComments(e.readRow, noteComment); err != nil {
		return err
	}
	if e.lostContact != nil {
		return e.lostContact
	}
	if err := literals.mark(e); err != nil {
		return err
	}
	t.Missing = e.gaps.Report(b)
	e.applyRemovals()
	e.warnOfUnknownType()

	b.Summary.Columns = fmt.Sprintf("source is %s, target is %s", t.DescribeColumn(t.Source), t.DescribeColumn(t.Target))
	if t.Weight > 0 && b.Summary.Weighted {
		b.Summary.Columns += ", weight is " + t.DescribeColumn(t.Weight)
	}
	if t.Time > 0 {
		b.Summary.Columns += ", time is " + t.DescribeColumn(t.Time)
	}
	if t.End > 0 {
		b.Summary.Columns += ", end is " + t.DescribeColumn(t.End)
	}
	if b.Contacts != nil && b.Contacts.HasDates() {
		b.Summary.Columns += ", dates count in seconds"
	}
	return nil
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|VALUE!|REF!|NUM!|NAME\?|DIV/0!|NULL!|#{3,})[,;|\s]+\w`)

func (e *edgeList) noteLostContact(comment []byte) {
	if e.Time == 1 && e.Line > 0 && e.lostContact == nil && spreadsheetError.Match(comment) {
		e.lostContact = fmt.Errorf("below line %d, %q has a spreadsheet's error for its time; mend it, or remove the row",
			e.Line, problem.Clip(string(comment)))
	}
}

func (e *edgeList) readRow(fields [][]byte) error {
	from, to := lexical.Cell(fields, e.Source), lexical.Cell(fields, e.Target)
	if err := e.checkWidth(fields); err != nil {
		return err
	}
	if e.Names != nil && string(from) == lexical.Cell(e.Names, e.Source) && string(to) == lexical.Cell(e.Names, e.Target) && !lexical.IsNumber(string(from)) {
		return nil // the header again, in files that were joined
	}
	if e.Bipartite {
		from, to = append([]byte("left-"), from...), append([]byte("right-"), to...)
	}

	switch noFrom, noTo := e.gaps.Is(from), e.gaps.Is(to); {
	case noFrom && noTo:
		return nil
	case noFrom:
		return e.AddNodes(to)
	case noTo:
		return e.AddNodes(from)
	case e.Tie > 0 && e.saysNoTie(lexical.Cell(fields, e.Tie)):
		return e.AddNodes(from, to)
	case e.Removals && bytes.HasPrefix(lexical.Cell(fields, 3), []byte("-")):
		return e.noteRemoval(from, to)
	}

	weight, err := e.weightOf(fields)
	if err != nil {
		return err
	}
	w := record.Undeclared
	if e.Type > 0 {
		word := string(lexical.Cell(fields, e.Type))
		w = record.WayNamed(word)
		if w == record.Undeclared && e.unknownType == "" {
			e.unknownType = word
		}
	}
	if w != record.Undeclared {
		e.DefaultWay = record.BothWays
	}
	if e.Contacts != nil {
		return e.AddContact(e.Table, fields, from, to, w)
	}
	return e.AddEdge(from, to, weight, w)
}

func (e *edgeList) warnOfUnknownType() {
	if e.unknownType == "" || e.Options.Direction == record.Undirected {
		return
	}
	unknown := fmt.Sprintf("%s has the word %q, which is neither Directed nor Undirected", e.DescribeColumn(e.Type), problem.Clip(e.unknownType))
	switch {
	case slices.ContainsFunc(e.Ways, func(w record.Way) bool { return w != record.Undeclared }):
		e.Warn("%s, so those edges run both ways; write one of the two in every row", unknown)
	case e.Options.Direction == "" && e.Declared == record.Undeclared:
		e.Warn("%s, so the network is read as undirected; set `direction` (--direction) to influences, follows or undirected", unknown)
	}
}

func (e *edgeList) saysNoTie(field []byte) bool {
	return collect.IsNoTie(field) || slices.Contains(lexical.MissingWords, string(field))
}

func (e *edgeList) checkWidth(fields [][]byte) error {
	const listRemedy = "If each line lists a node's neighbours, set `format: adjacency_list` (--input-format)"
	switch width := files.Filled(fields); {
	case width < max(e.Source, e.Target):
		return errors.New("an edge needs two nodes, and this line has fewer; complete it, or move the node to a `nodes` table. " + listRemedy)
	case e.Width == 0 || width <= e.Width || e.dictionary(fields) != nil:
		return nil
	case e.Names != nil:
		return fmt.Errorf("the line has %d fields and the header %d; put quotes around a field that holds the separator", width, e.Width)
	default:
		return fmt.Errorf("the line has %d fields and the first edge %d; give every edge a weight or none, "+
			"and put quotes around a name that holds the separator. %s", width, e.Width, listRemedy)
	}
}

// dictionary returns the attributes that NetworkX writes after an edge, or nil.
func (e *edgeList) dictionary(fields [][]byte) []byte {
	if e.Names != nil || files.Filled(fields) != 3 || fields[2][0] != '{' {
		return nil
	}
	return fields[2]
}

// weightOf returns nil where a row need not have a weight, and has none.
func (e *edgeList) weightOf(fields [][]byte) (weight []byte, err error) {
	if dictionary := e.dictionary(fields); dictionary != nil && e.Contacts == nil {
		for _, entry := range lexical.DictionaryEntry.FindAllSubmatch(dictionary, -1) {
			if e.IsWeight(string(entry[1])) {
				weight = entry[2]
			}
		}
		return weight, nil
	}
	switch weight = lexical.Cell(fields, e.Weight); {
	case e.Weight == 0 || (len(weight) == 0 && e.Reading.Format == record.KonectFormat):
		return nil, nil
	case len(weight) == 0:
		return []byte{}, nil
	}
	return e.WeightIn(e.Table, weight)
}

func (e *edgeList) pair(u, v int32) [2]int32 {
	if e.Declared == record.BothWays {
		return [2]int32{min(u, v), max(u, v)}
	}
	return [2]int32{u, v}
}

func (e *edgeList) noteRemoval(from, to []byte) error {
	if e.Contacts != nil {
		return errors.New("the row removes an edge, and is no contact; write each edge's start and end in one row, and name `columns.end`")
	}
	if err := e.AddNodes(from, to); err != nil {
		return err
	}
	u, _ := e.Nodes.Find(from)
	v, _ := e.Nodes.Find(to)
	e.removals[e.pair(u, v)]++
	return nil
}

// applyRemovals leaves the edges of a KONECT history that were added more often than they were removed.
func (e *edgeList) applyRemovals() {
	if len(e.removals) == 0 {
		return
	}
	from, to, weights, ways := e.Edges.From, e.Edges.To, e.Edges.Weights, e.Ways
	e.Edges, e.Ways, e.Summary.TotalWeight = graph.Edges{}, nil, 0
	for i := range to {
		if pair := e.pair(from[i], to[i]); e.removals[pair] > 0 {
			e.removals[pair]--
			continue
		}
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		e.Push(from[i], to[i], weight)
		e.Ways = append(e.Ways, ways[i])
		e.Summary.TotalWeight += weight
	}
	e.Warn("%d edges are removed by later lines, so this is the network at the end of its history", len(to)-len(e.Ways))
}
