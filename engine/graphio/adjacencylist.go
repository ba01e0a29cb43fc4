package graphio

import (
	"bytes"
	"errors"
	"fmt"
)

// readAdjacencyList reads rows that hold a node and its neighbours. SIF has the kind of tie between the two.
func (b *builder) readAdjacencyList(t *table) error {
	isSIF, firstTarget := b.reading.Format == sifFormat, 2
	if isSIF {
		firstTarget = 3
	}
	missing := newGaps(t.Missing)
	err := t.data(func(fields [][]byte) error {
		if t.Punctuated {
			fields[0] = bytes.TrimSuffix(fields[0], []byte(":"))
		}
		if isSIF && filled(fields) == 2 {
			return errors.New("a line of SIF has a node alone, or a node, the kind of tie and its targets; complete it")
		}
		if err := b.nodes(fields[0]); err != nil {
			return err
		}
		for _, to := range fields[min(firstTarget-1, len(fields)):] {
			if t.Punctuated {
				to = bytes.Trim(to, ",[]")
			}
			if len(to) == 0 || missing.is(to) {
				continue
			}
			if err := b.edge(fields[0], to, nil, undeclared); err != nil {
				return err
			}
		}
		return nil
	})
	t.Missing = missing.report(b)
	b.summary.Columns = fmt.Sprintf("source is column 1, targets are from column %d on", firstTarget)
	return err
}
