package format1

import (
	"slices"
	"strings"
	"unicode"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// EndpointNames pairs the usual names of the two columns that hold an edge's ends, as folded by fold.
var EndpointNames = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "trg"}, {"src", "tgt"}, {"source", "destination"},
	{"fromnodeid", "tonodeid"}, {"fromnode", "tonode"}, {"fromid", "toid"}, {"sourceid", "targetid"}, {"sourcenode", "targetnode"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"id1", "id2"}, {"vertex1", "vertex2"}, {"user1", "user2"}, {"sender", "receiver"},
	{"sender", "recipient"}, {"origin", "destination"}, {"ego", "alter"}, {"tail", "head"}, {"follower", "followee"},
}

func endpoints(header []string) (from, to int, ok bool) {
	for _, pair := range EndpointNames {
		from, to = lexical.Column(header, pair[0]), lexical.Column(header, pair[1])
		if from >= 0 && to >= 0 {
			return from, to, true
		}
	}
	return 0, 1, false
}

// namesColumns reports whether the first row has a word above a column of numbers.
func namesColumns(table [][]string) bool {
	for c, name := range table[0] {
		numbers := len(table) > 1 && !lexical.IsNumber(name) && strings.ContainsFunc(name, unicode.IsLetter) &&
			!slices.Contains([]string{"nan", "na", "inf", "null"}, lexical.Fold(name))
		for _, row := range table[1:] {
			numbers = numbers && c < len(row) && lexical.IsNumber(row[c])
		}
		if numbers {
			return true
		}
	}
	return false
}

// isMatrix reports whether a table's rows are those of a square matrix, with or without labels.
func isMatrix(table [][]string) bool {
	last := table[len(table)-1]
	width := files.Filled(last)
	if width < 2 || len(table) < 2 || slices.ContainsFunc(last[1:width], func(f string) bool { return f != "" && !lexical.IsNumber(f) }) {
		return false
	}
	// With labels, the first row names the rows below it.
	for _, labels := range [][]string{table[0][1:], table[0]} {
		matches := len(table) > 2 && len(labels) >= len(table)-1 && len(labels) == len(last)-1
		for i, row := range table[1:] {
			matches = matches && row[0] == labels[i]
		}
		if matches && (len(labels) > 3 || !lexical.IsNumber(table[0][0])) {
			return true
		}
	}
	// Without, it is square or very wide, and either has a zero diagonal or holds only zeros and ones.
	if width != len(table) && (width < len(table) || width < 20) {
		return false
	}
	zeroDiagonal, binary := true, width > 2
	for i, row := range table {
		if files.Filled(row) != width || slices.ContainsFunc(row[:width], func(f string) bool { return !lexical.IsNumber(f) }) {
			return false
		}
		zeroDiagonal = zeroDiagonal && strings.Trim(row[i], "0.,e+") == ""
		binary = binary && !slices.ContainsFunc(row[:width], func(f string) bool { return f != "0" && f != "1" })
	}
	return zeroDiagonal || binary || width > 5
}
