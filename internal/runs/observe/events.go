package observe

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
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

// Between returns the events from one position to just before another.
func Between(e *engine.Events, from, to int) *engine.Events {
	return &engine.Events{
		T: e.T[from:to], Node: e.Node[from:to], Source: e.Source[from:to],
		Previous: e.Previous[from:to], Opinion: e.Opinion[from:to], N1: e.N1[from:to],
	}
}

// RewiringsOf views a batch of the table rewirings as the engine's columns.
func RewiringsOf(b *table.Batch) *engine.Rewirings {
	rows := table.RewiringsOf(b)
	return &engine.Rewirings{Seq: rows.Seq, T: rows.T, Node: rows.Node, Dropped: rows.Dropped, Added: rows.Added}
}

// AppendRewirings adds some of a run's rewirings to such a batch.
func AppendRewirings(b *table.Batch, run int32, r *engine.Rewirings) {
	if len(r.T) == 0 {
		return
	}
	rows := table.RewiringsOf(b)
	table.Repeat(&rows.Run, len(r.T), run)
	rows.Seq = append(rows.Seq, r.Seq...)
	rows.T = append(rows.T, r.T...)
	rows.Node = append(rows.Node, r.Node...)
	rows.Dropped = append(rows.Dropped, r.Dropped...)
	rows.Added = append(rows.Added, r.Added...)
	rows.Store(b)
}

// Changes is a stretch of a run: all its events and rewirings from one moment to another.
type Changes struct {
	Events    *engine.Events
	Rewirings *engine.Rewirings
	Twins     []int32 // of all the nodes that have been added up to its end
}

// Last returns the time of the last of them, or NaN.
func (c Changes) Last() float64 {
	last := math.NaN()
	for _, times := range [...][]float64{c.Events.T, c.Rewirings.T} {
		if len(times) > 0 && !(last > times[len(times)-1]) {
			last = times[len(times)-1]
		}
	}
	return last
}

// ChangesOf views a stretch of a stored run.
func ChangesOf(events, rewirings *table.Batch, twins []int32) Changes {
	return Changes{Events: EventsOf(events), Rewirings: RewiringsOf(rewirings), Twins: twins}
}
