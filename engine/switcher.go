package engine

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/quiet"
	"github.com/zealot-sim/zealot/engine/internal/ringer"
)

// switcher is engine 2. It lets a ringer work while many rings change something, and the quiet stepper while few do.
//
// Waits have no memory, so a run may switch after any step and keep its law. The choice follows from the run's own counts,
// and never from a clock. So every constant here, and every cost that the steppers state, decides events and is frozen.
type switcher struct {
	law     *law.Law
	ringer  ringer.Ringer // nil if there is none for the law
	quiet   quietStepper
	current process.Stepper // nil until the first step of a stretch

	window         int     // how many rings the ringer is judged by; they cost about as much as a switch
	breakEven      float64 // the share of rings that must change something for both steppers to cost the same; NaN until needed
	rings, changes int     // so far in the window
	stalled        int     // events since the time last moved on by a tick
}

// quietStepper passes over the rings that change nothing.
type quietStepper interface {
	process.Stepper
	// EventRate returns how often events come now, and EventCost about how many nanoseconds each takes.
	EventRate() float64
	EventCost() float64
}

// busyShare is the share of its rings that must change something for a ringer to go on, whatever else it costs.
const busyShare = 0.05

func (w *switcher) Prepare(*process.State) bool {
	w.current = nil
	w.stalled = 0
	if w.law != nil {
		w.law.Fault = nil // which the last run has met only after its end at a consensus
	}
	return true
}

// setUp makes the steppers for the network as it stands.
func (w *switcher) setUp(s *process.State) {
	l := law.New(s.Model, s.Network, s.Twins)
	*w = switcher{law: l, ringer: ringer.OfEngine2(l), window: max(process.LeastWindow, l.Nodes+l.Network.Arcs), breakEven: math.NaN()}
	if s.Model.RatesMove() {
		const dearerSwitch = 8 // it needs a ceiling for each node
		w.window *= dearerSwitch
		_, s.Fault = l.CheckCeiling()
	}
}

func (w *switcher) Step(s *process.State, out *process.Events, end float64) {
	if w.current == nil {
		if w.law == nil || w.law.Nodes != len(s.Opinion) {
			w.setUp(s)
		}
		if s.Fault != nil {
			return
		}
		w.handOver(s, w.ringer != nil && !s.IsBrief)
	}

	first, latest := len(out.T), s.Latest
	w.current.Step(s, out, end)
	changes := len(out.T) - first
	w.checkProgress(s, changes, latest)
	if s.Fault != nil || s.Now >= end {
		return
	}

	if w.current == process.Stepper(w.ringer) {
		w.judgeRinger(s, changes)
	} else if w.ringer != nil && w.quiet.EventRate()/w.ringer.RingRate() > process.Margin*min(w.breakEven, busyShare) {
		w.handOver(s, true)
	}
}

func (w *switcher) judgeRinger(s *process.State, changes int) {
	w.rings += process.BlockSize
	w.changes += changes
	if w.rings < w.window {
		return
	}
	share := float64(w.changes) / float64(w.rings)
	w.rings, w.changes = 0, 0
	if share >= busyShare {
		return
	}
	if math.IsNaN(w.breakEven) {
		w.breakEven = w.ringer.RingCost() / w.quietStepper().EventCost()
	}
	if share < w.breakEven/process.Margin {
		w.handOver(s, false)
	}
}

func (w *switcher) quietStepper() quietStepper {
	switch {
	case w.quiet != nil:
	case w.law.Model.RatesMove():
		w.quiet = quiet.NewThinning(w.law)
	default:
		w.quiet = quiet.New(w.law)
	}
	return w.quiet
}

func (w *switcher) handOver(s *process.State, toRinger bool) {
	if w.current != nil { // else the counts are fresh
		s.Recount()
	}
	w.rings, w.changes = 0, 0
	if toRinger {
		w.current = w.ringer
	} else {
		w.current = w.quietStepper()
	}
	if !w.current.Prepare(s) {
		w.current = process.Still{}
	}
}

// checkProgress stops a run that has met a value that no rate can have, or whose events would never end.
func (w *switcher) checkProgress(s *process.State, changes int, latestBefore float64) {
	w.stalled += changes
	if s.Latest > latestBefore {
		w.stalled = 0
	}
	switch {
	case w.law.Fault != nil:
		s.Fault = w.law.Failure(s)
	case w.stalled > 1<<20+64*w.law.Nodes:
		s.Fault = fmt.Errorf("at time %g the rates are so high that %d events have come without the time moving on; lower them",
			s.Latest, w.stalled)
	}
}
