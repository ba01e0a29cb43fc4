package engine

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// Version is the newest version of the engine, which new experiments get.
const Version = 3

// engines gives, for each version, the stepper that simulates a model on a network.
//
// A released version is frozen, because stored datasets are verified and made again with it. Whatever would alter one
// event of one run needs a new entry here, beside the old ones.
var engines = map[int]func(*Model, *network) stepper{
	1: stepperOfEngine1,
	2: stepperOfEngine2,
	3: stepperOfEngine2, // it differs in how a spec becomes a model; see scenario.SoundEngine
}

// Versions returns the versions that Model.Version accepts, in ascending order.
func Versions() []int { return slices.Sorted(maps.Keys(engines)) }

// stepperOfEngine1 is frozen, and so is all that its steppers draw. The small stepper gives the same events as the voter
// stepper, only sooner.
func stepperOfEngine1(m *Model, n *network) stepper {
	switch {
	case !m.isPlain():
		return new(ruleStepper)
	case isSmall(n):
		return newSmallStepper(n)
	}
	return new(voterStepper)
}

func stepperOfEngine2(m *Model, _ *network) stepper {
	if m.Rewiring != nil {
		return new(rewiringStepper)
	}
	return new(switcher)
}

// ringerOfEngine2 returns the stepper for the times when many rings change something. There is none for a Rate that has no
// known bound, nor for a rule that brings neither a table nor a stepper.
func ringerOfEngine2(l *law) ringer {
	switch {
	case l.model.isPlain():
		return stepperOfEngine1(l.model, l.network).(ringer)
	case l.copies:
		return &copyStepper{law: l}
	case l.table() != nil:
		return &tableStepper{law: l}
	case l.model.Rule == "majority":
		return &majorityStepper{law: l}
	case !math.IsNaN(l.bound()):
		return &formulaStepper{law: l}
	}
	return nil
}

// isPlain reports whether a model is the paper's: at equal rates, every node that is no zealot copies a source.
func (m *Model) isPlain() bool {
	return m.Rule == "voter" && m.Noise == 0 && m.Update == NodeUpdate && m.Activity == nil && !m.hasPartialZealots()
}

func (m *Model) hasPartialZealots() bool {
	isPartial := func(stubbornness float64) bool { return stubbornness > 0 && stubbornness < 1 }
	return slices.ContainsFunc(m.Zealots, func(g Group) bool { return isPartial(g.Stubbornness) }) ||
		slices.ContainsFunc(m.Interventions, func(in Intervention) bool { return in.Stubbornness != nil && isPartial(*in.Stubbornness) })
}

// LeastVersion returns the first version of the engine that can simulate m, and what in m the one before it lacks.
func (m Model) LeastVersion() (version int, feature string) {
	_, isInEngine1 := rules[cmp.Or(m.Rule, "voter")].(ringRule)
	switch {
	case !isInEngine1:
		return 2, "the rule " + m.Rule
	case m.RandomTies:
		return 2, "drawing every tie"
	case m.Update != NodeUpdate:
		return 2, "the update " + string(m.Update)
	case m.Activity != nil:
		return 2, "activity"
	case m.Rewiring != nil:
		return 2, "rewiring"
	}
	for _, turn := range m.Schedule() {
		if turn.Cause != Backfire && (turn.Opinion != 1 || turn.Stubbornness != 1) {
			return 2, "an intervention with its own opinion, stubbornness or end"
		}
	}
	return 1, ""
}
