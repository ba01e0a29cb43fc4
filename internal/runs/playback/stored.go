package playback

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/cursor"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// TaskRows holds a cursor on each table that has a part of the history of a task's runs.
type TaskRows struct {
	Events        *cursor.Typed[table.EventRows]
	Initial       *cursor.Typed[table.InitialRows]
	Runs          *cursor.Typed[table.RunRows]
	Interventions *cursor.Typed[table.InterventionRows]
	Rewirings     *cursor.Typed[table.RewiringRows]
	Moves         *cursor.Typed[table.MoveRows]
	Positions     *cursor.Typed[table.PositionRows]
}

// OpenTask returns the cursors before the task's first run. Close them after use.
func OpenTask(open cursor.Tables) TaskRows {
	return TaskRows{
		Events:        cursor.WithView(open(table.Events), table.EventsOf),
		Initial:       cursor.WithView(open(table.Initial), table.InitialOf),
		Runs:          cursor.WithView(open(table.Runs), table.RunsOf),
		Interventions: cursor.WithView(open(table.Interventions), table.InterventionsOf),
		Rewirings:     cursor.WithView(open(table.Rewirings), table.RewiringsOf),
		Moves:         cursor.WithView(open(table.Moves), table.MovesOf),
		Positions:     cursor.WithView(open(table.Positions), table.PositionsOf),
	}
}

// All lists the cursors.
func (t TaskRows) All() []*cursor.Cursor {
	return []*cursor.Cursor{
		t.Events.Cursor, t.Initial.Cursor, t.Runs.Cursor, t.Interventions.Cursor, t.Rewirings.Cursor, t.Moves.Cursor, t.Positions.Cursor,
	}
}

// Close returns the first error that any of the cursors has met.
func (t TaskRows) Close() error { return cursor.Close(t.All()...) }

// Conversions reads a run's rows of the table interventions.
func (t TaskRows) Conversions(run int) (conversions []engine.Conversion) {
	made := t.Interventions
	for made.SeekRun(run); made.InRun(run); made.Row++ {
		conversions = append(conversions, ConversionAt(&made.Rows, made.Row))
	}
	return conversions
}

// Breach is a rule that the rows of a file break.
type Breach struct{ Path, Rule string }

// Breaks returns the breach of a rule in the file at which a cursor stands.
func Breaks(c *cursor.Cursor, rule string, args ...any) error {
	return &Breach{Path: c.Path, Rule: fmt.Sprintf(rule, args...)}
}

func (b *Breach) Error() string {
	return fmt.Sprintf("%s: %s; check the dataset with `zealot verify`", b.Path, b.Rule)
}

// Stored is the Source that reads a run from its task's tables. It fails with a Breach if the rows have no one order.
type Stored struct {
	rows        TaskRows
	run         int
	conversions []engine.Conversion // that are still to come
	seq         int64               // the events so far
	ended       bool
}

// NewStored takes cursors of which that on the events, or the moves, stands at the run's first, and the run's conversions.
func NewStored(rows TaskRows, run int, conversions []engine.Conversion) *Stored {
	return &Stored{rows: rows, run: run, conversions: conversions}
}

// Next implements Source. It copies no row, and reads a row group of each table at a time.
func (s *Stored) Next(float64) (Changes, error) {
	c, err := s.nextRows()
	if err == nil && c.Len() == 0 {
		c, err = s.nextMoves()
	}
	if err != nil {
		return Changes{}, err
	}
	s.ended = c.Len() == 0

	last := c.Last()
	due := sort.Search(len(s.conversions), func(i int) bool { return !s.ended && s.conversions[i].T > last })
	c.Conversions, s.conversions = s.conversions[:due], s.conversions[due:]
	return c, nil
}

// nextRows takes the rest of the run from the row group that ends first, and what comes before that end from the other.
func (s *Stored) nextRows() (Changes, error) {
	e, r := s.rows.Events, s.rows.Rewirings
	r.SeekRun(s.run)
	events, rewirings := e.RestOfRun(s.run), r.RestOfRun(s.run)
	if err := errors.Join(e.Err(), r.Err()); err != nil {
		return Changes{}, err
	}

	c := Changes{Seq: s.seq}
	if rewirings > 0 {
		seqs := r.Rows.Seq[r.Row:][:rewirings]
		if err := s.checkRewirings(seqs, events); err != nil {
			return Changes{}, err
		}
		if last, end := seqs[rewirings-1], s.seq+int64(events); last < end || events == 0 {
			events = int(last - s.seq)
		} else {
			rewirings, _ = slices.BinarySearch(seqs, end)
		}
		c.Rewirings = sliceRewirings(new(rewiringsIn(r.Rows)), r.Row, r.Row+rewirings)
	}
	if events > 0 {
		if err := s.checkSeqs(e.Cursor, e.Rows.Seq[e.Row:][:events]); err != nil {
			return Changes{}, err
		}
		c.Events = sliceEvents(new(EventsIn(e.Rows)), e.Row, e.Row+events)
	}

	e.Row += events
	r.Row += rewirings
	s.seq += int64(events)
	return c, nil
}

func (s *Stored) checkSeqs(c *cursor.Cursor, seqs []int64) error {
	for i, seq := range seqs {
		if want := s.seq + int64(i); seq != want {
			return Breaks(c, "seq %d stands where %d should", seq, want)
		}
	}
	return nil
}

// checkRewirings takes the number of events that are at hand. If there is none, the run has no more.
func (s *Stored) checkRewirings(seqs []int64, events int) error {
	least := s.seq
	for _, seq := range seqs {
		if seq < least || (events == 0 && seq > s.seq) {
			return Breaks(s.rows.Rewirings.Cursor, "seq %d is out of order, or past the run's events", seq)
		}
		least = seq
	}
	return nil
}

// Ended implements Source.
func (s *Stored) Ended() bool { return s.ended }

// playStored reads a kept run's start and its conversions, and returns its player.
func playStored(rows TaskRows, run, nodes int) (*Player, *Stored, error) {
	start := &Run{Number: run, N1: int(rows.Runs.Rows.N1Start[rows.Runs.Row])}
	initial := rows.Initial
	for initial.SeekRun(run); initial.InRun(run); initial.Row++ {
		start.Opinion = append(start.Opinion, int8(initial.Rows.Opinion[initial.Row]))
		start.Stubbornness = append(start.Stubbornness, initial.Rows.Stubbornness[initial.Row])
	}

	conversions := rows.Conversions(run)
	if err := errors.Join(initial.Err(), rows.Interventions.Err()); err != nil {
		return nil, nil, err
	}

	source := NewStored(rows, run, conversions)
	return newPlayer(start, nodes, source), source, nil
}
