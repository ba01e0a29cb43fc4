package continuous

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Simulator performs runs of one model, one after another. It is not safe for concurrent use.
type Simulator struct {
	stage
	casting *engine.Simulator

	clocks    *clocks       // nil under contacts
	contacts  *contactRings // nil without
	outsiders outsiderClocks
	fast      fastLoops
	key       uint64 // of the noise in synchronous steps
	run       runName
	drawnFrom float64 // the time from which the rings are drawn, or will be once the run is carried on
	dropped   Moves   // memory for Carry

	now         float64
	whole       float64       // the next whole time at which the run must step, or be looked at
	pending     []engine.Turn // that are still to come
	conversions []engine.Conversion
	idle        int  // rings since the last move, or since the last look for a frozen run
	frozen      bool // nothing will move again
	ended       bool
	settledAt   float64
}

// NewSimulator prepares runs of m. If m is not valid, Err says why, and no run starts.
func NewSimulator(m Model) *Simulator {
	if err := m.Validate(); err != nil {
		return &Simulator{stage: stage{crowd: crowd{fault: err}}, ended: true}
	}

	s := &Simulator{stage: newStage(m), casting: engine.NewCasting(m.Cast), ended: true}
	if m.Cast.Contacts == nil {
		s.clocks = newClocks(s.crowd.original, m.Cast.Activity)
	} else {
		s.contacts = newContactRings(&s.stage)
	}
	return s
}

// Start begins a run: it places the zealots and sets the opinions at time 0. A paired model ignores the scenario's name.
func (s *Simulator) Start(seed int64, scenario string, run int) {
	c := &s.crowd
	if c.fault != nil {
		return
	}
	s.casting.Start(seed, scenario, run)
	c.fault = s.casting.Err()
	if c.fault != nil {
		s.ended = true
		return
	}

	if c.Cast.Paired {
		scenario = ""
	}
	source := random.New(seed, "continuous/"+scenario, run) // no scenario has such a name
	s.run, s.drawnFrom = runName{seed: seed, scenario: scenario, number: run}, 0
	s.wind(&source)
	s.setInitialOpinions(&source)

	s.now, s.whole = 0, 0
	s.pending, s.conversions, s.idle = s.schedule, s.conversions[:0], 0
	s.frozen, s.ended, s.settledAt = false, false, math.NaN()
	s.watcher.witness = 0
	s.fast.prepare(c)
}

// runName is what a run's contacts follow from.
type runName struct {
	seed     int64
	scenario string
	number   int
}

// wind gives all clocks their random numbers.
func (s *Simulator) wind(source *random.Source) {
	s.key = source.Uint64()
	if key := source.Uint64(); s.contacts == nil {
		s.clocks.wind(random.FromWord(key), s.drawnFrom)
	} else {
		s.startContacts(key)
	}
	s.outsiders = outsiderClocks{source: random.FromWord(source.Uint64()), next: math.Inf(1)}
}

func (s *Simulator) setInitialOpinions(source *random.Source) {
	c := &s.crowd
	kinds, stubbornness := s.casting.Nodes()
	first := hot.Resized(c.first, len(kinds))
	isZealot := hot.Resized(c.isZealot, len(kinds))
	for v, kind := range kinds {
		opinion := c.uniform(source.Uint64()) // drawn for every node, so that a zealot takes no other node's
		if kind > 0 {
			opinion = c.Values[kind]
		} else if c.Initial != nil {
			opinion = c.at(c.Initial, int32(v))
		}
		first[v] = c.clip(opinion)
		isZealot[v] = stubbornness[v] > 0
	}
	c.begin(first, isZealot)
}

// Advance appends the next moves, possibly none, up to and at the time until at most. It reports whether it has more to do for that
// time. Check Err once it has not.
func (s *Simulator) Advance(moves *Moves, until float64) (more bool) {
	switch {
	case s.ended:
	case s.crowd.hasInstants():
		more = s.advanceByMeetings(moves, until)
	default:
		more = s.advanceByClocks(moves, until)
	}
	s.ended = s.ended || s.crowd.fault != nil
	return more && !s.ended
}

func (s *Simulator) advanceByClocks(moves *Moves, until float64) (more bool) {
	c := &s.crowd
	end := min(until, c.Cast.Until)
	if len(s.pending) > 0 {
		end = min(end, s.pending[0].At)
	}
	if c.Synchronous || c.StopWhenSettled {
		end = min(end, s.whole)
	}
	if end < s.now {
		return false
	}
	if !s.frozen && !c.Synchronous && !s.ringUpTo(moves, end) {
		return true
	}
	s.now = end
	s.arrive(moves)
	return s.now < until
}

