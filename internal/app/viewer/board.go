// Package viewer shows a running or finished experiment, in a terminal or a browser.
package viewer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/producer/stream"
)

// Board holds all that the views show. It aggregates, so their cost does not depend on the rate of events.
type Board struct {
	experiment *config.Experiment
	index      map[string]int

	mutex   sync.Mutex
	stats   []*stats
	reached []float64 // how far each scenario's run 0 has come; -1 before it has begun
	events  int64
	missed  int64
	gapped  map[string]bool // the scenarios of which rows were missed
	samples []sample
	ended   bool
	failure error
}

type sample struct {
	at     time.Time
	events int64
}

// NewBoard returns an empty board.
func NewBoard(e *config.Experiment) *Board {
	b := &Board{experiment: e, index: map[string]int{}, gapped: map[string]bool{}, stats: make([]*stats, len(e.Scenarios))}
	b.reached = slices.Repeat([]float64{-1}, len(e.Scenarios))
	for i, s := range e.Scenarios {
		b.index[s.Name] = i
	}
	return b
}

// Experiment returns what the board is about.
func (b *Board) Experiment() *config.Experiment { return b.experiment }

// Subscribe asks for the tables that a board needs. It comes before the board, so that nothing is missed while the spec
// is read.
func Subscribe(nc *nats.Conn, name string, store stream.Store) (*stream.Reader, error) {
	tables := []string{table.Events, table.Runs, table.Dwell, table.Samples, table.Moves, table.Positions, table.Moments}
	return stream.Subscribe(nc, name, stream.Options{FromStart: true, Store: store, Tables: tables})
}

// Follow fills the board from the start of the experiment until it ends. It fails if the board has not seen all of it.
func (b *Board) Follow(ctx context.Context, nc *nats.Conn, reader *stream.Reader) (err error) {
	defer func() {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.ended, b.failure = true, err
	}()
	hasQueue := true
	if nc != nil {
		_, _, lookup := wire.LookupSoon(ctx, wire.JetStream(nc), wire.Name(b.experiment.Name).TaskStream())
		hasQueue = !errors.Is(lookup, wire.ErrGone)
		if sub, err := nc.Subscribe(wire.Name(b.experiment.Name).Subject("progress"), b.onProgress); err == nil {
			defer func() { _ = sub.Unsubscribe() }()
		}
	}
	for f, err := range reader.Frames(ctx) {
		gap, isGap := errors.AsType[*stream.Gap](err)
		if err != nil && !isGap {
			return err
		}
		b.mutex.Lock()
		if i, known := b.index[f.Scenario]; known {
			b.add(i, f)
		} else if isGap {
			b.addGap(gap)
		}
		b.mutex.Unlock()
	}
	return b.finish(hasQueue)
}

func (b *Board) addGap(gap *stream.Gap) {
	if format.RoleOf(gap.Table) == table.OpinionChanges {
		b.missed += gap.Rows
	}
	i, known := b.index[gap.Scenario]
	if !known {
		return
	}
	used := []string{table.Runs, table.Events}
	if s := b.experiment.Scenarios[i]; s.About.Continuous != nil {
		used = []string{table.Positions}
	} else if s.About.Thins(s.Runs) {
		used = []string{table.Runs, table.Dwell, table.Samples}
	}
	if slices.Contains(used, gap.Table) {
		b.gapped[gap.Scenario] = true
	}
}

// finish takes the end of a finished experiment. A board that has only the broker lacks the runs that were stored before it came.
// The figures of the others would pass for the dataset's, so it drops them.
func (b *Board) finish(hasQueue bool) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if !hasQueue && b.missed == 0 && len(b.gapped) == 0 {
		return nil // a replay, which may be of a few runs
	}

	seen, isWhole := 0, true
	for i, s := range b.experiment.Scenarios {
		if b.stats[i] == nil {
			b.stats[i] = newStats(s)
		}
		seen += b.stats[i].runs()
		b.stats[i].isPartial = b.stats[i].runs() < s.Runs || b.gapped[s.Name]
		isWhole = isWhole && !b.stats[i].isPartial
	}
	if isWhole {
		return nil
	}
	return fmt.Errorf("%s is finished, but %w: %d of %d runs. Where rows are missing it gives no figures; "+
		"watch or query the dataset's folder for those", b.experiment.Name, errPartial, seen, b.experiment.Runs())
}

