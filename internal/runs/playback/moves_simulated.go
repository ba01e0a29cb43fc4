package playback

import (
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// MoveSimulation is the Source that simulates the runs of a scenario whose opinions are continuous, one after another.
type MoveSimulation struct {
	Engine *continuous.Simulator // for asking how the run stands
	Graph  *graph.Graph          // the run's, at time 0

	scenario    *config.Scenario
	run         int
	seq         int64 // the moves so far
	conversions int   // likewise

	moves continuous.Moves // memory for Next
}

// NewMoveSimulation prepares for the runs of a scenario.
func NewMoveSimulation(s *config.Scenario) *MoveSimulation { return &MoveSimulation{scenario: s} }

// Start begins a run.
func (s *MoveSimulation) Start(run int) error {
	s.run = run
	s.seq, s.conversions = 0, 0

	if s.Engine == nil || s.scenario.Network.Redrawn {
		model, err := s.scenario.ContinuousModelOf(run)
		if problem.Is(err) { // the spec does not fit this run's own graph
			return s.explain(err)
		}
		if err != nil {
			return err
		}
		s.Graph = model.Cast.Graph
		s.Engine = continuous.NewSimulator(model)
	}
	s.Engine.Start(s.scenario.Seed, s.scenario.Name, run)
	return s.explain(s.Engine.Err())
}

func (s *MoveSimulation) explain(err error) error {
	if err == nil {
		return nil
	}
	return &RunError{Scenario: s.scenario.Name, Run: s.run, Err: err}
}

// Append simulates for a short while, and returns that stretch, which may be empty. The engine writes the moves straight to the end
// of the given columns. It stops once those have so many rows, and reports whether it has arrived at the time until or the run's end.
func (s *MoveSimulation) Append(moves *continuous.Moves, rows int, until float64) (added Changes, arrived bool, err error) {
	const maxSteps = 256
	first := len(moves.T)
	for step := 0; step == 0 || (step < maxSteps && !arrived && len(moves.T) < rows); step++ {
		arrived = !s.Engine.Advance(moves, until)
	}
	if err := s.Engine.Err(); err != nil {
		return Changes{}, false, s.explain(err)
	}

	added = Changes{Seq: s.seq, Moves: moves.Slice(first, len(moves.T)), Conversions: s.Engine.Conversions()[s.conversions:]}
	s.seq += int64(len(added.Moves.T))
	s.conversions += len(added.Conversions)
	return added, arrived, nil
}

// Next implements Source.
func (s *MoveSimulation) Next(until float64) (Changes, error) {
	for {
		s.moves.Reset()
		c, arrived, err := s.Append(&s.moves, CachedRows, until)
		if err != nil || arrived || !c.IsEmpty() {
			return c, err
		}
	}
}

// Ended implements Source.
func (s *MoveSimulation) Ended() bool { return s.Engine.Ended() }

// Moves returns how many the run has had so far.
func (s *MoveSimulation) Moves() int64 { return s.seq }

// Play begins a run, and returns its player.
func (s *MoveSimulation) Play(run int) (*Player, error) {
	if err := s.Start(run); err != nil {
		return nil, err
	}
	opinions, _, isZealot := s.Engine.Nodes()
	return newMovePlayer(run, s.scenario.About.Continuous, slices.Clone(opinions), isZealot, s.scenario.N, s), nil
}
