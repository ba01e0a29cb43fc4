package guess

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Twin returns a name such as 12.0 if 12 is a name too, and whether there are names such as 1.5 as well.
func Twin(n *collect.Names) (twin string, hasFractions bool) {
	for _, name := range n.List {
		if !strings.ContainsAny(name, ".+") {
			continue
		}
		whole := lexical.WholeName([]byte(name))
		if string(whole) == name {
			hasFractions = hasFractions || lexical.Decimal.MatchString(name)
		} else if _, found := n.Find(whole); found {
			twin = cmp.Or(twin, name)
		}
	}
	return twin, hasFractions
}

// plainSpelling drops what varies when people type a name twice, or a spreadsheet formats a number.
func plainSpelling(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	if strings.Contains(name, "e+") && lexical.IsNumber(name) {
		value, _ := strconv.ParseFloat(name, 64)
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strings.TrimSuffix(strings.Join(strings.Fields(name), " "), ".")
}

// DoubtSpellings warns of two names in a table that may be one node. Nobody types so many that they are left unchecked.
func DoubtSpellings(b *collect.Builder) {
	const mostTyped = 1_000_000
	if b.Reading.Edges == nil || len(b.Nodes.Index) == 0 || len(b.Nodes.List) > mostTyped {
		return
	}
	spelled := map[string]string{}
	for _, name := range b.Nodes.List {
		plain := plainSpelling(name)
		if earlier, seen := spelled[plain]; seen {
			b.Doubt("%+q and %+q are read as two nodes; if they are one, spell it in one way", problem.Clip(earlier), problem.Clip(name))
			return
		}
		spelled[plain] = name
	}
}
