package config

import (
	"cmp"
	"math"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ContinuousModelOf is ModelOf for a scenario whose opinions are continuous. Package theory has the exact answers for its result.
func (s *Scenario) ContinuousModelOf(run int) (continuous.Model, error) {
	if s.spec.Continuous == nil {
		return continuous.Model{}, s.explain(problem.New("its opinions are discrete, and this serves continuous ones; use ModelOf"))
	}
	built, err := s.build(run)
	if err != nil {
		return continuous.Model{}, err
	}
	return *built.Continuous, s.chooseOnce(built)
}

// describeContinuous checks the model, and corrects what describe has taken from its Cast.
func (s *Scenario) describeContinuous(v *value, m continuous.Model) error {
	if err := m.Validate(); err != nil {
		blamed := v.get("until")
		if m.Synchronous && (m.Rule.Meets() || m.Cast.Activity != nil) {
			blamed = v.get("update")
		} else if m.Cast.Contacts != nil {
			blamed = v.get("contacts")
		}
		return blamed.errorf("%v", err)
	}

	s.Phi, s.obstacle = math.NaN(), ""
	s.About.Note, s.About.Opinions = "", 0
	s.About.Continuous = &Continuous{Rule: string(m.Rule), Low: m.Low, High: m.High, Synchronous: m.Synchronous}
	for i := range s.About.Interventions {
		in := &s.About.Interventions[i]
		in.Position = new(m.Values[*cmp.Or(in.Opinion, new(1))])
		in.Opinion = nil
	}

	s.Z0, s.Z1 = 0, 0
	opinions, counts := m.LastingZealots()
	for i, opinion := range opinions {
		if m.FarEnd(opinion) == m.Low {
			s.Z1 += counts[i]
		} else {
			s.Z0 += counts[i]
		}
	}

	s.MostRate = s.mostRate(m.Cast.Survey())
	if m.Mutual {
		s.MostRate *= 2
	}
	if danger := dangerToSettling(m); danger != "" && m.StopWhenSettled && v.get("limit") == nil {
		s.Warnings = append(s.Warnings, v.get("until").line+": "+danger+
			", so a run may go on to t = 1000000000 without settling; set `limit` to end it sooner")
	}
	return nil
}

// dangerToSettling says what may keep a model moving for ever, or returns "" if it knows of nothing.
func dangerToSettling(m continuous.Model) string {
	opinions, _ := m.LastingZealots()
	switch {
	case m.Rule == continuous.Move:
		return "the formula may keep the nodes moving"
	case m.Rule == continuous.Deffuant && m.Mutual && m.Mu == 1:
		return "with mu 1, two nodes that meet swap their opinions"
	case m.Rule == continuous.Deffuant && (len(opinions) > 1 || m.Cast.Graph.Directed()):
		return "a node that meets several who never come closer wavers between them"
	case m.Rule == continuous.DeGroot && m.Synchronous && len(opinions) == 0:
		return "nodes that all move at once can swap their opinions for ever"
	case m.Tolerance == 0 && !m.Synchronous:
		return "with a tolerance of 0, nodes may trade the last digit for ever"
	}
	return ""
}
