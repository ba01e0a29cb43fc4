package config

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/scenario"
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
	obstacle theory.Obstacle
	choosers scenario.Choosers
}

// sweptValue is a value of the sweep, as encoding/json takes it. Its JSON is part of the experiment's identity.
type sweptValue struct {
	Path  string `json:"path"`
	Value any    `json:"value"`
}

// About describes a scenario to the readers of its dataset. It is stored in the column scenarios.parameters, which is
// compared when a dataset is verified. So a new field must be omitempty, and empty for every spec of a released format.
type About struct {
	Base           string         `json:"base"` // the scenario's name before the sweep
	Swept          []string       `json:"swept,omitempty"`
	Family         string         `json:"family"`
	Opinions       int            `json:"opinions"`
	Note           string         `json:"note,omitempty"`
	Interventions  []Intervention `json:"interventions,omitempty"`
	Published      *Published     `json:"published,omitempty"`
	PlotUntil      float64        `json:"plot_until,omitempty"`
	Activity       string         `json:"activity,omitempty"` // the attribute that gives it
	UntilConsensus bool           `json:"until_consensus,omitempty"`
	Record         *Record        `json:"record,omitempty"`
	Rewires        bool           `json:"rewires,omitempty"`
}

// Record says what is kept of a scenario's runs. Its JSON is part of the experiment's identity.
type Record struct {
	Events      *int    `json:"events,omitempty"` // how many of the first runs keep theirs; nil for all
	Every       float64 `json:"every"`
	ActiveLinks bool    `json:"active_links,omitempty"`
	Attribute   string  `json:"attribute,omitempty"`
}

// Kept returns how many of the first so many runs keep their events.
func (a About) Kept(runs int) int {
	if a.Record == nil || a.Record.Events == nil {
		return runs
	}
	return min(runs, *a.Record.Events)
}

// Thins reports whether some of so many runs do not keep their events.
func (a About) Thins(runs int) bool { return a.Kept(runs) < runs }

// Keeps reports whether a run keeps its events.
func (a About) Keeps(run int) bool { return a.Kept(run+1) > run }

// RecordsGroups reports whether the scenario has rows in the table group_samples.
func (a About) RecordsGroups() bool {
	return a.Record != nil && (a.Record.Attribute != "" || a.Opinions > 2)
}

// InterventionTimes returns when the interventions begin and end, in ascending order.
func (a About) InterventionTimes() []float64 {
	times := []float64{}
	for _, in := range a.Interventions {
		times = append(times, in.At)
		if in.Until > 0 {
			times = append(times, in.Until)
		}
	}
	slices.Sort(times)
	return times
}

// Intervention is an intervention as planned in whole people.
type Intervention struct {
	At          float64 `json:"at"`
	Mode        string  `json:"mode"`
	Target      float64 `json:"target,omitempty"`
	Backfire    float64 `json:"backfire"`
	Max         *int    `json:"max,omitempty"`
	Count       int     `json:"count"`
	Radicalised int     `json:"radicalised"`
	LimitedBy   string  `json:"limited_by,omitempty"`

	Opinion      *int     `json:"opinion,omitempty"`      // nil for 1
	Stubbornness *float64 `json:"stubbornness,omitempty"` // nil for 1
	Until        float64  `json:"until,omitempty"`
}

// Published holds the figures to show beside a scenario's own.
type Published struct {
	ErrorPct float64 `json:"error_pct"`
	SDPct    float64 `json:"sd_pct"`
}

