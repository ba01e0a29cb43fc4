// Package stream reads a running experiment. It drops the repeats of retried tasks, fills gaps where it can, and
// reports those that it cannot fill. A reader never slows the experiment. docs/stream.md describes what is on the wire.
package stream

import (
	"context"
	"fmt"
	"iter"

	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/producer/tables"
)

// Event is a row of the table events. Source and Previous are -1 where they are null.
type Event struct {
	Scenario          string
	Run               int
	Seq               int64
	T                 float64
	Node, Source      int
	Previous, Opinion int
	N1                int
}

// Origin identifies the rows that one task gives to one table.
type Origin struct {
	Table    string
	Scenario string
	Task     int
}

// Frame is the next rows of an Origin. They are valid until the next frame is read.
type Frame struct {
	Origin
	*tables.Batch
}

// Event returns a row of a frame of the table events.
func (f Frame) Event(row int) Event {
	events := table.EventsOf(f.Batch)
	return eventAt(f.Scenario, &events, row)
}

func eventAt(scenario string, events *table.EventRows, row int) Event {
	return Event{
		Scenario: scenario,
		Run:      int(events.Run[row]),
		Seq:      events.Seq[row],
		T:        events.T[row],
		Node:     int(events.Node[row]),
		Source:   int(events.Source[row]),
		Previous: int(events.Previous[row]),
		Opinion:  int(events.Opinion[row]),
		N1:       int(events.N1[row]),
	}
}

// Gap is the error for rows that were missed. Reading may go on after it.
type Gap struct {
	Origin       // its Scenario is "" if it is not known where the rows belong
	Rows   int64 // 0 if it is not known how many they are
}

func (g *Gap) Error() string {
	switch {
	case g.Scenario != "":
		return fmt.Sprintf("missed %d rows of %s in scenario %s (task %d)", g.Rows, g.Table, g.Scenario, g.Task)
	case g.Rows > 0:
		return fmt.Sprintf("missed %d rows of %s, of tasks that ended unseen", g.Rows, g.Table)
	}
	return "fell behind, and may have missed the last rows of some tasks"
}

// Store is a second source of the rows: the dataset's folder, which package live provides.
type Store interface {
	// Origins lists the tasks that have stored rows of these tables.
	Origins(tables ...string) ([]Origin, error)
	// Read yields the rows from the given one on, as far as they are stored without a gap.
	Read(o Origin, from int64) iter.Seq2[*tables.Batch, error]
	// Finished reports whether the store has everything.
	Finished() bool
}

// Options say what to read.
type Options struct {
	FromStart bool     // also what was published before now
	Store     Store    // optional
	Tables    []string // for Frames; the default is events
}

// Events yields the experiment's events, each at most once and each run in order, until it ends. After an error that
// is not a *Gap, it yields no more.
func (r *Reader) Events(ctx context.Context) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		for f, err := range r.Frames(ctx) {
			if err != nil && !yield(Event{}, err) {
				return
			}
			if err != nil || f.Schema.Name != table.Events {
				continue
			}
			events := table.EventsOf(f.Batch)
			for row := range events.T {
				if !yield(eventAt(f.Scenario, &events, row), nil) {
					return
				}
			}
		}
	}
}
