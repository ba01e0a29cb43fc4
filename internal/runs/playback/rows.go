package playback

import (
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// EventsIn views rows of the table events as the engine's columns.
func EventsIn(rows table.EventRows) engine.Events {
	return engine.Events{T: rows.T, Node: rows.Node, Source: rows.Source, Previous: rows.Previous, Opinion: rows.Opinion, N1: rows.N1}
}

func rewiringsIn(rows table.RewiringRows) engine.Rewirings {
	return engine.Rewirings{Seq: rows.Seq, T: rows.T, Node: rows.Node, Dropped: rows.Dropped, Added: rows.Added}
}

// StoreEvents makes e the rows of a batch of the table events, without copying them. Those that the batch did not have before
// get the run, and are numbered from seq.
func StoreEvents(b *table.Batch, e *engine.Events, run int, seq int64) {
	before := table.EventsOf(b)
	added := len(e.T) - len(before.Run)
	rows := table.EventRows{
		Run: before.Run, Seq: before.Seq,
		T: e.T, Node: e.Node, Source: e.Source, Previous: e.Previous, Opinion: e.Opinion, N1: e.N1,
	}

	table.Repeat(&rows.Run, added, int32(run))
	seqs := table.Extend(&rows.Seq, added)
	for i := range seqs {
		seqs[i] = seq + int64(i)
	}
	rows.Store(b)
}

// AppendRewirings adds rewirings of a run to a batch of the table rewirings.
func AppendRewirings(b *table.Batch, r *engine.Rewirings, run int) {
	rows := table.RewiringsOf(b)
	table.Repeat(&rows.Run, len(r.T), int32(run))
	rows.Seq = append(rows.Seq, r.Seq...)
	rows.T = append(rows.T, r.T...)
	rows.Node = append(rows.Node, r.Node...)
	rows.Dropped = append(rows.Dropped, r.Dropped...)
	rows.Added = append(rows.Added, r.Added...)
	rows.Store(b)
}

// AppendConversions adds conversions of a run to a batch of the table interventions.
func AppendConversions(b *table.Batch, conversions []engine.Conversion, run int) {
	rows := table.InterventionsOf(b)
	for _, c := range conversions {
		rows.Run = append(rows.Run, int32(run))
		rows.T = append(rows.T, c.T)
		rows.Node = append(rows.Node, c.Node)
		rows.Opinion = append(rows.Opinion, c.Opinion)
		rows.Cause = append(rows.Cause, c.Cause)
		rows.Twin = append(rows.Twin, c.Twin)
		rows.Stubbornness = append(rows.Stubbornness, c.Stubbornness)
	}
	rows.Store(b)
}

// ConversionAt returns a row of the table interventions.
func ConversionAt(rows *table.InterventionRows, row int) engine.Conversion {
	return engine.Conversion{
		T: rows.T[row], Node: rows.Node[row], Opinion: rows.Opinion[row],
		Cause: rows.Cause[row], Twin: rows.Twin[row], Stubbornness: rows.StubbornnessAt(row),
	}
}