// Parameters returns a JSON object with each swept value under its path, and About under "about". Its note is the one
// that the dataset's format stores.
func (s *Scenario) Parameters() string {
	about := s.About
	about.Note = s.format.Note(string(s.obstacle))
	fields := map[string]any{"about": about}
	for _, swept := range s.swept {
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
	built, err := scenario.Build(s.spec, g, circumstances, &s.choosers)
	if err != nil {
		return nil, err
	}
	built.Model.Until = s.Until
	built.Model.StopAtConsensus = s.About.UntilConsensus
	return built, nil
}

// Model returns what the engine needs to simulate the scenario. Optimal zealots that are the same in every run are
// chosen here, once. If the network is redrawn, this is the model of run 0.
func (s *Scenario) Model() (engine.Model, error) { return s.ModelOf(0) }

// ModelOf is Model for any run.
func (s *Scenario) ModelOf(run int) (engine.Model, error) {
	built, err := s.build(run)
	if err != nil {
		return engine.Model{}, err
	}
	if s.choosers.Any() {
		_, _, err = built.Model.FixedZealots()
	}
	return built.Model, s.explain(err)
}

// Duration returns how long a run lasts. Under `until: consensus` that is a guess: the voter model on a complete graph takes
// about n ln 2.
func (s *Scenario) Duration() float64 {
	if s.About.UntilConsensus {
		return min(s.Until, float64(s.N)*math.Ln2)
	}
	return s.Until
}

var redrawnNote = theory.Redrawn.String() + ", so there is no exact answer; simulate it with `zealot run`"

// isOnlyRedrawn reports whether the theory must be told that the graph is redrawn. Rewiring rules it out on any graph, and it
// says that itself.
func (s *Scenario) isOnlyRedrawn() bool {
	return s.Network.Redrawn && (s.spec.Rewiring == nil || s.spec.Rewiring.P == 0)
}

// Prediction is a scenario's exact equilibrium after its last intervention.
type Prediction = theory.Prediction

// Predict finds the equilibrium without simulating, where that is possible.
func (s *Scenario) Predict() (Prediction, error) {
	switch {
	case s.Network.Redrawn && s.obstacle == "":
		return Prediction{MeanN1: s.Phi, Method: "theorem"}, nil
	case s.isOnlyRedrawn():
		return Prediction{MeanN1: math.NaN(), Method: "simulate", Note: redrawnNote}, nil
	}
	built, err := s.build(0)
	if err != nil {
		return Prediction{}, err
	}
	p, err := theory.Predict(built.Model)
	return p, s.explain(err)
}

// Setting returns the scenario before its interventions, for choosing whom to convert. It fails unless the model is
// linear and its zealots are the same in every run.
func (s *Scenario) Setting() (theory.Setting, error) { return s.SettingFor(1) }

// SettingFor is Setting, with 1 standing for the given opinion.
func (s *Scenario) SettingFor(opinion int) (theory.Setting, error) {
	if s.isOnlyRedrawn() {
		return theory.Setting{}, s.explain(problem.New("%s, so no one set of nodes is best; remove redraw", theory.Redrawn))
	}
	built, err := s.build(0)
	if err != nil {
		return theory.Setting{}, err
	}
	built.Model.StopAtConsensus = false
	setting, err := theory.SettingFor(built.Model, opinion)
	return setting, s.explain(err)
}

// MeansAt returns the exact mean of N1 at some times, which ascend, where that is known.
func (s *Scenario) MeansAt(ctx context.Context, times []float64) (theory.Course, error) {
	if s.isOnlyRedrawn() {
		return theory.Course{MeanN1: slices.Repeat([]float64{math.NaN()}, len(times)), Note: redrawnNote}, nil
	}
	built, err := s.build(0)
	if err != nil {
		return theory.Course{}, err
	}
	course, err := theory.MeansAt(ctx, built.Model, times)
	return course, s.explain(err)
}

// Spread returns the exact spread at equilibrium and the time to consensus, where those are known.
func (s *Scenario) Spread(ctx context.Context) (theory.Spread, error) {
	if s.isOnlyRedrawn() {
		return theory.Spread{SDN1: math.NaN(), ActiveLinks: math.NaN(), ConsensusTime: math.NaN(), Note: theory.Redrawn.String()}, nil
	}
	built, err := s.build(0)
	if err != nil {
		return theory.Spread{}, err
	}
	spread, err := theory.SpreadOf(ctx, built.Model)
	return spread, s.explain(err)
}

func (s *Scenario) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("scenario %s: %w", s.Name, err)
}
