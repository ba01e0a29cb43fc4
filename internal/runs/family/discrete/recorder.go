package discrete

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/observe"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Recorder turns runs into rows. The engine appends straight to the columns that are written.
type Recorder struct {
	buffers
	scenario   *config.Scenario
	simulation *playback.Simulation
	observer   *observe.Recorder // nil without the key record
	rewirings  *table.Batch      // nil for a network that stays as it is
	batches    []*table.Batch
	grown      func() error

	run        int
	n1Start    int
	lastChange float64
}

// buffers is the memory that outlives a task.
type buffers struct {
	events, initial, runs, interventions *table.Batch

	passing engine.Events // of a run that does not keep them
}

var spareBuffers = table.NewSpares[buffers]()

// NewRecorder returns the family.Recorder of a scenario. It takes spare buffers, whose columns have grown already, where those
// have the format's tables.
func NewRecorder(f *format.Format, s *config.Scenario, grown func() error) *Recorder {
	r := &Recorder{buffers: *spareBuffers.Get(), scenario: s, simulation: playback.NewSimulation(s), grown: grown}
	if r.events == nil || r.events.Schema != f.Table(table.Events) {
		r.events = table.New(f.Table(table.Events))
		r.initial = table.New(f.Table(table.Initial))
		r.runs = table.New(f.Table(table.Runs))
		r.interventions = table.New(f.Table(table.Interventions))
	}

	if s.About.Record != nil {
		r.observer = observe.NewRecorder(f, s, grown)
		r.batches = r.observer.Batches()
	}
	r.batches = append(r.batches, r.initial, r.interventions, r.events)
	if s.About.Rewires {
		r.rewirings = table.New(f.Table(table.Rewirings))
		r.batches = append(r.batches, r.rewirings)
	}
	r.batches = append(r.batches, r.runs)
	return r
}

// Batches returns one for each table that the scenario writes.
func (r *Recorder) Batches() []*table.Batch { return r.batches }

// Start begins a run, and adds its rows of the table initial if it is kept.
func (r *Recorder) Start(run int) error {
	if err := r.simulation.Start(run); err != nil {
		return err
	}
	r.run = run
	r.n1Start = r.simulation.Engine.N1()
	r.lastChange = math.NaN()

	opinions, stubbornness := r.simulation.Engine.Nodes()
	if r.observer != nil {
		r.observer.Start(run, r.simulation.Graph, opinions, r.n1Start)
	}
	if !r.scenario.About.Keeps(run) {
		return nil
	}
	return r.addInitial(opinions, stubbornness)
}

func (r *Recorder) addInitial(opinions []int8, stubbornness []float64) error {
	const nodesAtOnce = 1 << 15
	for from := 0; from < len(opinions); from += nodesAtOnce {
		n := min(nodesAtOnce, len(opinions)-from)
		initial := table.InitialOf(r.initial)
		table.Repeat(&initial.Run, n, int32(r.run))
		addedNodes := table.Extend(&initial.Node, n)
		addedOpinions := table.Extend(&initial.Opinion, n)
		for i := range addedNodes {
			addedNodes[i] = int32(from + i)
			addedOpinions[i] = int32(opinions[from+i])
		}
		initial.Stubbornness = append(initial.Stubbornness, stubbornness[from:from+n]...)
		initial.Store(r.initial)

		if err := r.grown(); err != nil {
			return err
		}
	}
	return nil
}

// Advance simulates the next stretch of the run, and adds its rows.
func (r *Recorder) Advance(rows int, until float64) (passed int, more bool, err error) {
	var changes playback.Changes
	if r.scenario.About.Keeps(r.run) {
		changes, err = r.advanceKept(rows, until)
	} else {
		r.passing.Reset()
		changes, err = r.simulation.Append(&r.passing, playback.CachedRows, until)
		passed = len(changes.Events.T)
	}
	if err != nil {
		return 0, false, err
	}

	if changes.Len() > 0 {
		r.lastChange = changes.Last()
	}
	if len(changes.Conversions) > 0 {
		playback.AppendConversions(r.interventions, changes.Conversions, r.run)
	}
	if r.observer != nil {
		err = r.observer.Play(&changes)
	}
	return passed, !r.simulation.Ended(), err
}

func (r *Recorder) advanceKept(rows int, until float64) (playback.Changes, error) {
	events := playback.EventsIn(table.EventsOf(r.events))
	changes, err := r.simulation.Append(&events, rows, until)
	if err != nil {
		return changes, err
	}

	playback.StoreEvents(r.events, &events, r.run, changes.Seq)
	if r.rewirings != nil {
		playback.AppendRewirings(r.rewirings, &changes.Rewirings, r.run)
	}
	return changes, nil
}

// Time returns how far the run has come.
func (r *Recorder) Time() float64 { return r.simulation.Engine.Time() }

// LastChange returns the time of the run's last event or rewiring so far, or NaN.
func (r *Recorder) LastChange() float64 { return r.lastChange }

// Flush adds the samples that are known so far.
func (r *Recorder) Flush() error {
	if r.observer == nil {
		return nil
	}
	return r.observer.Flush()
}

// End adds the run's last samples, and its row of the table runs.
func (r *Recorder) End() error {
	if r.observer != nil {
		if err := r.observer.End(); err != nil {
			return err
		}
	}

	draw := 0
	if r.scenario.Network.Redrawn {
		draw = r.run
	}
	ended, runs := r.simulation.Engine, table.RunsOf(r.runs)
	runs.Run = append(runs.Run, int32(r.run))
	runs.N1Start = append(runs.N1Start, int32(r.n1Start))
	runs.N1End = append(runs.N1End, int32(ended.N1()))
	runs.Events = append(runs.Events, r.simulation.Events())
	runs.ConsensusTime = append(runs.ConsensusTime, ended.ConsensusTime())
	runs.Draw = append(runs.Draw, int32(draw))
	runs.ConsensusOpinion = append(runs.ConsensusOpinion, int32(ended.ConsensusOpinion()))
	runs.LastChange = append(runs.LastChange, r.lastChange)
	runs.SettledTime = append(runs.SettledTime, math.NaN())
	runs.Store(r.runs)
	return nil
}

// Release gives the buffers to later recorders.
func (r *Recorder) Release() { spareBuffers.Put(new(r.buffers)) }
