package collect

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
)

// decimalMarks finds weights such as 1.200, whose mark may stand for decimals or for thousands. The other weights tell which.
type decimalMarks struct {
	doubtful map[byte]string // the first such weight, by its mark
	decimal  map[byte]string // the first weight whose mark can only stand for decimals
	whole    bool            // some weight has no mark
}

var (
	threeDecimals = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	otherMark     = map[byte]byte{'.': ',', ',': '.'}
)

// WeightIn returns the weight in a table's cell, with a point as its decimal mark.
func (b *Builder) WeightIn(t *files.Table, field []byte) ([]byte, error) {
	if t.IsNew && t.Place == "" { // a sheet and a Parquet file store numbers, and not their spelling
		b.marks.note(field)
	}
	return WithDecimalPoint(field, t.Delimiter())
}

func (m *decimalMarks) note(weight []byte) {
	at := bytes.LastIndexAny(weight, ".,")
	if at < 0 {
		m.whole = true
		return
	}
	if m.decimal == nil {
		m.doubtful, m.decimal = map[byte]string{}, map[byte]string{}
	}
	mark, kind := weight[at], m.decimal
	if len(weight)-at == 4 && threeDecimals.Match(weight) {
		kind = m.doubtful
	}
	if kind[mark] == "" {
		kind[mark] = string(weight)
	}
}

// CheckMarks refuses a weight whose mark is not that of the other weights' decimals, and warns where no weight shows which that is.
func (b *Builder) CheckMarks(t *files.Table) error {
	noun := "weight"
	if b.Contacts != nil {
		noun = "time"
	}
	for _, mark := range []byte(".,") {
		doubtful, other := b.marks.doubtful[mark], b.marks.decimal[otherMark[mark]]
		switch {
		case doubtful == "":
		case other != "":
			return fmt.Errorf("the %s %s may have a mark for thousands, as %s has the other one for its decimals; "+
				"write all %[1]ss with one decimal mark, and with none for thousands", noun, doubtful, other)
		case t.Delimiter() == ',' || t.Delimiter() == ' ': // where thousands have a point, spreadsheets use neither
		case b.marks.decimal[mark] == "" && (b.marks.whole || b.marks.doubtful[otherMark[mark]] != ""):
			b.Doubt("the mark in %ss such as %s is read as that of decimals; if it marks thousands, save the file without it", noun, doubtful)
		}
	}
	return nil
}
