package readers

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// MatrixMarket reads the entry in row i and column j as the line "i j".
func MatrixMarket(b *collect.Builder, in *bufio.Reader) error {
	b.Summary.Format = record.MarketFormat
	var banner string
	r := &files.Rows{Lines: files.Lines{In: in}, Separator: ' '}
	r.OnComment = func(line []byte) { banner = cmp.Or(banner, strings.ToLower(string(line))) }
	if !r.Scan() {
		return cmp.Or(r.Err, errors.New("the line with the matrix's size is missing; download the file again"))
	}
	says := func(word string) bool { return strings.Contains(banner, word) }
	dense, valued := says("array"), !says("pattern")
	b.DefaultWay = record.OneWay
	if says("symmetric") {
		b.DefaultWay = record.BothWays
	}
	m := collect.Numbered{Builder: b}
	switch err := m.Declare(r.Fields[0]); {
	case says("complex") || says("skew"):
		return files.AtLine(1, errors.New("a complex or skew-symmetric matrix has no weights that are all positive; save its pattern"))
	case err != nil:
		return files.AtLine(r.Number, err)
	case len(r.Fields) < 2 || !bytes.Equal(r.Fields[0], r.Fields[1]) || dense != (len(r.Fields) == 2):
		return files.AtLine(r.Number, errors.New("expected the size of a square matrix, as in \"62 62 159\"; "+
			"a network's matrix has a row and a column for each node"))
	}
	expected, _ := strconv.Atoi(string(r.Fields[len(r.Fields)-1]))
	if dense {
		expected = m.Count * m.Count
		if b.DefaultWay == record.BothWays {
			expected = m.Count * (m.Count + 1) / 2
		}
	}
	weighted, entries := valued && b.IsWeight("weight"), 0
	for row, col := 1, 1; r.Scan(); entries++ {
		fields := r.Fields
		if dense { // column by column, and from the diagonal down if symmetric
			fields = [][]byte{[]byte(strconv.Itoa(row)), []byte(strconv.Itoa(col)), fields[0]}
			row++
			if row > m.Count {
				row, col = 1, col+1
				if b.DefaultWay == record.BothWays {
					row = col
				}
			}
			if value, err := collect.ParseWeight(fields[2]); err == nil && value == 0 {
				continue
			}
		}
		if len(fields) < 2 || (weighted && len(fields) < 3) {
			return files.AtLine(r.Number, errors.New("an entry needs a row, a column and, unless the banner says pattern, a value; complete the line"))
		}
		var weight []byte
		if weighted {
			weight = fields[2]
		}
		if err := m.AddEdge(fields[0], fields[1], weight, record.Undeclared); err != nil {
			return files.AtLine(r.Number, err)
		}
	}
	if r.Err == nil && entries != expected {
		return fmt.Errorf("the file declares %d entries and holds %d; download it again, or correct its size line", expected, entries)
	}
	if r.Err != nil {
		return r.Err
	}
	return m.Finish()
}
