package graphio

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// readMatrixMarket reads the entry in row i and column j as the line "i j".
func (b *builder) readMatrixMarket(in *bufio.Reader) error {
	b.summary.Format = marketFormat
	var banner string
	r := &rows{lines: lines{in: in}, separator: ' '}
	r.onComment = func(line []byte) { banner = cmp.Or(banner, strings.ToLower(string(line))) }
	if !r.scan() {
		return cmp.Or(r.err, errors.New("the line with the matrix's size is missing; download the file again"))
	}
	says := func(word string) bool { return strings.Contains(banner, word) }
	dense, valued := says("array"), !says("pattern")
	b.declared = oneWay
	if says("symmetric") {
		b.declared = bothWays
	}
	m := numbered{builder: b}
	switch err := m.declare(r.fields[0]); {
	case says("complex") || says("skew"):
		return atLine(1, errors.New("a complex or skew-symmetric matrix has no weights that are all positive; save its pattern"))
	case err != nil:
		return atLine(r.number, err)
	case len(r.fields) < 2 || !bytes.Equal(r.fields[0], r.fields[1]) || dense != (len(r.fields) == 2):
		return atLine(r.number, errors.New("expected the size of a square matrix, as in \"62 62 159\"; "+
			"a network's matrix has a row and a column for each node"))
	}
	expected, _ := strconv.Atoi(string(r.fields[len(r.fields)-1]))
	if dense {
		expected = m.count * m.count
		if b.declared == bothWays {
			expected = m.count * (m.count + 1) / 2
		}
	}
	weighted, entries := valued && b.isWeight("weight"), 0
	for row, col := 1, 1; r.scan(); entries++ {
		fields := r.fields
		if dense { // column by column, and from the diagonal down if symmetric
			fields = [][]byte{[]byte(strconv.Itoa(row)), []byte(strconv.Itoa(col)), fields[0]}
			row++
			if row > m.count {
				row, col = 1, col+1
				if b.declared == bothWays {
					row = col
				}
			}
			if value, err := parseWeight(fields[2]); err == nil && value == 0 {
				continue
			}
		}
		if len(fields) < 2 || (weighted && len(fields) < 3) {
			return atLine(r.number, errors.New("an entry needs a row, a column and, unless the banner says pattern, a value; complete the line"))
		}
		var weight []byte
		if weighted {
			weight = fields[2]
		}
		if err := m.edge(fields[0], fields[1], weight, undeclared); err != nil {
			return atLine(r.number, err)
		}
	}
	if r.err == nil && entries != expected {
		return fmt.Errorf("the file declares %d entries and holds %d; download it again, or correct its size line", expected, entries)
	}
	if r.err != nil {
		return r.err
	}
	return m.finish()
}
