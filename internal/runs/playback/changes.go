// Package playback plays a run, stored or simulated.
//
// A Source gives the run as one ordered stream of Changes. A Player applies them to the nodes and, if it is asked to, to a
// Network, which is then the network at the time that has been reached.
package playback

import (
	"iter"
	"math"
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
)

// Changes is a stretch of one run, with all that happens in it. Its slices are valid until the next stretch is made.
//
// A rewiring comes just before the event with its Seq. A conversion comes before the events of its own time.
type Changes struct {
	Seq         int64 // how many events the run has had before the stretch
	Events      engine.Events
	Moves       continuous.Moves // in place of the events, where opinions are continuous
	Rewirings   engine.Rewirings
	Conversions []engine.Conversion
}

// Source gives a run from its start.
type Source interface {
	// Next returns the next stretch, which may reach past the time until. It is empty if nothing more happens up to then.
	Next(until float64) (Changes, error)
	// Ended reports whether Next has given the whole run.
	Ended() bool
}

// Kind says in which of a stretch's lists a change stands.
type Kind int

// The kinds of change.
const (
	Event Kind = iota
	Rewiring
)

// All yields the events and the rewirings in the order in which they happen, each with its position in its own list.
func (c *Changes) All() iter.Seq2[Kind, int] {
	return func(yield func(Kind, int) bool) {
		event := 0
		for rewiring, seq := range c.Rewirings.Seq {
			for ; event < len(c.Events.T) && c.Seq+int64(event) < seq; event++ {
				if !yield(Event, event) {
					return
				}
			}
			if !yield(Rewiring, rewiring) {
				return
			}
		}
		for ; event < len(c.Events.T); event++ {
			if !yield(Event, event) {
				return
			}
		}
	}
}

// Len returns the number of events, moves and rewirings.
func (c *Changes) Len() int { return len(c.Events.T) + len(c.Moves.T) + len(c.Rewirings.T) }

// IsEmpty reports whether nothing happens in the stretch.
func (c *Changes) IsEmpty() bool { return c.Len() == 0 && len(c.Conversions) == 0 }

// First returns the time of the first event, move or rewiring, or +Inf if there is none.
func (c *Changes) First() float64 {
	first := math.Inf(1)
	for _, times := range [...][]float64{c.Events.T, c.Moves.T, c.Rewirings.T} {
		if len(times) > 0 {
			first = min(first, times[0])
		}
	}
	return first
}

// Last returns the time of the last one, or -Inf if there is none.
func (c *Changes) Last() float64 {
	last := math.Inf(-1)
	for _, times := range [...][]float64{c.Events.T, c.Moves.T, c.Rewirings.T} {
		if len(times) > 0 {
			last = max(last, times[len(times)-1])
		}
	}
	return last
}

// TakeUpTo removes what happens up to and at time t from the stretch, and returns it.
func (c *Changes) TakeUpTo(t float64) Changes {
	return c.TakeUntil(func(at float64) bool { return at > t })
}

// TakeUntil removes what happens before the first time that is late, and returns it. All times after that must be late too.
func (c *Changes) TakeUntil(isLate func(t float64) bool) Changes {
	events := sort.Search(len(c.Events.T), func(i int) bool { return isLate(c.Events.T[i]) })
	moves := sort.Search(len(c.Moves.T), func(i int) bool { return isLate(c.Moves.T[i]) })
	rewirings := sort.Search(len(c.Rewirings.T), func(i int) bool { return isLate(c.Rewirings.T[i]) })
	conversions := sort.Search(len(c.Conversions), func(i int) bool { return isLate(c.Conversions[i].T) })

	taken := Changes{
		Seq:         c.Seq,
		Events:      sliceEvents(&c.Events, 0, events),
		Moves:       c.Moves.Slice(0, moves),
		Rewirings:   sliceRewirings(&c.Rewirings, 0, rewirings),
		Conversions: c.Conversions[:conversions],
	}
	c.Seq += int64(events + moves)
	c.Moves = c.Moves.Slice(moves, len(c.Moves.T))
	c.Events = sliceEvents(&c.Events, events, len(c.Events.T))
	c.Rewirings = sliceRewirings(&c.Rewirings, rewirings, len(c.Rewirings.T))
	c.Conversions = c.Conversions[conversions:]
	return taken
}

func sliceEvents(e *engine.Events, from, to int) engine.Events {
	return engine.Events{
		T: e.T[from:to], Node: e.Node[from:to], Source: e.Source[from:to],
		Previous: e.Previous[from:to], Opinion: e.Opinion[from:to], N1: e.N1[from:to],
	}
}

func sliceRewirings(r *engine.Rewirings, from, to int) engine.Rewirings {
	return engine.Rewirings{
		Seq: r.Seq[from:to], T: r.T[from:to],
		Node: r.Node[from:to], Dropped: r.Dropped[from:to], Added: r.Added[from:to],
	}
}
