package continuous

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
)

// Referee holds the moves of stored runs to the rules of their model, without its random numbers. It takes from each move who has
// rung and whom that node has met, and works out what must follow.
type Referee struct {
	stage
	turns       []engine.Turn       // that are still to come
	conversions []engine.Conversion // likewise
	due         Moves               // what must come next, from the row next on
	next        int
	now         float64
	nextStep    float64          // the time of the next synchronous step that can move a node
	witness     *contact.Witness // nil without contacts
}

// NewReferee prepares for the runs of a valid model.
func NewReferee(m Model) *Referee {
	r := &Referee{stage: newStage(m)}
	if m.Cast.Contacts != nil {
		r.witness = contact.NewWitness(m.Cast.Contacts, m.Cast.Paired, m.Mutual)
	}
	return r
}

// StartContacts says whose contacts the next run has. Call it before Start.
func (r *Referee) StartContacts(seed int64, scenario string, run int) {
	if r.witness != nil {
		r.witness.Start(seed, scenario, run)
	}
	if r.presence != nil {
		r.presence.Start(seed, scenario, run)
	}
}

// Start begins a run, from each member's first opinion and whether it is a zealot then. The conversions are all of the run's, and
// must follow the model's schedule.
func (r *Referee) Start(first []float64, isZealot []bool, conversions []engine.Conversion) {
	r.crowd.begin(first, isZealot)
	r.crowd.fault = nil
	r.turns, r.conversions = r.schedule, conversions
	r.due.Reset()
	r.next, r.now, r.nextStep = 0, 0, 1
}

// Judge takes the run's next moves. It returns the position of the first that breaks a rule, and the rule.
func (r *Referee) Judge(moves *Moves) (position int, err error) {
	for i := range moves.T {
		if err := r.judge(moves.at(i)); err != nil {
			return i, err
		}
	}
	return 0, nil
}

func (r *Referee) judge(got move) error {
	if !(got.t >= r.now && got.t <= r.crowd.Cast.Until) {
		return fmt.Errorf("the time goes from %g to %g", r.now, got.t)
	}
	r.now = got.t

	r.catchUp(got.t, r.crowd.hasInstants() || r.isConversion(got))
	if !r.isOwed() {
		if err := r.ring(got); err != nil {
			return err
		}
	}
	if !r.isOwed() {
		return fmt.Errorf("node %d moves, where the rule leaves it as it is", got.node)
	}

	want := r.due.at(r.next)
	r.next++
	if !got.equals(want) {
		return fmt.Errorf("the rule gives %v, and the row has %v", want, got)
	}
	return r.crowd.fault
}

// isOwed reports whether some moves have been worked out, and not yet seen.
func (r *Referee) isOwed() bool {
	if r.next == len(r.due.T) {
		r.due.Reset()
		r.next = 0
	}
	return len(r.due.T) > 0
}

// isConversion reports whether a move is the work of an intervention, and not of a ring at that very time.
func (r *Referee) isConversion(got move) bool {
	conversions := r.conversions
	for _, turn := range r.turns {
		if turn.At > got.t || got.source != engine.None {
			break
		}
		takesNode := slices.ContainsFunc(conversions[:turn.Count], func(c engine.Conversion) bool { return c.Node == got.node })
		if turn.At == got.t && takesNode && turn.Cause != engine.Release && r.crowd.OpinionOf(turn) == got.opinion {
			return true
		}
		conversions = conversions[turn.Count:]
	}
	return false
}

// catchUp carries out the synchronous steps up to and at a time, and the interventions before it or, if inclusive, at it too. It
// stops as soon as a move is owed.
func (r *Referee) catchUp(t float64, inclusive bool) {
	c := &r.crowd
	for !r.isOwed() {
		turnIsDue := len(r.turns) > 0 && (r.turns[0].At < t || (inclusive && r.turns[0].At == t))
		stepIsDue := c.Synchronous && c.Noise == 0 && r.nextStep <= t
		switch {
		case stepIsDue && (!turnIsDue || r.nextStep <= r.turns[0].At):
			r.nextStep = r.step(&r.due, r.nextStep, 0)
		case turnIsDue:
			turn := r.turns[0]
			r.take(&r.due, turn, r.conversions[:turn.Count])
			r.turns, r.conversions = r.turns[1:], r.conversions[turn.Count:]
			r.nextStep = math.Floor(turn.At) + 1
		default:
			return
		}
	}
}

// ring works out the ring that a move says there was.
func (r *Referee) ring(got move) error {
	c, v, source := &r.crowd, got.node, got.source
	nodes := uint(len(c.opinion))
	if r.presence != nil {
		r.presence.MoveTo(got.t)
	}

	switch {
	case uint(v) >= nodes || uint(source+1) > nodes || !(got.opinion >= c.Low && got.opinion <= c.High):
		return errors.New("the move has no valid node, source or opinion")
	case c.isZealot[v]:
		return fmt.Errorf("node %d is a zealot, and moves", v)
	case source != engine.None && !c.Rule.Meets():
		return fmt.Errorf("node %d has a source, under a rule that averages", v)
	case source != engine.None && !c.canDraw(v, source) && (!c.Mutual || !c.canDraw(source, v)):
		return fmt.Errorf("node %d cannot meet node %d", v, source)
	case r.needsContact(got) && !r.witness.Confirms(got.t, v, source):
		return fmt.Errorf("node %d moves at time %v, and has no such contact then", v, got.t)
	case source != engine.None:
		c.meet(&r.due, got.t, v, source)
	case c.activityOf(v) == 0 || (c.Synchronous && got.t != math.Floor(got.t)):
		return fmt.Errorf("node %d moves at a time at which it cannot ring", v)
	case c.Noise > 0:
		c.move(&r.due, got.t, v, engine.None, got.opinion)
	case !c.Rule.Meets() && !c.Synchronous:
		c.move(&r.due, got.t, v, engine.None, c.afterAveraging(v))
	}
	return nil
}

// needsContact reports whether a move cannot have come without one. Under spells, noise can.
func (r *Referee) needsContact(got move) bool {
	return r.witness != nil && (r.crowd.hasInstants() || got.source != engine.None)
}

// canDraw reports whether a node can ring, and then draw another.
func (c *crowd) canDraw(v, source int32) bool {
	if c.activityOf(v) == 0 || v == source {
		return false
	}
	members := int32(c.Cast.Graph.Len())
	if c.isComplete() || max(v, source) < members {
		return c.isComplete() || c.Cast.Graph.Influences(int(source), int(v))
	}
	sources, _ := c.network.SourcesOf(v)
	return slices.Contains(sources, source)
}

// End takes the run to its end, which is at settledTime unless that is NaN. It returns each node's first and last opinion.
func (r *Referee) End(settledTime float64) (first, last []float64, err error) {
	c, end := &r.crowd, r.crowd.Cast.Until
	hasSettled := !math.IsNaN(settledTime)
	if hasSettled {
		end = settledTime
	}
	r.catchUp(end, true)

	switch {
	case r.isOwed():
		err = fmt.Errorf("the rule gives %v, and no row has that", r.due.at(r.next))
	case hasSettled && (r.now > end || len(r.turns) > 0 || r.watcher.canMove(c, &r.averager, end, c.Tolerance)):
		err = fmt.Errorf("the run has not settled at %g", end)
	}
	return c.first, c.opinion, err
}
