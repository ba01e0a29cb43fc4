package readers

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/collect"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
)

// readAdjacencyList reads rows that hold a node and its neighbours. SIF has the kind of tie between the two.
func readAdjacencyList(b *collect.Builder, t *files.Table) error {
	isSIF, firstTarget := b.Reading.Format == record.SifFormat, 2
	if isSIF {
		firstTarget = 3
	}
	missing := collect.NewGaps(t.Missing)
	err := t.Data(func(fields [][]byte) error {
		if t.Punctuated {
			fields[0] = bytes.TrimSuffix(fields[0], []byte(":"))
		}
		if isSIF && files.Filled(fields) == 2 {
			return errors.New("a line of SIF has a node alone, or a node, the kind of tie and its targets; complete it")
		}
		if err := b.AddNodes(fields[0]); err != nil {
			return err
		}
		for _, to := range fields[min(firstTarget-1, len(fields)):] {
			if t.Punctuated {
				to = bytes.Trim(to, ",[]")
			}
			if len(to) == 0 || missing.Is(to) {
				continue
			}
			if err := b.AddEdge(fields[0], to, nil, record.Undeclared); err != nil {
				return err
			}
		}
		return nil
	})
	t.Missing = missing.Report(b)
	b.Summary.Columns = fmt.Sprintf("source is column 1, targets are from column %d on", firstTarget)
	return err
}
