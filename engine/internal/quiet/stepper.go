// Package quiet has the steppers that know each node's rate, and so pass over idle rings. They are the fastest while few rings
// change anything.
package quiet

import (
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Stepper simulates rates that stay as they are between events, without rejections. It knows the rate at which each node changes, and so goes straight
// from one event to the next (Gillespie, 1977). An event costs it as much as dozens of rings cost a block stepper.
type Stepper struct {
	law       *law.Law
	Urn       urn
	MaxEvents int // in one step
}

// urn holds the nodes, each with the rate at which it changes.
type urn interface {
	// reset fills it from a state whose counts are fresh.
	reset(s *process.State)
	// Total returns the sum of the rates.
	Total() float64
	// draw picks the next event by the rates, whose total is positive.
	draw(s *process.State) (node int32, to int8, source int32)
	// moved is told of each event, after the state has changed.
	moved(s *process.State, v int32, from int8)
	// EventCost returns about how many nanoseconds an event takes. It goes by the law alone, and is never measured.
	EventCost() float64
}

// New returns a stepper with the cheapest urn that serves the law.
func New(l *law.Law) *Stepper {
	q := &Stepper{law: l, Urn: &treeUrn{law: l}}
	if l.Model.Graph.IsComplete() {
		q.Urn = newClassUrn(l)
	} else if levels := newLevelUrn(l); levels != nil {
		q.Urn = levels
	}
	const stepCost = 50_000 // so that a step is short even where events are dear
	q.MaxEvents = max(1, min(process.BlockSize, int(stepCost/q.Urn.EventCost())))
	return q
}

// Prepare implements process.Stepper.
func (q *Stepper) Prepare(s *process.State) bool {
	q.Urn.reset(s)
	return q.Urn.Total() > 0
}

// EventRate returns how often events come now.
func (q *Stepper) EventRate() float64 { return q.Urn.Total() }

// EventCost returns about how many nanoseconds an event takes.
func (q *Stepper) EventCost() float64 { return q.Urn.EventCost() }

// Step implements process.Stepper.
func (q *Stepper) Step(s *process.State, out *process.Events, end float64) {
	elapsed := 0.0 // apart from the time, to which a short wait may add nothing
	for range q.MaxEvents {
		if q.law.Fault != nil {
			break
		}
		total := q.Urn.Total()
		elapsed += s.Random.Wait() / total
		if total == 0 || elapsed >= end-s.Now {
			s.Now = end
			return
		}

		node, is, source := q.Urn.draw(s)
		was := s.Opinion[node]
		s.Emit(out, s.Now+elapsed, end, node, source, is)
		q.Urn.moved(s, node, was)
	}
	s.Now = min(end, s.Now+elapsed)
}
