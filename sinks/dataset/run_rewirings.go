package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// PlayAll is Play for the rows of the table rewirings too; use one or the other for a run. Each call of visit gets a stretch of
// the run with all its changes of both kinds, and either batch may be empty. A rewiring comes just before the event with its seq.
func (r *Run) PlayAll(t float64, visit func(events, rewirings *tables.Batch) error) error {
	if visit == nil {
		visit = func(_, _ *tables.Batch) error { return nil }
	}
	r.rewirings.seekRun(r.Number)
	err := r.Play(t, func(events *tables.Batch) error {
		for seqs := table.EventsOf(events).Seq; len(seqs) > 0; {
			rewirings, all, err := r.nextRewirings(seqs[len(seqs)-1], t)
			if err != nil {
				return err
			}
			known := len(seqs) // the events that no rewiring of the next batch can precede
			if !all {
				known, _ = slices.BinarySearch(seqs, table.RewiringsOf(rewirings).Seq[rewirings.Len()-1])
			}
			if err := visit(events.Slice(0, known), rewirings); err != nil {
				return err
			}
			events, seqs = events.Slice(known, events.Len()), seqs[known:]
		}
		return nil
	})
	for all := false; err == nil && !all; {
		var rewirings *tables.Batch
		rewirings, all, err = r.nextRewirings(math.MaxInt64, t)
		if err == nil && rewirings.Len() > 0 {
			err = visit(table.New(r.events.Schema), rewirings)
		}
	}
	return err
}

// nextRewirings passes those that come before the event with a seq, and up to time t. all is false if they end with the cursor's
// batch, so that more may follow.
func (r *Run) nextRewirings(seq int64, t float64) (rewirings *tables.Batch, all bool, err error) {
	c := r.rewirings
	if !c.inRun(r.Number) {
		return c.Slice(0, 0), true, c.err
	}
	ofRun, _ := slices.BinarySearch(c.runs[c.row:], int32(r.Number)+1)
	rows := table.RewiringsOf(c.Slice(c.row, c.row+ofRun))
	due := min(rows.Before(seq), rows.UpTo(t))
	for i, node := range rows.Node[:due] {
		if max(uint(node), uint(rows.Dropped[i]), uint(rows.Added[i])) >= uint(len(r.Opinion)) {
			return nil, true, fmt.Errorf("%s: %w", c.path, errNoSuchNode)
		}
	}
	c.row += due
	return c.Slice(c.row-due, c.row), c.row < c.Len(), nil
}
