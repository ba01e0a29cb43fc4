package config

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// Scenario is one model and how to run it. N, Z0, Z1 and Phi are as they stand after the last intervention has begun, and
// the last campaign has ended.
type Scenario struct {
	Name      string
	Seed      int64
	Runs      int
	Until     float64 // under `until: consensus`, the limit
	Window    [2]float64
	Network   *Network
	N, Z0, Z1 int
	Phi       float64 // NaN where the theorem does not hold; About.Note then says why
	MostRate  float64 // how often a node can change in a unit of time, on average over the nodes; may be infinite
	About     About
	Warnings  []string // what in its spec may not mean what its author thinks

	format   *format.Format
	engine   int
	spec     *scenario.Spec
	swept    []sweptValue
	varied   []sweptValue // at those of About.Varied at which it has a number
	obstacle theory.Obstacle
	choosers scenario.Choosers
	source   *value // its keys, and what has read them
	loader   *loader
}

// sweptValue is a value of the sweep, as encoding/json takes it. Its JSON is part of the experiment's identity.
type sweptValue struct {
	Path  string `json:"path"`
	Value any    `json:"value"`
}

// Parameters returns a JSON object with each swept or varied value under its path, and About under "about". Its note is the one
// that the dataset's format stores.
func (s *Scenario) Parameters() string {
	about := s.About
	about.Note = s.format.Note(string(s.obstacle))
	fields := map[string]any{"about": about}
	for _, swept := range slices.Concat(s.swept, s.varied) {
		fields[swept.Path] = swept.Value
	}
	encoded, _ := json.Marshal(fields) // of finite numbers, strings, lists and maps
	return string(encoded)
}

func (s *Scenario) build(run int) (*scenario.Built, error) {
	g, err := s.Network.Draw(run)
	if err != nil {
		return nil, err
	}
	n := s.Network
	circumstances := scenario.Circumstances{Engine: s.engine, Redrawn: n.Redrawn, MayFallApart: n.Redrawn && !n.alwaysConnected}
	circumstances.Contacts, err = n.Contacts()
	if err != nil {
		return nil, err
	}
	built, err := scenario.Build(s.spec, g, circumstances, &s.choosers)
	if err != nil {
		return nil, err
	}
	built.End(s.Until, s.About.UntilConsensus)
	return built, nil
}

// Model returns what the engine needs to simulate the scenario. Optimal zealots that are the same in every run are
// chosen here, once. If the network is redrawn, this is the model of run 0.
func (s *Scenario) Model() (engine.Model, error) { return s.ModelOf(0) }

// ModelOf is Model for any run.
func (s *Scenario) ModelOf(run int) (engine.Model, error) {
	built, err := s.buildDiscrete(run)
	if err != nil {
		return engine.Model{}, err
	}
	return built.Model, s.chooseOnce(built)
}

// buildDiscrete is build for those who would take the Cast of continuous opinions for a voter model.
func (s *Scenario) buildDiscrete(run int) (*scenario.Built, error) {
	if s.spec.Continuous != nil {
		return nil, s.explain(problem.New("its opinions are continuous, and this serves discrete ones; use ContinuousModelOf"))
	}
	return s.build(run)
}

// chooseOnce places the optimal zealots that are the same in every run.
func (s *Scenario) chooseOnce(built *scenario.Built) (err error) {
	if s.choosers.Any() {
		_, _, err = built.Model.FixedZealots()
	}
	return s.explain(err)
}

// Duration returns how long a run lasts. Under `until: consensus` that is a guess: the voter model on a complete graph takes
// about n ln 2. So it is under `until: settled`.
func (s *Scenario) Duration() float64 {
	const usualSettling = 100
	switch {
	case !s.About.UntilConsensus || s.About.Contacts != nil:
		return s.Until
	case s.About.Continuous != nil:
		return min(s.Until, usualSettling)
	}
	return min(s.Until, float64(s.N)*math.Ln2)
}

func (s *Scenario) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("scenario %s: %w", s.Name, err)
}
