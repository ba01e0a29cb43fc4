package continuous

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/engine/internal/timeline"
)

// contactRings is what rings in place of the clocks, in a model with contacts. One of the two is set, unless all nodes move at once.
type contactRings struct {
	meetings *timeline.Meetings
	spells   *timeline.Clocks
	block    ringBlock
}

func newContactRings(s *stage) *contactRings {
	switch m := s.crowd.Model; {
	case s.presence == nil:
		return &contactRings{meetings: timeline.NewMeetings(m.Cast.Contacts, m.Cast.Paired)}
	case m.Synchronous:
		return &contactRings{}
	default:
		return &contactRings{spells: timeline.NewClocks(s.presence, timeline.Rates{Activity: m.Cast.Activity, Awake: 1, Asleep: m.Noise, Density: 1})}
	}
}

func (s *Simulator) startContacts(key uint64) {
	seed, scenario, run := s.run.seed, s.run.scenario, s.run.number
	switch rings := s.contacts; {
	case rings.meetings != nil:
		rings.meetings.Start(seed, scenario, run, key, s.drawnFrom)
	case rings.spells != nil:
		rings.spells.Start(seed, scenario, run, key, s.drawnFrom)
	default:
		s.presence.Start(seed, scenario, run)
	}
}

// advanceByMeetings is Advance for instants. An intervention comes before those of its time.
func (s *Simulator) advanceByMeetings(out *Moves, until float64) (more bool) {
	end := min(until, s.crowd.Cast.Until)
	before := math.Nextafter(end, math.Inf(1))
	turnIsDue := len(s.pending) > 0 && s.pending[0].At <= end
	if turnIsDue {
		before = s.pending[0].At
	}

	switch count, found := s.contacts.meetings.Draw(before); {
	case found:
		s.meet(out, count)
		s.now = s.contacts.meetings.Latest()
	case turnIsDue:
		s.now = before
		s.intervene(out)
	default:
		s.now = max(s.now, end)
		s.ended = end == s.crowd.Cast.Until
		return false
	}
	s.now = math.Nextafter(s.now, 0) // more may come at that very time
	return true
}

// meet carries out the rings of the meetings' block.
func (s *Simulator) meet(out *Moves, count int) {
	c, meetings := &s.crowd, s.contacts.meetings
	if s.fast.run == nil {
		for i := 0; i < count && c.fault == nil; i++ {
			c.answer(out, ring{t: meetings.Time(i), node: meetings.Node[i], theirs: meetings.Source[i], word: meetings.Word(i)})
		}
		return
	}

	block := &s.contacts.block
	block.node, block.theirs = meetings.Node, meetings.Source
	for i := range count {
		block.t[i] = meetings.Time(i)
	}
	s.fast.answer(c, out, block, 0, count)
}

// ringSpellsUpTo is ringUpTo for edges that come and go.
func (s *Simulator) ringSpellsUpTo(out *Moves, end float64) (arrived bool) {
	c, clocks := &s.crowd, s.contacts.spells
	for i := 0; i < process.BlockSize && c.fault == nil; i++ {
		due := clocks.Due
		if due.T > end {
			return true
		}
		t := min(process.NextTick(due.T), due.Latest)
		if t > end {
			return true
		}

		if due.Node != engine.None {
			c.answerSpell(out, ring{t: t, node: due.Node, theirs: due.Node, word: due.Word}, due.Height)
		}
		s.now = max(s.now, math.Nextafter(t, 0))
		clocks.Advance()
	}
	return false
}

// answerSpell takes a ring that has no source yet. The lowest heights are noise.
func (c *crowd) answerSpell(out *Moves, r ring, height float64) {
	if height < c.Noise {
		c.jump(out, r)
		return
	}
	if clock := c.network.Clock(int(r.node)); clock.Degree > 0 {
		source := random.FromWord(random.Mix(r.word, drawOfSlot))
		r.theirs = c.network.Neighbour(clock, &source)
	}
	c.follow(out, r)
}
