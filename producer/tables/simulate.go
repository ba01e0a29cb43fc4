package tables

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
)

// recorder turns runs into rows. The engine appends straight to the columns that are written.
type recorder struct {
	buffers

	out       Output
	scenario  *config.Scenario
	observer  *observe.Recorder // nil without the key record
	rewirings *Batch            // nil for a network that stays as it is
	batches   []*Batch          // all that it writes
	graph     *graph.Graph
	sim       *engine.Simulator
	finished  int
	flushed   time.Time

	run         int32
	kept        bool // the run keeps its events
	seq         int64
	lastChange  float64
	conversions int
	twins       []int32
}

// buffers is the memory that outlives a task.
type buffers struct {
	events, initial, runs, interventions *Batch

	passing engine.Events // of a run that does not keep them
}

var spareBuffers = table.NewSpares[buffers]()

// newRecorder takes spare buffers, whose columns have grown already, where those have the format's tables.
func newRecorder(ctx context.Context, f *format.Format, s *config.Scenario, out Output) *recorder {
	r := &recorder{buffers: *spareBuffers.Get(), out: out, scenario: s, flushed: time.Now()}
	if r.events == nil || r.events.Schema != f.Table(table.Events) {
		r.events = table.New(f.Table(table.Events))
		r.initial = table.New(f.Table(table.Initial))
		r.runs = table.New(f.Table(table.Runs))
		r.interventions = table.New(f.Table(table.Interventions))
	}
	r.batches = []*Batch{r.initial, r.interventions, r.events, r.runs}
	if s.About.Rewires {
		r.rewirings = table.New(f.Table(table.Rewirings))
		r.batches = slices.Insert(r.batches, len(r.batches)-1, r.rewirings)
	}
	if s.About.Record != nil {
		r.observer = observe.NewRecorder(f, s, func() error { return flushEach(ctx, batchRows, out, r.observer.Batches()...) })
		r.batches = append(r.observer.Batches(), r.batches...)
	}
	return r
}

func simulate(ctx context.Context, f *format.Format, s *config.Scenario, task config.Task, out Output) error {
	r := newRecorder(ctx, f, s, out)
	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		if err := r.start(ctx, run); err != nil {
			return err
		}
		if err := r.record(ctx); err != nil {
			return err
		}
	}
	if err := r.flushAll(ctx); err != nil {
		return err
	}
	spareBuffers.Put(new(r.buffers)) // which now hold no rows
	return nil
}

func (r *recorder) start(ctx context.Context, run int) error {
	s := r.scenario
	if r.sim == nil || s.Network.Redrawn {
		model, err := s.ModelOf(run)
		if problem.Is(err) { // the spec does not fit this run's own graph
			return &RunError{Scenario: s.Name, Run: run, Err: err}
		}
		if err != nil {
			return err
		}
		r.graph, r.sim = model.Graph, engine.NewSimulator(model)
	}
	r.run, r.kept = int32(run), s.About.Keeps(run)
	r.seq, r.lastChange = 0, math.NaN()
	r.conversions, r.twins = 0, r.twins[:0]

	r.sim.Start(s.Seed, s.Name, run)
	if err := r.runError(); err != nil {
		return err
	}
	if opinions, _ := r.sim.Nodes(); r.observer != nil {
		r.observer.Start(run, r.graph, opinions, r.sim.N1())
	}
	if !r.kept {
		return nil
	}
	return r.writeInitial(ctx)
}

func (r *recorder) runError() error {
	if err := r.sim.Err(); err != nil {
		return &RunError{Scenario: r.scenario.Name, Run: int(r.run), Err: err}
	}
	return nil
}

func (r *recorder) record(ctx context.Context) error {
	n1Start, play := r.sim.N1(), r.play
	if r.run == 0 && r.out.Pace > 0 {
		play = r.playPaced
	}
	if err := play(ctx); err != nil {
		return err
	}
	if r.observer != nil {
		if err := r.observer.End(); err != nil {
			return err
		}
	}

	draw := int32(0)
	if r.scenario.Network.Redrawn {
		draw = r.run
	}
	runs := table.RunsOf(r.runs)
	runs.Run = append(runs.Run, r.run)
	runs.N1Start = append(runs.N1Start, int32(n1Start))
	runs.N1End = append(runs.N1End, int32(r.sim.N1()))
	runs.Events = append(runs.Events, r.seq)
	runs.ConsensusTime = append(runs.ConsensusTime, r.sim.ConsensusTime())
	runs.Draw = append(runs.Draw, draw)
	runs.ConsensusOpinion = append(runs.ConsensusOpinion, int32(r.sim.ConsensusOpinion()))
	runs.LastChange = append(runs.LastChange, r.lastChange)
	runs.Store(r.runs)
	r.finished++
	return nil
}

