package engine

import "github.com/zealot-sim/zealot/engine/internal/random"

// quietStepper simulates any model without rejections. It knows the rate at which each node changes, and so goes straight
// from one event to the next (Gillespie, 1977). An event costs it as much as dozens of rings cost a block stepper.
type quietStepper struct {
	law        *law
	urn        urn
	mostEvents int // in one step
}

// urn holds the nodes, each with the rate at which it changes.
type urn interface {
	// reset fills it from a state whose counts are fresh.
	reset(s *state)
	// total returns the sum of the rates.
	total() float64
	// draw picks the next event by the rates, whose total is positive.
	draw(s *state) (node int32, to int8, source int32)
	// moved is told of each event, after the state has changed.
	moved(s *state, v int32, from int8)
	// eventCost returns about how many nanoseconds an event takes. It goes by the law alone, and is never measured.
	eventCost() float64
}

func newQuietStepper(l *law) *quietStepper {
	q := &quietStepper{law: l, urn: &treeUrn{law: l}}
	if l.model.Graph.IsComplete() {
		q.urn = newClassUrn(l)
	} else if levels := newLevelUrn(l); levels != nil {
		q.urn = levels
	}
	const stepCost = 50_000 // so that a step is short even where events are dear
	q.mostEvents = max(1, min(blockSize, int(stepCost/q.urn.eventCost())))
	return q
}

func (q *quietStepper) prepare(s *state) bool {
	q.urn.reset(s)
	return q.urn.total() > 0
}

func (q *quietStepper) step(s *state, out *Events, end float64) {
	elapsed := 0.0 // apart from the time, to which a short wait may add nothing
	for range q.mostEvents {
		if q.law.fault != nil {
			break
		}
		total := q.urn.total()
		elapsed += max(0, random.NegativeLog(random.Unit(s.random.Uint64()))) / total
		if total == 0 || elapsed >= end-s.now {
			s.now = end
			return
		}
		s.latest = min(max(nextTick(s.now+elapsed), s.latest), end)
		q.fire(s, out)
	}
	s.now = min(end, s.now+elapsed)
}

// fire draws an event and carries it out, at the time s.latest.
func (q *quietStepper) fire(s *state, out *Events) {
	node, is, source := q.urn.draw(s)
	was := s.opinion[node]
	s.change(node, is)
	s.n1 += isOne[uint8(is)] - isOne[uint8(was)]
	out.add(s.latest, node, source, was, is, s.n1)
	q.urn.moved(s, node, was)
}

// drawChange draws the new opinion of a node that is about to change, and whether it has that from a source.
func (l *law) drawChange(s *state, at *situation) (to int8, hasSource bool) {
	sum := l.weigh(at)
	to = int8(pickByRate(l.rates, float64(s.random.Float()*sum)))
	return to, l.hasSource(s, l.rates[to])
}

// hasSource draws whether a change that comes at this rate is a copy, and not noise.
func (l *law) hasSource(s *state, rate float64) bool {
	return l.copies && rate > l.noise && (l.noise == 0 || float64(s.random.Float()*rate) >= l.noise)
}

// affected returns how many nodes' rates an event changes, on average over the nodes.
func (l *law) affected() float64 { return 1 + float64(l.network.arcs)/float64(l.nodes) }
