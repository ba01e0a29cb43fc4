package engine

import (
	"fmt"
	"math"
)

// ringer is a stepper that draws a block of rings at each step, whether or not they change anything.
type ringer interface {
	stepper
	// ringRate returns the rate of all clocks together, as prepare has wound them.
	ringRate() float64
	// ringCost returns about how many nanoseconds a ring takes. It goes by the law alone, and is never measured.
	ringCost() float64
}

// switcher is engine 2. It lets a ringer work while many rings change something, and the quiet stepper while few do.
//
// Waits have no memory, so a run may switch after any step and keep its law. The choice follows from the run's own counts,
// and never from a clock. So every constant here, and every cost that the steppers state, decides events and is frozen.
type switcher struct {
	law     *law
	ringer  ringer // nil if there is none for the law
	quiet   *quietStepper
	current stepper // nil until the first step of a stretch

	window         int     // how many rings the ringer is judged by; they cost about as much as a switch
	breakEven      float64 // the share of rings that must change something for both steppers to cost the same; NaN until needed
	rings, changes int     // so far in the window
	stalled        int     // events since the time last moved on by a tick
}

const (
	leastWindow = 4096
	margin      = 2    // a stepper takes over when it is so many times cheaper
	busyShare   = 0.05 // a ringer that changes something at this share of its rings always goes on
)

func (w *switcher) prepare(*state) bool {
	w.current = nil
	w.stalled = 0
	return true
}

// setUp makes the steppers for the network as it stands.
func (w *switcher) setUp(s *state) {
	l := newLaw(s.model, s.network, s.twins)
	*w = switcher{law: l, ringer: ringerOfEngine2(l), window: max(leastWindow, l.nodes+l.network.arcs), breakEven: math.NaN()}
}

func (w *switcher) step(s *state, out *Events, end float64) {
	if w.current == nil {
		if w.law == nil || w.law.nodes != len(s.opinion) {
			w.setUp(s)
		}
		w.handOver(s, w.ringer != nil)
	}

	first, latest := len(out.T), s.latest
	w.current.step(s, out, end)
	changes := len(out.T) - first
	w.checkProgress(s, changes, latest)
	if s.fault != nil || s.now >= end {
		return
	}

	if w.current == stepper(w.ringer) {
		w.judgeRinger(s, changes)
	} else if w.ringer != nil && w.quiet.urn.total()/w.ringer.ringRate() > margin*min(w.breakEven, busyShare) {
		w.handOver(s, true)
	}
}

func (w *switcher) judgeRinger(s *state, changes int) {
	w.rings += blockSize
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
		w.breakEven = w.ringer.ringCost() / w.quietStepper().urn.eventCost()
	}
	if share < w.breakEven/margin {
		w.handOver(s, false)
	}
}

func (w *switcher) quietStepper() *quietStepper {
	if w.quiet == nil {
		w.quiet = newQuietStepper(w.law)
	}
	return w.quiet
}

func (w *switcher) handOver(s *state, toRinger bool) {
	if w.current != nil { // else the counts are fresh
		s.recount()
	}
	w.rings, w.changes = 0, 0
	if toRinger {
		w.current = w.ringer
	} else {
		w.current = w.quietStepper()
	}
	if !w.current.prepare(s) {
		w.current = stillStepper{}
	}
}

// checkProgress stops a run that has met a value that no rate can have, or whose events would never end.
func (w *switcher) checkProgress(s *state, changes int, latestBefore float64) {
	w.stalled += changes
	if s.latest > latestBefore {
		w.stalled = 0
	}
	switch {
	case w.law.fault != nil:
		s.fault = fmt.Errorf("at time %g %w", s.latest, w.law.fault)
	case w.stalled > 1<<20+64*w.law.nodes:
		s.fault = fmt.Errorf("at time %g the rates are so high that %d events have come without the time moving on; lower them",
			s.latest, w.stalled)
	}
}