func (r *recorder) writeInitial(ctx context.Context) error {
	opinions, stubbornness := r.sim.Nodes()
	for from := 0; from < len(opinions); from += batchRows {
		n := min(batchRows, len(opinions)-from)
		initial := table.InitialOf(r.initial)
		table.Repeat(&initial.Run, n, r.run)
		addedNodes := table.Extend(&initial.Node, n)
		addedOpinions := table.Extend(&initial.Opinion, n)
		for i := range addedNodes {
			addedNodes[i] = int32(from + i)
			addedOpinions[i] = int32(opinions[from+i])
		}
		initial.Stubbornness = append(initial.Stubbornness, stubbornness[from:from+n]...)
		initial.Store(r.initial)

		if err := flushEach(ctx, batchRows, r.out, r.initial); err != nil {
			return err
		}
	}
	return nil
}

// advance simulates until a batch is full, the time limit is passed or a while has gone by.
func (r *recorder) advance(limit float64) (more bool, err error) {
	const stepsAtOnce, passingRows = 256, 1 << 12 // so few that they stay in the processor's cache
	events, full := &r.passing, passingRows
	events.Reset()
	if r.kept {
		events, full = observe.EventsOf(r.events), batchRows
	}
	first := len(events.T)
	if r.rewirings != nil {
		full = first // so it takes one step, as the next overwrites that one's rewirings
	}
	more = true
	for i := 0; more && i < stepsAtOnce && (i == 0 || len(events.T) < full) && r.sim.Time() <= limit; i++ {
		more = r.sim.Advance(events)
	}
	if err := r.runError(); err != nil {
		return false, err
	}

	added := len(events.T) - first
	if r.kept {
		observe.StoreEvents(events, r.events, r.run, r.seq)
	} else if r.out.Passed != nil {
		r.out.Passed(added)
	}
	r.seq += int64(added)
	for _, made := range r.sim.Conversions()[r.conversions:] {
		r.addConversion(made)
	}
	changes := observe.Changes{Events: observe.Between(events, first, len(events.T)), Rewirings: r.sim.Rewirings(), Twins: r.twins}
	if last := changes.Last(); !math.IsNaN(last) {
		r.lastChange = last
	}
	if r.kept {
		observe.AppendRewirings(r.rewirings, r.run, changes.Rewirings)
	}
	if r.observer != nil {
		err = r.observer.Play(changes)
	}
	return more, err
}

func (r *recorder) addConversion(c engine.Conversion) {
	rows := table.InterventionsOf(r.interventions)
	rows.Run = append(rows.Run, r.run)
	rows.T = append(rows.T, c.T)
	rows.Node = append(rows.Node, c.Node)
	rows.Opinion = append(rows.Opinion, c.Opinion)
	rows.Cause = append(rows.Cause, c.Cause)
	rows.Twin = append(rows.Twin, c.Twin)
	rows.Stubbornness = append(rows.Stubbornness, c.Stubbornness)
	rows.Store(r.interventions)
	r.conversions++
	if c.Cause == engine.Add {
		r.twins = append(r.twins, c.Twin)
	}
}

func (r *recorder) play(ctx context.Context) error {
	for {
		more, err := r.advance(math.Inf(1))
		if err != nil {
			return err
		}
		if r.out.MaxAge != nil && time.Since(r.flushed) > r.out.MaxAge() {
			err = r.flushAll(ctx)
		} else {
			err = flushEach(ctx, batchRows, r.out, r.batches...)
		}
		if err != nil || !more {
			return err
		}
	}
}

// flushAll writes every row that is waiting, and reports the progress.
func (r *recorder) flushAll(ctx context.Context) error {
	if r.observer != nil {
		if err := r.observer.Flush(); err != nil {
			return err
		}
	}
	if err := flushEach(ctx, 1, r.out, r.batches...); err != nil {
		return err
	}
	r.flushed = time.Now()
	if r.out.Progress != nil {
		r.out.Progress(r.finished, 0)
	}
	if r.out.Reached != nil {
		r.out.Reached(int(r.run), r.sim.Time())
	}
	return nil
}
