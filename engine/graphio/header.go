package graphio

import (
	"slices"
	"strings"
	"unicode"
)

// endpointNames pairs the usual names of the two columns that hold an edge's ends, as folded by fold.
var endpointNames = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "trg"}, {"src", "tgt"}, {"source", "destination"},
	{"fromnodeid", "tonodeid"}, {"fromnode", "tonode"}, {"fromid", "toid"}, {"sourceid", "targetid"}, {"sourcenode", "targetnode"},
	{"node1", "node2"}, {"nodea", "nodeb"}, {"id1", "id2"}, {"vertex1", "vertex2"}, {"user1", "user2"}, {"sender", "receiver"},
	{"sender", "recipient"}, {"origin", "destination"}, {"ego", "alter"}, {"tail", "head"}, {"follower", "followee"},
}

// fold drops what people vary in a column's name: letter case, spaces and punctuation.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func column(header []string, names ...string) int {
	return slices.IndexFunc(header, func(h string) bool { return slices.Contains(names, fold(h)) })
}

func endpoints(header []string) (from, to int, ok bool) {
	for _, pair := range endpointNames {
		from, to = column(header, pair[0]), column(header, pair[1])
		if from >= 0 && to >= 0 {
			return from, to, true
		}
	}
	return 0, 1, false
}

func isNumber(field string) bool { return decimal.MatchString(strings.Replace(field, ",", ".", 1)) }

// titleRows counts the rows above a table: those that are narrower than it, or, where blanks separate, are wider and
// hold words above numbers.
func titleRows(table [][]string, separator byte) int {
	if len(table) < 2 {
		return 0
	}
	body := table[len(table)/2]
	numeric := filled(body) > 1 && isNumber(body[0]) && isNumber(body[1])
	for i, row := range table[:min(len(table)-1, 10)] {
		words := !isNumber(row[0])
		narrow := filled(row) < min(2, filled(body))
		if !words || !narrow && (!numeric || separator != ' ' || len(row) == len(body)) {
			return i
		}
	}
	return 0
}

// namesColumns reports whether the first row has a word above a column of numbers.
func namesColumns(table [][]string) bool {
	for c, name := range table[0] {
		numbers := len(table) > 1 && !isNumber(name) && strings.ContainsFunc(name, unicode.IsLetter) &&
			!slices.Contains([]string{"nan", "na", "inf", "null"}, fold(name))
		for _, row := range table[1:] {
			numbers = numbers && c < len(row) && isNumber(row[c])
		}
		if numbers {
			return true
		}
	}
	return false
}

// isAdjacencyMatrix reports whether a table's rows are those of a square matrix, with or without labels.
func isAdjacencyMatrix(table [][]string) bool {
	last := table[len(table)-1]
	width := filled(last)
	if width < 2 || len(table) < 2 || slices.ContainsFunc(last[1:width], func(f string) bool { return f != "" && !isNumber(f) }) {
		return false
	}
	// With labels, the first row names the rows below it.
	for _, labels := range [][]string{table[0][1:], table[0]} {
		matches := len(table) > 2 && len(labels) >= len(table)-1 && len(labels) == len(last)-1
		for i, row := range table[1:] {
			matches = matches && row[0] == labels[i]
		}
		if matches && (len(labels) > 3 || !isNumber(table[0][0])) {
			return true
		}
	}
	// Without, it is square or very wide, and either has a zero diagonal or holds only zeros and ones.
	if width != len(table) && (width < len(table) || width < 20) {
		return false
	}
	zeroDiagonal, binary := true, width > 2
	for i, row := range table {
		if filled(row) != width || slices.ContainsFunc(row[:width], func(f string) bool { return !isNumber(f) }) {
			return false
		}
		zeroDiagonal = zeroDiagonal && strings.Trim(row[i], "0.,e+") == ""
		binary = binary && !slices.ContainsFunc(row[:width], func(f string) bool { return f != "0" && f != "1" })
	}
	return zeroDiagonal || binary || width > 5
}
