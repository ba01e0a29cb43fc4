package graphio

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

var wholeInDisguise = regexp.MustCompile(`^(-?\d+)\.0+$|^[1-9](?:\.\d+)?e\+(?:0\d|1[0-4])$`)

// wholeName returns 12 for 12.0, and 100000 for R's 1e+05. Other names stay as they are.
func wholeName(name []byte) []byte {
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

// twin returns a name such as 12.0 if 12 is a name too, and whether there are names such as 1.5 as well.
func (n *names) twin() (twin string, hasFractions bool) {
	for _, name := range n.list {
		if !strings.ContainsAny(name, ".+") {
			continue
		}
		whole := wholeName([]byte(name))
		if string(whole) == name {
			hasFractions = hasFractions || decimal.MatchString(name)
		} else if _, found := n.find(whole); found {
			twin = cmp.Or(twin, name)
		}
	}
	return twin, hasFractions
}

// mergeWholeNumbers reads the files again if they spell one number in two ways, as pandas and R do in a column with gaps.
func (b *builder) mergeWholeNumbers(path string) (*builder, error) {
	twin, hasFractions := b.names.twin()
	switch {
	case twin == "" || (b.reading.Edges == nil && b.reading.Nodes == nil):
		return b, nil
	case hasFractions:
		b.warn("%s and %s are read as two nodes; if they are one, spell it in one way", wholeName([]byte(twin)), twin)
		return b, nil
	}
	b.reading.WholeNumbers = true
	merged, err := readFiles(path, b.options, b.reading)
	merged.summary.Warnings = slices.Concat(b.doubts, merged.summary.Warnings)
	merged.warn("names such as %s and %s are read as one node; if they are two, rename one", wholeName([]byte(twin)), twin)
	return merged, err
}

// plainSpelling drops what varies when people type a name twice, or a spreadsheet formats a number.
func plainSpelling(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	if strings.Contains(name, "e+") && isNumber(name) {
		value, _ := strconv.ParseFloat(name, 64)
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strings.TrimSuffix(strings.Join(strings.Fields(name), " "), ".")
}

// doubtSpellings warns of two names in a table that may be one node. Nobody types so many that they are left unchecked.
func (b *builder) doubtSpellings() {
	const mostTyped = 1_000_000
	if b.reading.Edges == nil || len(b.names.index) == 0 || len(b.names.list) > mostTyped {
		return
	}
	spelled := map[string]string{}
	for _, name := range b.names.list {
		plain := plainSpelling(name)
		if earlier, seen := spelled[plain]; seen {
			b.doubt("%+q and %+q are read as two nodes; if they are one, spell it in one way", problem.Clip(earlier), problem.Clip(name))
			return
		}
		spelled[plain] = name
	}
}
