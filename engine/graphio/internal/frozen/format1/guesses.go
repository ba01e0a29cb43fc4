package format1

import (
	"bufio"
	"regexp"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/lexical"
)

// How the formats with a grammar of their own begin.
var (
	XMLStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf)|html)`)
	MarketStart = regexp.MustCompile(`(?i)^\s*%%? ?MatrixMarket`)
	PajekStart  = regexp.MustCompile(`(?im)^[ \t]*\*(vertices[ \t]+\d|(arcs|edges)(list)?[ \t]*$)`)
	GmlStart    = regexp.MustCompile(`(?i)(^|\s)graph\s*\[`)
	GmlComment  = regexp.MustCompile(`(?m)^[ \t]*[#%].*$`)
)

// What a comment may say of the network.
var (
	KonectComment    = regexp.MustCompile(`^%\s*(sym|asym|bip)\b\s*(\w*)`)
	DirectionComment = regexp.MustCompile(`(?i)^[#%\s]*(un)?directed\b(\s*[:=]\s*(false|no|0)\b)?|\b(un)?directed (graph|network)\b`)
)

// TitleRows counts the rows above a table: those that are narrower than it, or, where blanks separate, are wider and
// hold words above numbers.
func TitleRows(table [][]string, separator byte) int {
	if len(table) < 2 {
		return 0
	}
	body := table[len(table)/2]
	numeric := files.Filled(body) > 1 && lexical.IsNumber(body[0]) && lexical.IsNumber(body[1])
	for i, row := range table[:min(len(table)-1, 10)] {
		words := !lexical.IsNumber(row[0])
		narrow := files.Filled(row) < min(2, files.Filled(body))
		if !words || !narrow && (!numeric || separator != ' ' || len(row) == len(body)) {
			return i
		}
	}
	return 0
}

// NewRows picks the separator that cuts most of the first lines into the same number of fields. Among equals it takes
// the one least likely to stand inside a name or a number.
func NewRows(in *bufio.Reader) *files.Rows {
	r := &files.Rows{Lines: files.Lines{In: in}, Separator: ' '}
	if separator, hinted := files.SeparatorHint(in); hinted {
		r.Separator = separator
		r.Next()
		return r
	}
	head, _ := in.Peek(files.SniffBytes)
	best := 0
	for _, separator := range []byte("\t;,| ") {
		counts, score := map[int]int{}, 0
		for _, row := range files.Sample(head, separator) {
			if len(row) > 1 {
				counts[len(row)]++
				score = max(score, counts[len(row)])
			}
		}
		// Names with spaces cut evenly too, so blanks must do far better than a real separator.
		if separator == ' ' && score > 2*best || separator != ' ' && score > best {
			r.Separator, best = separator, score
		}
	}
	// A comma in a decimal weight or in NetworkX's dictionary is no separator.
	if table := files.Sample(head, ' '); r.Separator == ',' && len(table) > 0 {
		row := table[len(table)/2]
		hasPlainEnds := len(row) > 2 && !strings.Contains(row[0]+row[1], ",")
		if hasPlainEnds && (strings.HasPrefix(row[2], "{") || (lexical.IsNumber(row[0]) && lexical.IsNumber(row[1]) && lexical.IsNumber(row[2]))) {
			r.Separator = ' '
		}
	}
	return r
}
