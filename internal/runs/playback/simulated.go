package playback

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// RunError says why the engine has stopped a run. It follows from the spec, so trying again cannot help.
type RunError struct {
	Scenario string
	Run      int
	Err      error
}

func (e *RunError) Error() string {
	return fmt.Sprintf("scenario %s, run %d: %v", e.Scenario, e.Run, e.Err)
}

func (e *RunError) Unwrap() error { return e.Err }

// Simulator plays any run of a scenario by simulating it. A player is valid until the next.
type Simulator interface {
	Play(run int) (*Player, error)
}

// NewSimulator returns the one for a scenario's kind of opinions.
func NewSimulator(s *config.Scenario) Simulator {
	if s.About.Continuous != nil {
		return NewMoveSimulation(s)
	}
	return NewSimulation(s)
}

// Simulation is the Source that simulates the runs of a scenario, one after another. The spec alone decides a run, so it is the
// same run for a runner, for a viewer before there is any dataset, and for a reader where its events were not kept.
type Simulation struct {
	Engine *engine.Simulator // for asking how the run stands
	Graph  *graph.Graph      // the run's, at time 0

	scenario    *config.Scenario
	run         int
	ended       bool
	seq         int64 // the events so far
	conversions int   // likewise

	events    engine.Events // memory for Next
	rewirings engine.Rewirings
}

// NewSimulation prepares for the runs of a scenario.
func NewSimulation(s *config.Scenario) *Simulation { return &Simulation{scenario: s} }

// Start begins a run.
func (s *Simulation) Start(run int) error {
	s.run = run
	s.ended = false
	s.seq, s.conversions = 0, 0

	if s.Engine == nil || s.scenario.Network.Redrawn {
		model, err := s.scenario.ModelOf(run)
		if problem.Is(err) { // the spec does not fit this run's own graph
			return s.explain(err)
		}
		if err != nil {
			return err
		}
		s.Graph = model.Graph
		s.Engine = engine.NewSimulator(model)
	}
	s.Engine.Start(s.scenario.Seed, s.scenario.Name, run)
	return s.explain(s.Engine.Err())
}

func (s *Simulation) explain(err error) error {
	if err == nil {
		return nil
	}
	return &RunError{Scenario: s.scenario.Name, Run: s.run, Err: err}
}

// Append simulates for a short while, and returns that stretch, which may be empty. The engine writes the events straight to
// the end of the given columns. It stops once those or the rewirings have so many rows, or the time until is passed.
func (s *Simulation) Append(events *engine.Events, rows int, until float64) (Changes, error) {
	const maxSteps = 256
	first := len(events.T)
	s.rewirings = sliceRewirings(&s.rewirings, 0, 0)

	for step := 0; step < maxSteps && !s.ended && s.Engine.Time() <= until; step++ {
		s.ended = !s.Engine.Advance(events)
		s.keepRewirings(s.Engine.Rewirings())
		if max(len(events.T), len(s.rewirings.T)) >= rows {
			break
		}
	}
	if err := s.Engine.Err(); err != nil {
		return Changes{}, s.explain(err)
	}

	added := Changes{
		Seq:         s.seq,
		Events:      sliceEvents(events, first, len(events.T)),
		Rewirings:   s.rewirings,
		Conversions: s.Engine.Conversions()[s.conversions:],
	}
	s.seq += int64(len(added.Events.T))
	s.conversions += len(added.Conversions)
	return added, nil
}

// keepRewirings copies those of one step, as the engine's next step overwrites them.
func (s *Simulation) keepRewirings(step *engine.Rewirings) {
	if len(step.T) == 0 {
		return
	}
	all := &s.rewirings
	all.Seq = append(all.Seq, step.Seq...)
	all.T = append(all.T, step.T...)
	all.Node = append(all.Node, step.Node...)
	all.Dropped = append(all.Dropped, step.Dropped...)
	all.Added = append(all.Added, step.Added...)
}

// CachedRows is a length for stretches that are not stored. So few rows stay in the processor's cache.
const CachedRows = 1 << 12

// Next implements Source.
func (s *Simulation) Next(until float64) (Changes, error) {
	for {
		s.events.Reset()
		c, err := s.Append(&s.events, CachedRows, until)
		if err != nil || !c.IsEmpty() || s.ended || s.Engine.Time() > until {
			return c, err
		}
	}
}

// Ended implements Source.
func (s *Simulation) Ended() bool { return s.ended }

// Events returns how many the run has had so far.
func (s *Simulation) Events() int64 { return s.seq }

// Play begins a run, and returns its player.
func (s *Simulation) Play(run int) (*Player, error) {
	if err := s.Start(run); err != nil {
		return nil, err
	}
	opinion, stubbornness := s.Engine.Nodes()
	start := &Run{Number: run, N1: s.Engine.N1(), Opinion: slices.Clone(opinion), Stubbornness: slices.Clone(stubbornness)}
	return newPlayer(start, s.scenario.N, s), nil
}
