// Package lexical says what a cell holds: a number, a missing value, or the name of a column.
package lexical

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Decimal matches a number with a decimal point, or without decimals.
var Decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)

// IsNumber reports whether a field is a number, with a decimal point or a decimal comma.
func IsNumber(field string) bool {
	if field == "" || field[0] > '9' {
		return false
	}
	digitsOnly := !strings.ContainsFunc(field, func(r rune) bool { return r < '0' || r > '9' })
	return digitsOnly || Decimal.MatchString(strings.Replace(field, ",", ".", 1))
}

var wholeInDisguise = regexp.MustCompile(`^(-?\d+)\.0+$|^[1-9](?:\.\d+)?e\+(?:0\d|1[0-4])$`)

// WholeName returns 12 for 12.0, and 100000 for R's 1e+05. Other names stay as they are.
func WholeName(name []byte) []byte {
	if !bytes.ContainsAny(name, ".+") {
		return name
	}
	switch m := wholeInDisguise.FindSubmatch(name); {
	case m == nil:
		return name
	case m[1] != nil:
		return m[1]
	}
	value, _ := strconv.ParseFloat(string(name), 64)
	return strconv.AppendFloat(nil, value, 'f', -1, 64)
}

// MissingWords are what R, pandas and spreadsheets write for a missing value.
var MissingWords = []string{"NA", "NaN", "nan", "<NA>", "N/A", "#N/A"}

// Fold drops what people vary in a column's name: letter case, spaces and punctuation.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Column returns the position, from 0, of the first column whose folded name is one of some, or -1.
func Column(header []string, names ...string) int {
	return slices.IndexFunc(header, func(h string) bool { return slices.Contains(names, Fold(h)) })
}

// DictionaryEntry matches a key and its value among the attributes that NetworkX writes after an edge.
var DictionaryEntry = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,}'")]*)`)

// Cell returns a row's field in a column that counts from 1, and an empty one beyond the row's end.
func Cell[T string | []byte](row []T, column int) (field T) {
	if column < 1 || column > len(row) {
		return field
	}
	return row[column-1]
}
