// Package observe measures a run from its events. The runner uses it on the events that the engine has just made, and the
// queries and verify on stored ones, so all three give the same numbers.
package observe

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/runs/playback"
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

// Reach returns the latest time at which a point sees a change.
func (g Grid) Reach(point int) float64 { return (float64(point) + slack) * g.Step }

// pointOf returns the first point that sees an event.
func (g Grid) pointOf(t float64) int { return int(math.Ceil(t/g.Step - slack)) }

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
	seen    playback.Changes // memory for the changes between two points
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

// Play takes the next stretch of the run.
func (s *Sampler) Play(stretch *playback.Changes) error {
	if stretch.Len() == 0 {
		return nil
	}
	s.last = stretch.Last()

	end := s.Grid.pointOf(s.last)
	points := end - s.next()
	isDense := end <= s.Grid.Points && points < mostWaiting && 16*points > len(stretch.Events.T)
	if isDense && s.Links == nil && s.Groups == nil {
		s.playDensely(&stretch.Events, points)
		return s.flushIfFull()
	}

	for rest := *stretch; rest.Len() > 0; {
		point := s.Grid.pointOf(rest.First())
		if err := s.holdUpTo(point); err != nil {
			return err
		}
		s.seen = rest.TakeUntil(func(t float64) bool { return s.Grid.pointOf(t) > point })
		if err := s.apply(&s.seen); err != nil {
			return err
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

func (s *Sampler) apply(c *playback.Changes) error {
	if n1 := c.Events.N1; len(n1) > 0 {
		s.n1 = n1[len(n1)-1]
	}
	if s.Groups != nil {
		s.Groups.play(c)
	}
	if s.Links == nil {
		return nil
	}
	return s.Links.play(c)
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
