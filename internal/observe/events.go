package observe

import (
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/table"
)

// EventsOf views a batch of the table events as the engine's columns.
func EventsOf(b *table.Batch) *engine.Events {
	rows := table.EventsOf(b)
	return &engine.Events{T: rows.T, Node: rows.Node, Source: rows.Source, Previous: rows.Previous, Opinion: rows.Opinion, N1: rows.N1}
}

// StoreEvents puts such columns back, after the engine has appended events of a run to them. The first of those gets seq.
func StoreEvents(e *engine.Events, b *table.Batch, run int32, seq int64) {
	rows := table.EventsOf(b)
	added := len(e.T) - len(rows.T)
	rows = table.EventRows{
		Run: rows.Run, Seq: rows.Seq,
		T: e.T, Node: e.Node, Source: e.Source, Previous: e.Previous, Opinion: e.Opinion, N1: e.N1,
	}
	table.Repeat(&rows.Run, added, run)
	seqs := table.Extend(&rows.Seq, added)
	for i := range seqs {
		seqs[i] = seq + int64(i)
	}
	rows.Store(b)
}

// From returns the events from a position on.
func From(e *engine.Events, first int) *engine.Events {
	return &engine.Events{
		T: e.T[first:], Node: e.Node[first:], Source: e.Source[first:],
		Previous: e.Previous[first:], Opinion: e.Opinion[first:], N1: e.N1[first:],
	}
}
