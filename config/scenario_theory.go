package config

import (
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

var redrawnNote = theory.Redrawn.String() + ", so there is no exact answer; simulate it with `zealot run`"

var errRedrawnPlan = problem.New("%s, so no one set of nodes is best; remove redraw", theory.Redrawn)

// isOnlyRedrawn reports whether the theory must be told that the graph is redrawn. Rewiring rules it out on any graph, and it
// says that itself.
func (s *Scenario) isOnlyRedrawn() bool {
	return s.Network.Redrawn && (s.spec.Rewiring == nil || s.spec.Rewiring.P == 0)
}

// Prediction is a scenario's exact equilibrium after its last intervention.
type Prediction = theory.Prediction

// Predict finds the equilibrium without simulating, where that is possible.
func (s *Scenario) Predict() (Prediction, error) { return s.PredictOpinion(1) }

// PredictOpinion is Predict with any opinion in the place of 1.
func (s *Scenario) PredictOpinion(opinion int) (Prediction, error) {
	switch {
	case s.Network.Redrawn && !math.IsNaN(s.Phi) && opinion == 1:
		return Prediction{MeanN1: s.Phi, Method: "theorem"}, nil
	case s.isOnlyRedrawn():
		return Prediction{MeanN1: math.NaN(), Method: "simulate", Note: redrawnNote}, nil
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return Prediction{}, err
	}
	p, err := theory.PredictOpinion(built.Model, opinion)
	return p, s.explain(err)
}

// Setting returns the scenario before its interventions, for choosing whom to convert. It fails unless the model is
// linear and its zealots are the same in every run.
func (s *Scenario) Setting() (theory.Setting, error) { return s.SettingFor(1) }

// SettingFor is Setting, with 1 standing for the given opinion.
func (s *Scenario) SettingFor(opinion int) (theory.Setting, error) {
	if s.isOnlyRedrawn() {
		return theory.Setting{}, s.explain(errRedrawnPlan)
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return theory.Setting{}, err
	}
	built.Model.StopAtConsensus = false
	setting, err := theory.SettingFor(built.Model, opinion)
	return setting, s.explain(err)
}

// SettingWithin is SettingFor with a deadline, at which its shares then hold.
func (s *Scenario) SettingWithin(opinion int, time float64) (theory.Setting, error) {
	if s.isOnlyRedrawn() {
		return theory.Setting{}, s.explain(errRedrawnPlan)
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return theory.Setting{}, err
	}
	setting, err := theory.SettingWithin(built.Model, opinion, time)
	return setting, s.explain(err)
}

// MeansAt returns the exact mean of N1 at some times, which ascend, where that is known.
func (s *Scenario) MeansAt(ctx context.Context, times []float64) (theory.Course, error) {
	if s.isOnlyRedrawn() {
		return theory.Course{MeanN1: slices.Repeat([]float64{math.NaN()}, len(times)), Note: redrawnNote}, nil
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return theory.Course{}, err
	}
	course, err := theory.MeansAt(ctx, built.Model, times)
	return course, s.explain(err)
}

// Follow returns the curves that a method gives at some times, which ascend. Under redraw, an approximation goes by the graph of run 0.
func (s *Scenario) Follow(ctx context.Context, method theory.Method, times []float64) (theory.Curves, error) {
	if method.IsExact && s.isOnlyRedrawn() {
		unknown := slices.Repeat([]float64{math.NaN()}, len(times))
		return theory.Curves{MeanN1: unknown, ActiveLinks: slices.Clone(unknown), Note: redrawnNote}, nil
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return theory.Curves{}, err
	}
	curves, err := method.Follow(ctx, built.Model, times)
	return curves, s.explain(err)
}

// Spread returns the exact spread at equilibrium and the time to consensus, where those are known.
func (s *Scenario) Spread(ctx context.Context) (theory.Spread, error) {
	if s.isOnlyRedrawn() {
		return theory.Spread{SDN1: math.NaN(), ActiveLinks: math.NaN(), ConsensusTime: math.NaN(), Note: theory.Redrawn.String()}, nil
	}
	built, err := s.buildDiscrete(0)
	if err != nil {
		return theory.Spread{}, err
	}
	spread, err := theory.SpreadOf(ctx, built.Model)
	return spread, s.explain(err)
}
