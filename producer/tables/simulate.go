package tables

import (
	"cmp"
	"context"
	"math"
	"sort"
	"time"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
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

func simulate(ctx context.Context, s *config.Scenario, task config.Task, out Output) error {
	model, err := s.Model()
	if err != nil {
		return err
	}
	r := recorders.Get()
	if r.events == nil {
		r.events, r.initial, r.runs, r.interventions = table.New(table.Events), table.New(table.Initial), table.New(table.Runs), table.New(table.Interventions)
	}
	r.out, r.sim, r.finished, r.flushed = out, engine.NewSimulator(model), 0, time.Now()
	for run := task.FirstRun; run < task.FirstRun+task.Runs; run++ {
		r.sim.Start(s.Seed, s.Name, run)
		r.run, r.seq, r.conversions = int32(run), 0, 0
		start, play := r.sim.N1(), r.play
		if run == 0 && out.Pace > 0 {
			play = r.playPaced
		}
		if err := r.writeInitial(ctx); err != nil {
			return err
		}
		if err := play(ctx); err != nil {
			return err
		}
		table.AddRow(r.runs, run, start, r.sim.N1(), int(r.seq), r.sim.ConsensusTime())
		r.finished++
	}
	if err := r.flush(ctx, 1); err != nil {
		return err
	}
	r.out, r.sim = Output{}, nil
	recorders.Put(r)
	return nil
}

func (r *recorder) writeInitial(ctx context.Context) error {
	opinions, stubbornness := r.sim.Nodes()
	for from := 0; from < len(opinions); from += batchRows {
		c, n := r.initial.Columns, min(batchRows, len(opinions)-from)
		fill(&c[0].I32, n, r.run)
		nodes, held := table.Extend(&c[1].I32, n), table.Extend(&c[2].I32, n)
		for i := range nodes {
			nodes[i], held[i] = int32(from+i), int32(opinions[from+i])
		}
		c[3].F64 = append(c[3].F64, stubbornness[from:from+n]...)
		if err := r.flush(ctx, batchRows); err != nil {
			return err
		}
	}
	return nil
}

// advance simulates until a batch is full, the time limit is passed or a while has gone by.
func (r *recorder) advance(limit float64) (more bool) {
	const blocksAtOnce = 256
	c := r.events.Columns
	events := engine.Events{T: c[2].F64, Node: c[3].I32, Source: c[4].I32, Previous: c[5].I32, Opinion: c[6].I32, N1: c[7].I32}
	more = true
	for i := 0; more && i < blocksAtOnce && (i == 0 || len(events.T) < batchRows) && r.sim.Time() <= limit; i++ {
		more = r.sim.Advance(&events)
	}
	added := len(events.T) - len(c[2].F64)
	c[2].F64, c[3].I32, c[4].I32, c[5].I32, c[6].I32, c[7].I32 = events.T, events.Node, events.Source, events.Previous, events.Opinion, events.N1
	fill(&c[0].I32, added, r.run)
	seqs, first := table.Extend(&c[1].I64, added), r.seq
	for i := range seqs {
		seqs[i] = first + int64(i)
	}
	r.seq += int64(added)
	for _, made := range r.sim.Conversions()[r.conversions:] {
		table.AddRow(r.interventions, int(r.run), made.T, int(made.Node), int(made.Opinion), made.Cause, int(made.Twin))
		r.conversions++
	}
	return more
}

func (r *recorder) play(ctx context.Context) error {
	for more := true; more; {
		more = r.advance(math.Inf(1))
		least := batchRows
		if r.out.MaxAge != nil && time.Since(r.flushed) > r.out.MaxAge() {
			least = 1
		}
		if err := r.flush(ctx, least); err != nil {
			return err
		}
	}
	return nil
}

// playPaced simulates as ever, and holds each event back until the wall clock reaches it.
func (r *recorder) playPaced(ctx context.Context) error {
	for start, more := time.Now(), true; ; {
		clock := time.Since(start).Seconds() * r.out.Pace
		for more && r.sim.Time() <= clock && r.events.Len() < batchRows {
			more = r.advance(clock)
		}
		times := r.events.Columns[2].F64
		due := sort.Search(len(times), func(i int) bool { return times[i] > clock })
		err := cmp.Or(flush(ctx, r.initial, r.initial.Len(), r.out), flush(ctx, r.interventions, r.interventions.Len(), r.out), flush(ctx, r.events, due, r.out))
		if r.out.Progress != nil {
			r.out.Progress(0, min(clock, r.sim.Time()))
		}
		if err != nil || (!more && r.sim.Time() <= clock) {
			return err
		}
		if r.sim.Time() > clock {
			wait := 100 * time.Millisecond
			if r.out.MaxAge != nil {
				wait = r.out.MaxAge()
			}
			select {
			case <-ctx.Done():
			case <-time.After(wait):
			}
		}
	}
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
	if least == 1 {
		if r.flushed = time.Now(); r.out.Progress != nil {
			r.out.Progress(r.finished, 0)
		}
		return context.Cause(ctx)
	}
	return nil
}
