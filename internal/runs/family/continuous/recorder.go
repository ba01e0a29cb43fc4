package continuous

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Recorder turns runs into rows. The engine appends straight to the columns that are written.
type Recorder struct {
	buffers
	scenario   *config.Scenario
	simulation *playback.MoveSimulation
	grown      func() error
	grid       observe.Grid // has no points without the key record
	gauge      Gauge

	run        int
	point      int // of the next sample
	twins      []int32
	lastChange float64
}

// buffers is the memory that outlives a task.
type buffers struct {
	moments, interventions, moves, positions, runs *table.Batch

	passing continuous.Moves // of a run that does not keep them
}

var spareBuffers = table.NewSpares[buffers]()

// NewRecorder returns the family.Recorder of a scenario.
func NewRecorder(f *format.Format, s *config.Scenario, grown func() error) *Recorder {
	r := &Recorder{buffers: *spareBuffers.Get(), scenario: s, simulation: playback.NewMoveSimulation(s), grown: grown}
	if r.moves == nil || r.moves.Schema != f.Table(table.Moves) {
		r.moments = table.New(f.Table(table.Moments))
		r.interventions = table.New(f.Table(table.Interventions))
		r.moves = table.New(f.Table(table.Moves))
		r.positions = table.New(f.Table(table.Positions))
		r.runs = table.New(f.Table(table.Runs))
	}
	if s.About.Record != nil {
		r.grid = observe.GridOf(s)
	}
	return r
}

// Batches returns one for each table that the scenario writes.
func (r *Recorder) Batches() []*table.Batch {
	return []*table.Batch{r.moments, r.interventions, r.moves, r.positions, r.runs}
}

// Start begins a run.
func (r *Recorder) Start(run int) error {
	if err := r.simulation.Start(run); err != nil {
		return err
	}
	r.run, r.point, r.twins = run, 0, r.twins[:0]
	r.lastChange = math.NaN()

	r.gauge.Start(nil)
	if record := r.scenario.About.Record; record != nil && record.ActiveLinks {
		r.gauge.Start(r.simulation.Graph)
	}
	return nil
}

// Advance simulates the next stretch of the run, and adds its rows. It stops at the next sample.
func (r *Recorder) Advance(rows int, until float64) (passed int, more bool, err error) {
	until = math.Nextafter(until, math.Inf(1)) // which it has to pass
	reachesSample := r.point < r.grid.Points && r.grid.Reach(r.point) <= until
	if reachesSample {
		until = r.grid.Reach(r.point)
	}

	var changes playback.Changes
	var arrived bool
	if r.scenario.About.Keeps(r.run) {
		moves := playback.MovesIn(table.MovesOf(r.moves))
		changes, arrived, err = r.simulation.Append(&moves, rows, until)
		playback.StoreMoves(r.moves, &moves, r.run, changes.Seq)
	} else {
		r.passing.Reset()
		changes, arrived, err = r.simulation.Append(&r.passing, playback.CachedRows, until)
		passed = changes.Len()
	}
	if err != nil {
		return 0, false, err
	}

	r.note(&changes)
	if arrived && reachesSample {
		r.sample()
	}
	return passed, !r.simulation.Ended(), nil
}

func (r *Recorder) note(changes *playback.Changes) {
	if changes.Len() > 0 {
		r.lastChange = changes.Last()
	}
	if len(changes.Conversions) > 0 {
		playback.AppendConversions(r.interventions, changes.Conversions, r.run)
	}
	for _, made := range changes.Conversions {
		if made.Cause == engine.Add {
			r.twins = append(r.twins, made.Twin)
		}
	}
}

func (r *Recorder) sample() {
	opinions, _, _ := r.simulation.Engine.Nodes()
	appendSample(r.moments, r.run, r.grid.Time(r.point), r.gauge.Measure(opinions, r.twins, r.simulation.Moves()))
	r.point++
}

// Time returns how far the run has come.
func (r *Recorder) Time() float64 { return r.simulation.Engine.Time() }

// LastChange returns the time of the run's last move so far, or NaN.
func (r *Recorder) LastChange() float64 { return r.lastChange }

// Flush has nothing to do, as no row is held back.
func (r *Recorder) Flush() error { return nil }

// End adds the run's last samples, and its rows of the tables positions and runs.
func (r *Recorder) End() error {
	settledTime := r.simulation.Engine.SettledTime()
	for r.grid.Points > 0 && r.point < pointsOf(r.grid, settledTime) {
		r.sample()
	}
	if err := r.addPositions(); err != nil {
		return err
	}

	draw := 0
	if r.scenario.Network.Redrawn {
		draw = r.run
	}
	runs := table.RunsOf(r.runs)
	runs.Run = append(runs.Run, int32(r.run))
	runs.N1Start = append(runs.N1Start, engine.None)
	runs.N1End = append(runs.N1End, engine.None)
	runs.Events = append(runs.Events, r.simulation.Moves())
	runs.ConsensusTime = append(runs.ConsensusTime, math.NaN())
	runs.Draw = append(runs.Draw, int32(draw))
	runs.ConsensusOpinion = append(runs.ConsensusOpinion, engine.None)
	runs.LastChange = append(runs.LastChange, r.lastChange)
	runs.SettledTime = append(runs.SettledTime, settledTime)
	runs.Store(r.runs)
	return nil
}

func (r *Recorder) addPositions() error {
	const nodesAtOnce = 1 << 15
	var p playback.Positions
	p.Last, p.First, p.IsZealot = r.simulation.Engine.Nodes()
	for from := 0; from < len(p.Last); from += nodesAtOnce {
		p.AppendTo(r.positions, r.run, from, min(from+nodesAtOnce, len(p.Last)))
		if err := r.grown(); err != nil {
			return err
		}
	}
	return nil
}

// Release gives the buffers to later recorders.
func (r *Recorder) Release() { spareBuffers.Put(new(r.buffers)) }
