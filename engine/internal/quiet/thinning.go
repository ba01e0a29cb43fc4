package quiet

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Thinning simulates a Rate that moves between events. It gives each node a ceiling of its own, which holds until a common horizon
// unless an opinion changes. It draws candidates by the ceilings, and heeds each with the chance that makes up for that.
//
// A nearer horizon gives tighter ceilings, and renewing them all is dear. So the horizon moves out while few candidates are
// rejected, and in while many are. A run that can never change again thus reaches its end in a few dozen steps.
type Thinning struct {
	law      *law.Law
	tallies  law.Tallies
	ceilings draw.SumTree
	hearsAll bool // every event changes the rates of all nodes

	horizon, reach   float64 // the reach is how far ahead it was set
	limit            float64 // of any node's ceiling, without its guard and activity
	heeded, rejected int     // candidates since it was set
	retreats         int     // how often the horizon has moved in since the time last moved on
	retreatedAt      float64
}

// NewThinning takes a law whose rates move.
func NewThinning(l *law.Law) *Thinning {
	return &Thinning{law: l, ceilings: draw.NewSumTree(l.Nodes), hearsAll: l.Model.Graph.IsComplete() || l.Model.Rate.Uses.Overall}
}

// EventRate estimates how often events come. It goes by the candidates that were heeded, as a ceiling may be far too high until
// the horizon has moved in.
func (q *Thinning) EventRate() float64 {
	return float64(q.ceilings.Total()*float64(q.heeded)) / float64(q.heeded+q.rejected+1)
}

// EventCost returns about how many nanoseconds an event takes. It goes by the law alone, and is never measured.
func (q *Thinning) EventCost() float64 {
	const fixedCost, weighings = 200, 4
	affected := q.law.Affected()
	if q.hearsAll {
		affected = float64(q.law.Nodes)
	}
	return fixedCost + float64(affected*weighings*q.law.WeighingCost())
}

// Prepare implements process.Stepper.
func (q *Thinning) Prepare(s *process.State) bool {
	q.tallies.Reset(s, q.law)
	q.retreats = 0
	q.setHorizon(s, s.Now, 1)
	return true
}

// Step implements process.Stepper.
func (q *Thinning) Step(s *process.State, out *process.Events, end float64) {
	if s.Now >= q.horizon {
		reach := q.reach
		if q.rejected < q.law.Nodes {
			reach *= 2
		}
		q.setHorizon(s, s.Now, reach)
	}

	stop, first := min(end, q.horizon), len(out.T)
	elapsed := 0.0 // apart from the time, to which a short wait may add nothing
	for range process.BlockSize {
		total := q.ceilings.Total()
		elapsed += s.Random.Wait() / total
		if total == 0 || elapsed >= stop-s.Now {
			s.Now = stop
			return
		}
		q.try(s, out, s.Now+elapsed, end)
		if q.law.Fault != nil || (q.hearsAll && len(out.T) > first) {
			break
		}
	}

	s.Now = min(stop, s.Now+elapsed)
	if q.rejected > 4*q.law.Nodes+process.BlockSize && s.Now < stop {
		q.retreat(s)
	}
}

// try draws a candidate at the time t, and carries it out or rejects it.
func (q *Thinning) try(s *process.State, out *process.Events, t, end float64) {
	l := q.law
	v := q.ceilings.Pick(float64(s.Random.Float() * q.ceilings.Total()))
	at := q.tallies.Listen(s, v)
	at.SetTime(s, t)
	height := float64(s.Random.Float()*q.ceilings.Leaves()[v]) / l.Speed(s, v)
	if height >= l.Weigh(at) {
		q.rejected++
		q.ceilings.Set(v, q.ceilingOf(s, v, t))
		return
	}

	q.heeded++
	was, is := s.Opinion[v], int8(draw.PickByRate(l.Rates(), height))
	s.Emit(out, t, end, v, process.None, is)
	q.tallies.Move(v, was, is)
	if q.hearsAll {
		q.renewAll(s, t)
		return
	}
	q.ceilings.Set(v, q.ceilingOf(s, v, t))
	listeners, _ := l.Audiences().Sources(int(v))
	for _, listener := range listeners {
		q.ceilings.Set(listener, q.ceilingOf(s, listener, t))
	}
}

// retreat halves the way to the horizon. It stops a run whose ceilings stay far too high however near that is.
func (q *Thinning) retreat(s *process.State) {
	const mostRetreats = 2000 // more than a float64 can be halved
	if s.Now > q.retreatedAt {
		q.retreats = 0
	}
	q.retreats++
	q.retreatedAt = s.Now
	if q.retreats > mostRetreats {
		s.Fault = fmt.Errorf("at time %g the rate leaps so high that the time cannot move on; cap it with min", s.Now)
	}
	q.setHorizon(s, s.Now, (q.horizon-s.Now)/2)
}

func (q *Thinning) setHorizon(s *process.State, now, reach float64) {
	ceiling, expires := q.law.Ceiling(now)
	q.limit = float64(ceiling * float64(q.law.Model.Opinions-1))
	q.reach = max(reach, math.Nextafter(now, math.Inf(1))-now)
	q.horizon = min(now+q.reach, expires)
	q.heeded, q.rejected = 0, 0
	q.renewAll(s, now)
}

func (q *Thinning) renewAll(s *process.State, now float64) {
	leaves := q.ceilings.Leaves()
	for v := range int32(q.law.Nodes) {
		leaves[v] = q.ceilingOf(s, v, now)
	}
	q.ceilings.SumUp()
}

// ceilingOf never asks the formula about a node that cannot change.
func (q *Thinning) ceilingOf(s *process.State, v int32, now float64) float64 {
	speed := q.law.Speed(s, v)
	if speed == 0 {
		return 0
	}

	// A node with a ceiling of 0 is never a candidate, so only this shows whether its formula is negative or undefined.
	at := q.tallies.Listen(s, v)
	at.SetTime(s, min(process.NextTick(now), q.horizon))
	q.law.Weigh(at)

	return float64(speed * min(q.law.NodeCeiling(s, at, now, q.horizon), q.limit))
}
