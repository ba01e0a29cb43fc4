package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// edgeList reads a table with a row for each edge. It guesses nothing, and refuses a row that does not fit the layout.
type edgeList struct {
	*builder
	*table
	gaps     *gaps
	removals map[[2]int32]int

	unknownType string // the first word in the column Type that names no direction
}

var dictionaryEntry = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,}'")]*)`)

func (b *builder) readEdgeList(t *table) error {
	e := &edgeList{builder: b, table: t, gaps: newGaps(t.Missing), removals: map[[2]int32]int{}}
	literals := pythonLiterals{}
	if err := t.dataAndComments(e.readRow, literals.note); err != nil {
		return err
	}
	if err := literals.mark(e); err != nil {
		return err
	}
	t.Missing = e.gaps.report(b)
	e.applyRemovals()
	e.warnOfUnknownType()

	b.summary.Columns = fmt.Sprintf("source is %s, target is %s", t.describeColumn(t.Source), t.describeColumn(t.Target))
	if t.Weight > 0 && b.summary.Weighted {
		b.summary.Columns += ", weight is " + t.describeColumn(t.Weight)
	}
	return nil
}

func (e *edgeList) readRow(fields [][]byte) error {
	from, to := cell(fields, e.Source), cell(fields, e.Target)
	if err := e.checkWidth(fields); err != nil {
		return err
	}
	if e.Names != nil && string(from) == cell(e.Names, e.Source) && string(to) == cell(e.Names, e.Target) && !isNumber(string(from)) {
		return nil // the header again, in files that were joined
	}
	if e.Bipartite {
		from, to = append([]byte("left-"), from...), append([]byte("right-"), to...)
	}

	switch noFrom, noTo := e.gaps.is(from), e.gaps.is(to); {
	case noFrom && noTo:
		return nil
	case noFrom:
		return e.nodes(to)
	case noTo:
		return e.nodes(from)
	case e.Tie > 0 && e.saysNoTie(cell(fields, e.Tie)):
		return e.nodes(from, to)
	case e.Removals && bytes.HasPrefix(cell(fields, 3), []byte("-")):
		return e.noteRemoval(from, to)
	}

	weight, err := e.weightOf(fields)
	if err != nil {
		return err
	}
	w := undeclared
	if e.Type > 0 {
		word := string(cell(fields, e.Type))
		w = wayNamed(word)
		if w == undeclared && e.unknownType == "" {
			e.unknownType = word
		}
	}
	if w != undeclared {
		e.declared = bothWays
	}
	return e.edge(from, to, weight, w)
}

func (e *edgeList) warnOfUnknownType() {
	if e.unknownType == "" || e.options.Direction == Undirected {
		return
	}
	unknown := fmt.Sprintf("%s has the word %q, which is neither Directed nor Undirected", e.describeColumn(e.Type), problem.Clip(e.unknownType))
	switch {
	case slices.ContainsFunc(e.ways, func(w way) bool { return w != undeclared }):
		e.warn("%s, so those edges run both ways; write one of the two in every row", unknown)
	case e.options.Direction == "" && e.Declared == undeclared:
		e.warn("%s, so the network is read as undirected; set `direction` (--direction) to influences, follows or undirected", unknown)
	}
}

func (e *edgeList) saysNoTie(field []byte) bool {
	return isNoTie(field) || slices.Contains(missingWords, string(field))
}

func (e *edgeList) checkWidth(fields [][]byte) error {
	const listRemedy = "If each line lists a node's neighbours, set `format: adjacency_list` (--input-format)"
	switch width := filled(fields); {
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
	if e.Names != nil || filled(fields) != 3 || fields[2][0] != '{' {
		return nil
	}
	return fields[2]
}

// weightOf returns nil where a row need not have a weight, and has none.
func (e *edgeList) weightOf(fields [][]byte) (weight []byte, err error) {
	if dictionary := e.dictionary(fields); dictionary != nil {
		for _, entry := range dictionaryEntry.FindAllSubmatch(dictionary, -1) {
			if e.isWeight(string(entry[1])) {
				weight = entry[2]
			}
		}
		return weight, nil
	}
	switch weight = cell(fields, e.Weight); {
	case e.Weight == 0 || (len(weight) == 0 && e.reading.Format == konectFormat):
		return nil, nil
	case len(weight) == 0:
		return []byte{}, nil
	}
	return e.weightIn(e.table, weight)
}

func (e *edgeList) pair(u, v int32) [2]int32 {
	if e.Declared == bothWays {
		return [2]int32{min(u, v), max(u, v)}
	}
	return [2]int32{u, v}
}

func (e *edgeList) noteRemoval(from, to []byte) error {
	if err := e.nodes(from, to); err != nil {
		return err
	}
	u, _ := e.names.find(from)
	v, _ := e.names.find(to)
	e.removals[e.pair(u, v)]++
	return nil
}

// applyRemovals leaves the edges of a KONECT history that were added more often than they were removed.
func (e *edgeList) applyRemovals() {
	if len(e.removals) == 0 {
		return
	}
	from, to, weights, ways := e.edges.From, e.edges.To, e.edges.Weights, e.ways
	e.edges, e.ways, e.summary.TotalWeight = graph.Edges{}, nil, 0
	for i := range to {
		if pair := e.pair(from[i], to[i]); e.removals[pair] > 0 {
			e.removals[pair]--
			continue
		}
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		e.push(from[i], to[i], weight)
		e.ways = append(e.ways, ways[i])
		e.summary.TotalWeight += weight
	}
	e.warn("%d edges are removed by later lines, so this is the network at the end of its history", len(to)-len(e.ways))
}
