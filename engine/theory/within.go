package theory

import (
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// SettingWithin is SettingFor with a deadline. The setting's means and shares are then those at that time, in runs that begin with
// the model's initial opinions, and with the new zealots. It serves contacts too, unless they are shuffled.
func SettingWithin(m engine.Model, opinion int, time float64) (Setting, error) {
	m.Interventions, m.StopAtConsensus = nil, false
	if err := m.Validate(); err != nil {
		return Setting{}, err
	}
	if obstacle := obstacleOnTheWay(m); obstacle != "" {
		return Setting{}, errNoShares(obstacle)
	}
	if err := checkDeadline(m.Contacts, time); err != nil {
		return Setting{}, err
	}

	start, err := startMeansOf(m, opinion)
	if err != nil {
		return Setting{}, err
	}
	if start == nil {
		return Setting{}, errDrawnZealots
	}
	s := start.about(opinion, m.Initial)
	s.deadline = time
	s.setStarts(start.means)
	return s, nil
}

// ContinuousSettingWithin is ContinuousSettingFor with a deadline, as SettingWithin has one.
func ContinuousSettingWithin(m continuous.Model, opinion, time float64) (Setting, error) {
	s, err := continuousStart(m)
	if err != nil {
		return Setting{}, err
	}
	if err := checkDeadline(m.Cast.Contacts, time); err != nil {
		return Setting{}, err
	}
	s.deadline = time
	return s.aimedAt(m, opinion)
}

func checkDeadline(contacts *contact.Play, time float64) error {
	switch {
	case !(time > 0) || math.IsInf(time, 1):
		return problem.New("the deadline is %g; give a time after 0", time)
	case isShuffled(contacts):
		return problem.New("every run shuffles the contacts in its own way, so no share can be computed exactly; plan for another order")
	}
	return nil
}

var errEndingContacts = problem.New("its contacts come to an end, so there is no equilibrium to plan for; give a deadline")

// solveWithin returns the means at the deadline.
func (s Setting) solveWithin(ctx context.Context) (Equilibrium, error) {
	means := make([]float64, len(s.Held))
	for v := range means {
		means[v] = s.startOf(v)
	}
	err := s.mover().move(ctx, means, s.Held, stretch{to: s.deadline, isClosed: true})
	return Equilibrium{Means: means}, err
}

// startOf returns a node's mean at the time 0.
func (s Setting) startOf(v int) float64 {
	switch held := s.Held[v]; {
	case s.levels != nil:
		return s.levels.heldBy(v, held)
	case held != Free:
		return chanceOf(held == 1)
	case math.IsNaN(s.Start):
		return s.starts[v]
	}
	return s.Start
}

// with returns the setting once a node is converted.
func (s Setting) with(converted int32) Setting {
	s.Held = slices.Clone(s.Held)
	s.Held[converted] = 1
	return s
}
