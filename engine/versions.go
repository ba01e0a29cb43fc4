package engine

import (
	"maps"
	"slices"
)

// Version is the newest version of the engine, which new experiments get.
const Version = 1

// engines gives, for each version, the stepper that simulates a model on a network.
//
// A released version is frozen, because stored datasets are verified and made again with it. Whatever would alter one
// event of one run needs a new entry here, beside the old ones.
var engines = map[int]func(*Model, *network) stepper{
	1: stepperOfEngine1,
}

// Versions returns the versions that Model.Version accepts, in ascending order.
func Versions() []int { return slices.Sorted(maps.Keys(engines)) }

// stepperOfEngine1 is frozen, and so is all that its steppers draw. The small stepper gives the same events as the voter
// stepper, only sooner.
func stepperOfEngine1(m *Model, n *network) stepper {
	partlyStubborn := func(g Group) bool { return g.Stubbornness > 0 && g.Stubbornness < 1 }
	switch {
	case m.Rule != "voter" || m.Noise > 0 || slices.ContainsFunc(m.Zealots, partlyStubborn):
		return new(ruleStepper)
	case isSmall(n):
		return newSmallStepper(n)
	}
	return new(voterStepper)
}
