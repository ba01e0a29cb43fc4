package theory

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/continuous"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// levels is what a Setting of continuous opinions has beyond one of the voter model. A level is an opinion on a scale from 0 to 1.
type levels struct {
	law      *averaging
	at0, at1 float64 // the opinions at the scale's ends

	goal, farEnd float64   // of the zealots that hold 1 and 0
	own          []float64 // of each zealot that holds ownLevel, and the mean of each free node at the start
}

// ownLevel is what the zealots that are there already hold, in such a Setting.
const ownLevel = 2

func (l *levels) of(opinion float64) float64 { return (opinion - l.at0) / (l.at1 - l.at0) }

func (l *levels) opinionAt(level float64) float64 { return l.at0 + float64(level*(l.at1-l.at0)) }

// heldBy returns the level of a zealot, or that of a free node at the start.
func (l *levels) heldBy(v int, held int8) float64 {
	switch held {
	case 0:
		return l.farEnd
	case 1:
		return l.goal
	}
	return l.own[v]
}

// Scale returns what the shares 0 and 1 stand for. Under continuous opinions those are the ends of the range, in the order in which
// conversions move the mean.
func (s Setting) Scale() (at0, at1 float64) {
	switch {
	case s.levels != nil:
		return s.levels.at0, s.levels.at1
	case s.inverted:
		return 1, 0
	}
	return 0, 1
}

// ContinuousSettingFor returns a model as it stands before its interventions, for choosing whom to convert to an opinion. Its
// shares are means on its Scale, which conversions raise. It fails unless the model is linear and its zealots are the same in
// every run.
func ContinuousSettingFor(m continuous.Model, opinion float64) (Setting, error) {
	s, err := continuousStart(m)
	if err != nil {
		return Setting{}, err
	}
	if m.Cast.Contacts != nil {
		return Setting{}, errEndingContacts
	}
	return s.aimedAt(m, opinion)
}

// continuousStart returns a model as it stands before its interventions, without a goal.
func continuousStart(m continuous.Model) (Setting, error) {
	if err := m.Validate(); err != nil {
		return Setting{}, err
	}
	if obstacle := ContinuousObstacle(m); obstacle != "" {
		return Setting{}, problem.New("%s, so no mean can be computed exactly; simulate the candidates with `zealot run`", obstacle)
	}
	start, known, err := startLevels(m)
	if err != nil {
		return Setting{}, err
	}
	if !known {
		return Setting{}, errDrawnZealots
	}
	return start.Setting, nil
}

// ContinuousSettingAt is ContinuousSettingFor with given zealots. held has each one's position among the model's Values.
func ContinuousSettingAt(m continuous.Model, held []int8, opinion float64) (Setting, error) {
	return settingWith(m, held).aimedAt(m, opinion)
}

// settingWith returns the setting on the scale of the model's own range.
func settingWith(m continuous.Model, held []int8) Setting {
	s := freeSetting(m)
	for v, kind := range held {
		if kind != Free {
			s.Held[v], s.levels.own[v] = ownLevel, s.levels.of(m.Values[kind])
		}
	}
	s.levels.law = newAveraging(m, s.levels.own)
	return s
}

// freeSetting has no zealots, and no law yet.
func freeSetting(m continuous.Model) Setting {
	n := m.Cast.Graph.Len()
	l := &levels{at0: m.Low, at1: m.High, own: make([]float64, n)}
	for v := range l.own {
		l.own[v] = 0.5
		if m.Initial != nil {
			l.own[v] = l.of(valueAt(m.Initial, v, math.NaN()))
		}
	}
	return Setting{Graph: m.Cast.Graph, Held: slices.Repeat([]int8{Free}, n), levels: l, contacts: m.Cast.Contacts}
}

// aimedAt gives a setting its goal. If that lies below the present mean, it turns the scale round.
func (s Setting) aimedAt(m continuous.Model, opinion float64) (Setting, error) {
	if m.Synchronous && s.deadline == 0 && s.levels.law.isPeriodic(s.system(nil).anchors) {
		return Setting{}, problem.New("%s; give them a zealot or an anchor, or remove `update: synchronous`", periodicNote)
	}
	before, err := s.Solve()
	if err != nil {
		return Setting{}, err
	}

	l := s.levels
	if l.of(opinion) < before.N1()/float64(len(s.Held))-shareTolerance {
		l.at0, l.at1 = l.at1, l.at0
		turnRound(l.own)
		turnRound(l.law.first)
		turnRound(l.law.target)
	}
	l.goal, l.farEnd = l.of(opinion), l.of(m.FarEnd(opinion))
	return s, nil
}
