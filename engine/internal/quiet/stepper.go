// Package quiet has the stepper that goes straight from one event to the next. It is the fastest while few rings
// change anything.
package quiet

import (
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Stepper simulates any model without rejections. It knows the rate at which each node changes, and so goes straight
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

// Step implements process.Stepper.
func (q *Stepper) Step(s *process.State, out *process.Events, end float64) {
	elapsed := 0.0 // apart from the time, to which a short wait may add nothing
	for range q.MaxEvents {
		if q.law.Fault != nil {
			break
		}
		total := q.Urn.Total()
		elapsed += max(0, random.NegativeLog(random.Unit(s.Random.Uint64()))) / total
		if total == 0 || elapsed >= end-s.Now {
			s.Now = end
			return
		}
		s.Latest = min(max(process.NextTick(s.Now+elapsed), s.Latest), end)
		q.fire(s, out)
	}
	s.Now = min(end, s.Now+elapsed)
}

// fire draws an event and carries it out, at the time s.latest.
func (q *Stepper) fire(s *process.State, out *process.Events) {
	node, is, source := q.Urn.draw(s)
	was := s.Opinion[node]
	s.Change(node, is)
	s.N1 += process.IsOne[uint8(is)] - process.IsOne[uint8(was)]
	out.Add(s.Latest, node, source, was, is, s.N1)
	q.Urn.moved(s, node, was)
}
