package tables

import (
	"context"
	"math"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/table"
)

// recorder turns runs into rows. The engine appends straight to the columns that are written.
type recorder struct {
	events, initial, runs, interventions *Batch

	out         Output
	sim         *engine.Simulator
	run         int32
	seq         int64
	conversions int
	finished    int
	flushed     time.Time
}

var recorders = table.NewSpares[recorder]()

// newRecorder takes a spare one, whose columns have grown already, where that has the format's tables.
func newRecorder(f *format.Format, model engine.Model, out Output) *recorder {
	r := recorders.Get()
	if r.events == nil || r.events.Schema != f.Table(table.Events) {
		r.events = table.New(f.Table(table.Events))
		r.initial = table.New(f.Table(table.Initial))
		r.runs = table.New(f.Table(table.Runs))
		r.interventions = table.New(f.Table(table.Interventions))
	}
	r.out = out
	r.sim = engine.NewSimulator(model)
	r.finished = 0
	r.flushed = time.Now()
	return r
}

// release offers a recorder that holds no rows for reuse.
func (r *recorder) release() {
	r.out = Output{}
	r.sim = nil
	recorders.Put(r)
}

func simulate(ctx context.Context, f *format.Format, s *config.Scenario, task config.Task, out Output) error {
	model, err := s.Model()
	if err != nil {
		return err
	}
	r := newRecorder(f, model, out)
	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		if err := r.record(ctx, s, run); err != nil {
			return err
		}
	}
	if err := r.flushAll(ctx); err != nil {
		return err
	}
	r.release()
	return nil
}

func (r *recorder) record(ctx context.Context, s *config.Scenario, run int) error {
	r.run = int32(run)
	r.seq = 0
	r.conversions = 0
	r.sim.Start(s.Seed, s.Name, run)
	n1Start := r.sim.N1()
	if err := r.writeInitial(ctx); err != nil {
		return err
	}

	play := r.play
	if run == 0 && r.out.Pace > 0 {
		play = r.playPaced
	}
	if err := play(ctx); err != nil {
		return err
	}
	if err := r.sim.Err(); err != nil {
		return &RunError{Scenario: s.Name, Run: run, Err: err}
	}

	runs := table.RunsOf(r.runs)
	runs.Run = append(runs.Run, r.run)
	runs.N1Start = append(runs.N1Start, int32(n1Start))
	runs.N1End = append(runs.N1End, int32(r.sim.N1()))
	runs.Events = append(runs.Events, r.seq)
	runs.ConsensusTime = append(runs.ConsensusTime, r.sim.ConsensusTime())
	runs.Store(r.runs)
	r.finished++
	return nil
}

func (r *recorder) writeInitial(ctx context.Context) error {
	opinions, stubbornness := r.sim.Nodes()
	for from := 0; from < len(opinions); from += batchRows {
		n := min(batchRows, len(opinions)-from)
		initial := table.InitialOf(r.initial)
		fill(&initial.Run, n, r.run)
		addedNodes := table.Extend(&initial.Node, n)
		addedOpinions := table.Extend(&initial.Opinion, n)
		for i := range addedNodes {
			addedNodes[i] = int32(from + i)
			addedOpinions[i] = int32(opinions[from+i])
		}
		initial.Stubbornness = append(initial.Stubbornness, stubbornness[from:from+n]...)
		initial.Store(r.initial)

		if err := r.flush(ctx, batchRows); err != nil {
			return err
		}
	}
	return nil
}

// advance simulates until a batch is full, the time limit is passed or a while has gone by.
func (r *recorder) advance(limit float64) (more bool) {
	const stepsAtOnce = 256
	rows := table.EventsOf(r.events)
	events := engine.Events{T: rows.T, Node: rows.Node, Source: rows.Source, Previous: rows.Previous, Opinion: rows.Opinion, N1: rows.N1}
	more = true
	for i := 0; more && i < stepsAtOnce && (i == 0 || len(events.T) < batchRows) && r.sim.Time() <= limit; i++ {
		more = r.sim.Advance(&events)
	}

	added := len(events.T) - len(rows.T)
	rows = table.EventRows{
		Run: rows.Run, Seq: rows.Seq,
		T: events.T, Node: events.Node, Source: events.Source, Previous: events.Previous, Opinion: events.Opinion, N1: events.N1,
	}
	fill(&rows.Run, added, r.run)
	seqs, first := table.Extend(&rows.Seq, added), r.seq
	for i := range seqs {
		seqs[i] = first + int64(i)
	}
	r.seq += int64(added)
	rows.Store(r.events)

	for _, made := range r.sim.Conversions()[r.conversions:] {
		r.addConversion(made)
	}
	return more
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
}

func (r *recorder) play(ctx context.Context) (err error) {
	for more := true; more && err == nil; {
		more = r.advance(math.Inf(1))
		if r.out.MaxAge != nil && time.Since(r.flushed) > r.out.MaxAge() {
			err = r.flushAll(ctx)
		} else {
			err = r.flush(ctx, batchRows)
		}
	}
	return err
}

// flush writes each table that has at least so many rows waiting.
func (r *recorder) flush(ctx context.Context, least int) error {
	for _, b := range [...]*Batch{r.initial, r.interventions, r.events, r.runs} {
		if b.Len() >= least {
			if err := flush(ctx, b, b.Len(), r.out); err != nil {
				return err
			}
		}
	}
	return context.Cause(ctx)
}

// flushAll writes every row that is waiting, and reports the progress.
func (r *recorder) flushAll(ctx context.Context) error {
	if err := r.flush(ctx, 1); err != nil {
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
