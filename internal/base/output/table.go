package output

import (
	"bufio"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// table aligns rows for reading. It takes its widths from the first rows, so that a long result still streams.
type table struct {
	names   []string
	held    [][]any
	widths  []int
	numeric []bool
}

func (t *table) add(out *bufio.Writer, values []any) error {
	const mostHeld = 2000
	t.held = append(t.held, slices.Clone(values))
	if len(t.held) == mostHeld {
		t.print(out)
		return out.Flush()
	}
	return nil
}

func (t *table) print(out *bufio.Writer) {
	if len(t.names) == 0 {
		return
	}
	first := t.widths == nil
	if first {
		t.widths, t.numeric = make([]int, len(t.names)), make([]bool, len(t.names))
	}
	lines := append([][]string{nil}, Cells(t.held)...)
	for c, name := range t.names {
		for _, row := range t.held {
			switch row[c].(type) {
			case int, int64, float64, json.Number:
				t.numeric[c] = true
			}
		}
		lines[0] = append(lines[0], Printable(name))
		for _, line := range lines {
			if !strings.Contains(line[c], "\n") {
				t.widths[c] = max(t.widths[c], runewidth.StringWidth(line[c]))
			}
		}
	}
	if !first {
		lines = lines[1:]
	}
	for _, cells := range lines {
		for c, cell := range cells {
			cells[c] = runewidth.FillRight(cell, t.widths[c])
			if t.numeric[c] {
				cells[c] = runewidth.FillLeft(cell, t.widths[c])
			}
		}
		_, _ = out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n") // Flush reports the error
	}
	t.held = t.held[:0]
}

// decimalsFor returns the decimals that show x exactly, or to four digits with at least three decimals, but at most six.
func decimalsFor(x float64) int {
	if x == math.Trunc(x) || math.IsNaN(x) {
		return 0
	}
	most := min(max(3, 2-int(math.Floor(math.Log10(math.Abs(x))))), 6)
	_, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return min(len(fraction), most)
}

// Cell returns a value as a table shows it.
func Cell(v any, decimals int) string {
	x, isFloat := v.(float64)
	switch {
	case isNull(v):
		return "-"
	case isFloat && x != 0 && (math.Abs(x) < 1e-6 || math.Abs(x) >= 1e15):
		return strconv.FormatFloat(x, 'g', 3, 64)
	case isFloat:
		return strconv.FormatFloat(x, 'f', decimals, 64)
	}
	return Printable(string(appendPlain(nil, v)))
}

// Printable replaces the characters by which a user's text could steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && unicode.IsControl(r) {
			return '\uFFFD'
		}
		return r
	}, text)
}

// Cells returns rows as a table shows them, with the same decimals down each column.
func Cells(rows [][]any) [][]string {
	cells := make([][]string, len(rows))
	for c := 0; len(rows) > 0 && c < len(rows[0]); c++ {
		decimals := 0
		for _, row := range rows {
			if x, ok := row[c].(float64); ok {
				decimals = max(decimals, decimalsFor(x))
			}
		}
		for r, row := range rows {
			cells[r] = append(cells[r], Cell(row[c], decimals))
		}
	}
	return cells
}
