package ringer

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Clockwork keeps the time for the steppers that draw a block of rings at each step.
type Clockwork struct {
	clocks []network.Clock
	Rate   float64      // of all their rings together
	rule   law.RingRule // the model's, for the steppers of engine 1
	idle   int          // rings since the last event, or since the last test for a frozen run
}

// Prepare lists the nodes that can change. The others' rings change nothing, so the law is the same without them.
func (w *Clockwork) Prepare(s *process.State) bool {
	leastDegree := int32(hot.OneIf(s.Model.Noise == 0)) // noise reaches a node without sources too
	clocks := hot.Resized(w.clocks, len(s.Opinion))
	wound := 0
	for v, stubbornness := range s.Stubbornness {
		c := s.Network.Clock(v)
		// With a degree of 0, drawRings would multiply the wait's random bits away.
		clocks[wound] = network.Clock{Node: c.Node, Offset: c.Offset, Degree: max(c.Degree, 1)}
		wound += hot.OneIf(stubbornness < 1) & hot.OneIf(c.Degree >= leastDegree)
	}
	w.clocks = clocks[:wound]
	w.Rate = float64(wound)
	w.rule, _ = law.Rules[s.Model.Rule].(law.RingRule)
	w.idle = 0
	return wound > 0
}

// RingRate implements Ringer.
func (w *Clockwork) RingRate() float64 { return w.Rate }

// RingCost implements Ringer.
func (w *Clockwork) RingCost() float64 { return 5 }

// WaitsUntil returns how many mean waits between two rings are left before the time end.
func (w *Clockwork) WaitsUntil(s *process.State, end float64) float64 {
	return (end - s.Now) * w.Rate
}

// PassBlock turns the products of a block's changes into their times, and moves the run on by the block's span, which
// is in mean waits. Waits have no memory, so the one that crosses end can be dropped.
func (w *Clockwork) PassBlock(s *process.State, products []float64, span, end float64) {
	wait := 1 / w.Rate
	s.Latest = stamp(products, s.Now, wait, s.Latest, end)
	if span >= w.WaitsUntil(s, end) {
		s.Now = end
		return
	}
	s.Now = min(end, s.Now+float64(span*wait))
}

// finishBlock moves a run of engine 1 on by a block, and sees whether it can still change.
func (w *Clockwork) finishBlock(s *process.State, products []float64, span, end float64) {
	w.PassBlock(s, products, span, end)
	w.idle += process.BlockSize
	if len(products) > 0 {
		w.idle = 0
	}
	if s.Now < end && w.frozen(s) {
		s.Now = end
	}
}

// frozen reports whether no ring can change anything. It looks only after as many idle rings as the look costs.
func (w *Clockwork) frozen(s *process.State) bool {
	if s.Model.Noise > 0 || w.idle < len(s.Opinion)+s.Network.Arcs {
		return false
	}
	w.idle = 0
	s.Recount()
	return !slices.ContainsFunc(w.clocks, func(c network.Clock) bool { return !w.rule.Settled(s, c) })
}