var errPartial = errors.New("this view came late or fell behind, and has seen only a part of it")

func (b *Board) add(i int, f stream.Frame) {
	if b.stats[i] == nil {
		b.stats[i] = newStats(b.experiment.Scenarios[i])
	}
	b.stats[i].add(f)
	switch about := b.experiment.Scenarios[i].About; f.Schema.Name {
	case table.Events, table.Moves:
		b.events += int64(f.Len())
	case table.Runs: // the events that are not kept come as a count
		runs := table.RunsOf(f.Batch)
		for row, run := range runs.Run {
			if !about.Keeps(int(run)) {
				b.events += runs.Events[row]
			}
		}
	}
	b.reached[i] = max(b.reached[i], reachOfRun0(b.experiment.Scenarios[i], f))
}

// reachOfRun0 returns the time up to which a frame shows that run 0 has come, or -1.
func reachOfRun0(s *config.Scenario, f stream.Frame) float64 {
	rows, _ := slices.BinarySearch(table.RunNumbers(f.Batch), 1)
	switch {
	case rows == 0:
		return -1
	case f.Schema.Name == table.Runs || f.Schema.Name == table.Positions || rows < f.Len():
		return s.Until
	case f.Schema.Name == table.Dwell:
		return -1
	}
	return f.Column("t").F64[rows-1]
}

// live returns how far a scenario's run 0 has come.
func (b *Board) live(scenario int) float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.reached[scenario]
}

// running returns the first scenario that is under way, or -1.
func (b *Board) running() int {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for i, s := range b.stats {
		if !b.ended && s != nil && s.runs() < b.experiment.Scenarios[i].Runs {
			return i
		}
	}
	return -1
}

func (b *Board) onProgress(m *nats.Msg) {
	var p wire.Progress
	if json.Unmarshal(m.Data, &p) != nil || p.Paced == 0 || p.Task < 0 || p.Task >= len(b.experiment.Tasks) {
		return
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	i := b.experiment.Tasks[p.Task].Index
	if i < len(b.stats) && b.stats[i] != nil && !b.stats[i].thinned {
		b.stats[i].reach(p.Task, p.Events, p.Paced)
	}
	if i < len(b.reached) {
		b.reached[i] = max(b.reached[i], p.Paced)
	}
}

// totals is how far the whole experiment has come.
type totals struct {
	Runs    int     `json:"runs"`
	Total   int     `json:"total"`
	Events  int64   `json:"events"`
	Missed  int64   `json:"missed"`
	Rate    float64 `json:"rate"`
	Ended   bool    `json:"ended"`
	Failure string  `json:"failure"`
}

// progress returns the totals, with the rate of the last two seconds.
func (b *Board) progress() totals {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	p := totals{Total: b.experiment.Runs(), Events: b.events, Missed: b.missed, Ended: b.ended}
	for _, s := range b.stats {
		if s != nil {
			p.Runs += s.runs()
		}
	}
	if b.failure != nil {
		p.Failure = b.failure.Error()
	}
	now := sample{time.Now(), b.events}
	for len(b.samples) > 1 && now.at.Sub(b.samples[1].at) > 2*time.Second {
		b.samples = b.samples[1:]
	}
	if len(b.samples) > 0 && !b.ended {
		p.Rate = float64(now.events-b.samples[0].events) / max(now.at.Sub(b.samples[0].at).Seconds(), 1e-3)
	}
	b.samples = append(b.samples, now)
	return p
}

// Summary returns a scenario's figures so far.
func (b *Board) Summary(scenario int) Summary {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.stats[scenario] == nil {
		return newStats(b.experiment.Scenarios[scenario]).summary()
	}
	return b.stats[scenario].summary()
}
