// Package observe measures a run from its events. The runner uses it on the events that the engine has just made, and the
// queries and verify on stored ones, so all three give the same numbers.
package observe

import (
	"errors"
	"math"
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
)

// Grid is the times 0, Step, 2 Step and so on.
type Grid struct {
	Step   float64
	Points int
	Open   bool // a run's samples end with the first that has its final state
}

// slack keeps rounding from moving an event that lies exactly on a point of a grid. The query trajectory has it too.
const slack = 1e-9

// gridUpTo returns the grid that ends at until, or just before.
func gridUpTo(until, step float64) Grid {
	return Grid{Step: step, Points: int(math.Floor(until/step+slack)) + 1}
}

// Time returns the time of a point, as a person would write it.
func (g Grid) Time(point int) float64 { return math.Round(float64(float64(point)*g.Step)*1e12) / 1e12 }

// pointOf returns the first point that sees an event.
func (g Grid) pointOf(t float64) int { return int(math.Ceil(t/g.Step - slack)) }

// firstPoint returns the first point that sees any of some ascending times, and one past all points if there are none.
func (g Grid) firstPoint(times []float64) int {
	if len(times) == 0 {
		return math.MaxInt
	}
	return g.pointOf(times[0])
}

// seenAt returns how many of those a point sees.
func (g Grid) seenAt(point int, times []float64) int {
	return sort.Search(len(times), func(i int) bool { return g.pointOf(times[i]) > point })
}

// PointsOf returns how many samples a run has whose last change comes at that time, which is NaN if it has none.
func (g Grid) PointsOf(lastChange float64) int {
	switch {
	case !g.Open:
		return g.Points
	case math.IsNaN(lastChange):
		return 1
	}
	return min(g.Points, g.pointOf(lastChange)+1)
}

// Samples holds a run at some points that follow each other.
type Samples struct {
	First  int // the first point
	N1     []int32
	Links  []float64 // nil unless the sampler has links
	Counts []int32   // for each point, the holders of each opinion in each group; nil unless the sampler has groups
}

// Sampler takes the samples of one run after another.
type Sampler struct {
	Grid   Grid
	Links  Links   // may be nil
	Groups *Groups // likewise
	// Take is given the next samples, and must not keep them.
	Take func(Samples) error

	n1      int32
	last    float64 // the time of the last change
	waiting Samples
}

// mostWaiting is about how many values a sampler holds before it hands them over.
const mostWaiting = 1 << 15

// Start begins a run.
func (s *Sampler) Start(opinions []int8, n1 int) {
	s.n1, s.last = int32(n1), 0
	s.waiting.First = 0
	if s.Links != nil {
		s.Links.start(opinions)
	}
	if s.Groups != nil {
		s.Groups.start(opinions)
	}
}

func (s *Sampler) next() int { return s.waiting.First + len(s.waiting.N1) }

// errNoSuchEdge means that a stored rewiring does not fit the network as it then stood.
var errNoSuchEdge = errors.New("a rewiring does not fit its network; check the dataset with `zealot verify`")

// Play takes the next stretch of the run.
func (s *Sampler) Play(c Changes) error {
	e, r := c.Events, c.Rewirings
	if len(e.T)+len(r.T) == 0 {
		return nil
	}
	s.last = c.Last()
	end := s.Grid.pointOf(s.last)
	if points := end - s.next(); s.Links == nil && s.Groups == nil && end <= s.Grid.Points && points < mostWaiting && 16*points > len(e.T) {
		s.playDensely(e, points)
		return s.flushIfFull()
	}

	for event, rewiring := 0, 0; event < len(e.T) || rewiring < len(r.T); {
		point := min(s.Grid.firstPoint(e.T[event:]), s.Grid.firstPoint(r.T[rewiring:]))
		if err := s.holdUpTo(point); err != nil {
			return err
		}
		seen := event + s.Grid.seenAt(point, e.T[event:])
		s.apply(e, event, seen, c.Twins)
		event = seen

		for seen = rewiring + s.Grid.seenAt(point, r.T[rewiring:]); rewiring < seen; rewiring++ {
			if s.Links != nil && !s.Links.rewire(r.Node[rewiring], r.Dropped[rewiring], r.Added[rewiring]) {
				return errNoSuchEdge
			}
		}
	}
	return nil
}

// playDensely is for N1 alone, on a grid about as fine as the events are frequent. It has no branch that depends on them.
func (s *Sampler) playDensely(e *engine.Events, points int) {
	const unset = -1
	first, held := s.next(), len(s.waiting.N1)
	table.Repeat(&s.waiting.N1, points+1, unset) // with the point that is not complete yet
	seen := s.waiting.N1[held:]
	for i, t := range e.T {
		seen[max(s.Grid.pointOf(t)-first, 0)] = e.N1[i]
	}
	n1 := s.n1
	for i, value := range seen {
		n1 = value ^ (value^n1)&(value>>31)
		seen[i] = n1
	}
	s.n1 = n1
	s.waiting.N1 = s.waiting.N1[:held+points]
}

func (s *Sampler) apply(e *engine.Events, from, to int, twins []int32) {
	if to > from {
		s.n1 = e.N1[to-1]
	}
	for i := from; s.Links != nil && i < to; i++ {
		s.Links.apply(e.Node[i], int8(e.Opinion[i]), twins)
	}
	for i := from; s.Groups != nil && i < to; i++ {
		s.Groups.apply(e.Node[i], e.Previous[i], e.Opinion[i], twins)
	}
}

// holdUpTo samples the present state at the points before end.
func (s *Sampler) holdUpTo(end int) error {
	for w := &s.waiting; s.next() < min(end, s.Grid.Points); {
		w.N1 = append(w.N1, s.n1)
		if s.Links != nil {
			w.Links = append(w.Links, s.Links.share())
		}
		if s.Groups != nil {
			w.Counts = append(w.Counts, s.Groups.counts...)
		}
		if err := s.flushIfFull(); err != nil {
			return err
		}
	}
	return nil
}

// Reach hands over the samples before a time, up to which the run has been played.
func (s *Sampler) Reach(t float64) error {
	if err := s.holdUpTo(s.Grid.pointOf(t)); err != nil {
		return err
	}
	return s.flush()
}

// End hands over the rest of the run's samples.
func (s *Sampler) End() error {
	if err := s.holdUpTo(s.Grid.PointsOf(s.last)); err != nil {
		return err
	}
	return s.flush()
}

func (s *Sampler) flushIfFull() error {
	if len(s.waiting.N1)+len(s.waiting.Counts) < mostWaiting {
		return nil
	}
	return s.flush()
}

func (s *Sampler) flush() error {
	w := s.waiting
	if len(w.N1) == 0 {
		return nil
	}
	s.waiting = Samples{First: s.next(), N1: w.N1[:0], Links: w.Links[:0], Counts: w.Counts[:0]}
	return s.Take(w)
}
