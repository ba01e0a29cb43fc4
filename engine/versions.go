package engine

import (
	"maps"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/meeting"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/paired"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/rewire"
	"github.com/zealot-sim/zealot/engine/internal/ringer"
)

// Version is the newest version of the engine, which new experiments get.
const Version = 3

// engines gives, for each version, the stepper that simulates a model on a network.
//
// A released version is frozen, because stored datasets are verified and made again with it. Whatever would alter one
// event of one run needs a new entry here, beside the old ones.
var engines = map[int]func(*process.Model, *network.Network) process.Stepper{
	1: ringer.OfEngine1,
	2: stepperOfEngine2,
	3: stepperOfEngine3,
}

// Versions returns the versions that Model.Version accepts, in ascending order.
func Versions() []int { return slices.Sorted(maps.Keys(engines)) }

func stepperOfEngine2(m *process.Model, _ *network.Network) process.Stepper {
	if m.Rewiring != nil {
		return new(rewire.Stepper)
	}
	return new(switcher)
}

// stepperOfEngine3 gives the models of engine 2 their events. It differs in how a spec becomes a model; see scenario.SoundEngine.
func stepperOfEngine3(m *process.Model, n *network.Network) process.Stepper {
	switch {
	case m.HasSpells():
		return new(paired.SpellStepper)
	case m.Contacts != nil:
		return new(meeting.Stepper)
	case m.Paired:
		return new(paired.Stepper)
	}
	return stepperOfEngine2(m, n)
}