// ringUpTo carries out some rings, and reports whether none is left up to and at the time end.
func (s *Simulator) ringUpTo(out *Moves, end float64) (arrived bool) {
	if s.contacts != nil {
		return s.ringSpellsUpTo(out, end)
	}
	c, rings, first := &s.crowd, s.clocks, len(out.T)
	due := rings.due(end)
	if s.fast.run != nil {
		s.fast.answer(c, out, &rings.ringBlock, rings.next, due)
	}
	for i := rings.next; s.fast.run == nil && i < due && c.fault == nil; i++ {
		s.ringOutsiders(out, rings.t[i])
		c.answer(out, ring{t: rings.t[i], node: rings.node[i], theirs: rings.theirs[i], word: rings.word[i]})
	}
	s.idle += due - rings.next
	rings.next = due
	if due < process.BlockSize {
		s.ringOutsiders(out, end)
	} else {
		rings.drawBlock()
	}

	if len(out.T) > first {
		s.idle = 0
		s.now = math.Nextafter(out.T[len(out.T)-1], 0) // more may come at that very time
	}
	s.seeIfFrozen()
	return due < process.BlockSize
}

func (s *Simulator) ringOutsiders(out *Moves, end float64) {
	for s.outsiders.next < end && process.NextTick(s.outsiders.next) <= end {
		if r, heeded := s.outsiders.draw(&s.crowd); heeded {
			s.crowd.answer(out, r)
		}
	}
}

// seeIfFrozen looks only after as many idle rings as the look costs, or for a formula on a complete graph as it may.
func (s *Simulator) seeIfFrozen() {
	c := &s.crowd
	cost := 16*len(c.opinion) + c.network.Arcs
	if c.isComplete() && c.Rule == Move {
		cost += len(c.opinion) * len(c.opinion)
	}
	if s.idle < cost || len(s.pending) > 0 || c.Noise > 0 || c.dependsOnTime() || c.StopWhenSettled {
		return
	}
	s.idle = 0
	s.frozen = !s.watcher.canMove(c, &s.averager, s.now, 0)
}

// arrive does what is due at the present time, after its rings: a synchronous step, the interventions, and the look for an end.
func (s *Simulator) arrive(out *Moves) {
	c, isWhole := &s.crowd, s.now == s.whole
	if isWhole {
		s.whole++
	}
	if isWhole && c.Synchronous && s.now > 0 {
		if next := s.step(out, s.now, s.key); !c.StopWhenSettled {
			s.whole = next
		}
	}
	if len(s.pending) > 0 && s.pending[0].At <= s.now {
		s.intervene(out)
		s.whole = math.Floor(s.now) + 1
	}

	if isWhole && c.StopWhenSettled && len(s.pending) == 0 && !s.watcher.canMove(c, &s.averager, s.now, c.Tolerance) {
		s.settledAt = s.now
		s.ended = true
	}
	s.ended = s.ended || s.now >= c.Cast.Until
}

// intervene lets the casting choose the nodes of the turns that are due, and gives those their opinions.
func (s *Simulator) intervene(out *Moves) {
	c, needed := &s.crowd, len(s.conversions)
	for ; len(s.pending) > 0 && s.pending[0].At <= s.now && c.fault == nil; s.pending = s.pending[1:] {
		turn := s.pending[0]
		needed += turn.Count
		for more := true; more && len(s.casting.Conversions()) < needed; {
			more = s.casting.Advance(new(engine.Events))
		}
		if err := s.casting.Err(); err != nil {
			c.fault = err
			return
		}
		for _, made := range s.casting.Conversions()[len(s.conversions):needed] {
			made.Opinion = engine.None
			s.conversions = append(s.conversions, made)
		}
		s.take(out, turn, s.conversions[needed-turn.Count:])
		if turn.Cause == engine.Add && turn.Count > 0 {
			s.outsiders.wind(c, s.now)
		}
	}
	s.fast.prepare(c)
}

// Err returns why the simulator has stopped: the model is not valid, its zealots could not be placed, or its formula has given NaN.
func (s *Simulator) Err() error { return s.crowd.fault }

// Ended reports whether the run is over.
func (s *Simulator) Ended() bool { return s.ended }

// Time returns a time up to which the run has made all its moves.
func (s *Simulator) Time() float64 { return s.now }

// SettledTime returns when the run has ended for being settled, or NaN.
func (s *Simulator) SettledTime() float64 { return s.settledAt }

// Nodes returns each node's opinion now and at its start, and whether it is a zealot, in slices that later calls change.
func (s *Simulator) Nodes() (opinion, first []float64, isZealot []bool) {
	return s.crowd.opinion, s.crowd.first, s.crowd.isZealot
}

// Conversions returns what the interventions have done so far in this run. Their Opinion is engine.None, as the moves have it.
func (s *Simulator) Conversions() []engine.Conversion { return s.conversions }
