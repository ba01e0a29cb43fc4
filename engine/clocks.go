package engine

import "slices"

// blockSize is the number of rings drawn at a time. It is part of the random stream, and small enough that a product
// of so many uniform numbers cannot underflow: the chance is below 1e-80.
const blockSize = 256

// clock is a node whose rings can change something, with the place of its sources in the adjacency arrays.
type clock struct{ node, offset, degree int32 }

// clockwork keeps the time for the steppers that draw a block of rings at each step.
type clockwork struct {
	clocks []clock
	rate   float64 // of all their rings together
	idle   int     // rings since the last event, or since the last test for a frozen run
}

// prepare lists the nodes that can change. The others' rings change nothing, so the law is the same without them.
func (w *clockwork) prepare(s *state) bool {
	leastDegree := int32(oneIf(s.model.Noise == 0)) // noise reaches a node without sources too
	clocks := resized(w.clocks, len(s.opinion))
	wound := 0
	for v, stubbornness := range s.stubbornness {
		c := s.network.clock(v)
		// With a degree of 0, drawRings would multiply the wait's random bits away.
		clocks[wound] = clock{c.node, c.offset, max(c.degree, 1)}
		wound += oneIf(stubbornness < 1) & oneIf(c.degree >= leastDegree)
	}
	w.clocks = clocks[:wound]
	w.rate = float64(wound)
	w.idle = 0
	return wound > 0
}

func (w *clockwork) ringRate() float64 { return w.rate }

func (w *clockwork) ringCost() float64 { return 5 }

// waitsUntil returns how many mean waits between two rings are left before the time end.
func (w *clockwork) waitsUntil(s *state, end float64) float64 {
	return (end - s.now) * w.rate
}

// passBlock turns the products of a block's changes into their times, and moves the run on by the block's span, which
// is in mean waits. Waits have no memory, so the one that crosses end can be dropped.
func (w *clockwork) passBlock(s *state, products []float64, span, end float64) {
	wait := 1 / w.rate
	s.latest = stamp(products, s.now, wait, s.latest, end)
	if span >= w.waitsUntil(s, end) {
		s.now = end
		return
	}
	s.now = min(end, s.now+float64(span*wait))
}

// finishBlock is passBlock for the steppers of engine 1, which also see whether the run can still change.
func (w *clockwork) finishBlock(s *state, products []float64, span, end float64) {
	w.passBlock(s, products, span, end)
	w.idle += blockSize
	if len(products) > 0 {
		w.idle = 0
	}
	if s.now < end && w.frozen(s) {
		s.now = end
	}
}

// frozen reports whether no ring can change anything. It looks only after as many idle rings as the look costs.
func (w *clockwork) frozen(s *state) bool {
	if s.model.Noise > 0 || w.idle < len(s.opinion)+s.network.arcs {
		return false
	}
	w.idle = 0
	s.recount()
	return !slices.ContainsFunc(w.clocks, func(c clock) bool { return !s.rule.settled(s, c) })
}
