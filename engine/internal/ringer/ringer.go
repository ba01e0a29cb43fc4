// Package ringer has the steppers that draw a block of rings at a time, whether or not those change anything.
// They are the fastest while many do.
package ringer

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Ringer is a stepper that draws a block of rings at each step, whether or not they change anything.
type Ringer interface {
	process.Stepper
	// RingRate returns the rate of all clocks together, as Prepare has wound them.
	RingRate() float64
	// RingCost returns about how many nanoseconds a ring takes. It goes by the law alone, and is never measured.
	RingCost() float64
}

// OfEngine1 is frozen, and so is all that its steppers draw. The small stepper gives the same events as the voter
// stepper, only sooner.
func OfEngine1(m *process.Model, n *network.Network) process.Stepper {
	switch {
	case !m.Plain:
		return new(RuleStepper)
	case isSmall(n):
		return newSmallStepper(n)
	}
	return new(VoterStepper)
}

// OfEngine2 returns the stepper for the times when many rings change something. There is none for a Rate that has no
// known bound, nor for a rule that brings neither a table nor a stepper.
func OfEngine2(l *law.Law) Ringer {
	switch {
	case l.Model.Plain:
		return OfEngine1(l.Model, l.Network).(Ringer)
	case l.Model.RatesMove():
		return &movingStepper{law: l}
	case l.Copies:
		return &copyStepper{law: l}
	case l.Table() != nil:
		return &tableStepper{law: l}
	case l.Model.Rule == "majority":
		return &majorityStepper{law: l}
	case !math.IsNaN(l.Bound()):
		return &formulaStepper{law: l}
	}
	return nil
}
