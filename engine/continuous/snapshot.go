package continuous

import (
	"math"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Snapshot is a copy of a run as it stood at one moment. Any simulator of the same model can carry it on, as often as it likes.
type Snapshot struct {
	run     runName
	casting engine.Snapshot // kept only while an intervention is still to come

	opinion, first []float64
	isZealot       []bool
	twins          []int32
	sum            preciseSum

	now, drawnFrom, whole, settledAt float64
	ended                            bool

	turnsLeft   int
	conversions []engine.Conversion
}

// Save copies the run into a snapshot, whose memory it uses again. Call it after Start or Carry.
func (s *Simulator) Save(into *Snapshot) {
	c := &s.crowd
	into.run, into.sum, into.ended, into.turnsLeft = s.run, c.sum, s.ended, len(s.pending)
	into.now, into.drawnFrom, into.whole, into.settledAt = s.now, s.drawnFrom, s.whole, s.settledAt

	into.opinion = append(into.opinion[:0], c.opinion...)
	into.first = append(into.first[:0], c.first...)
	into.isZealot = append(into.isZealot[:0], c.isZealot...)
	into.twins = append(into.twins[:0], c.twins...)
	into.conversions = append(into.conversions[:0], s.conversions...)
	if len(s.pending) > 0 {
		s.casting.Save(&into.casting)
	}
}

// Carry takes a run on from a snapshot, up to and at the time until, or to its end if that comes first. Its random numbers follow
// from the key, and its contacts stay those of the run. It keeps no moves. Check Err afterwards.
func (s *Simulator) Carry(from *Snapshot, until float64, key uint64) {
	c := &s.crowd
	if c.fault != nil {
		return
	}
	s.restore(from)

	source := random.FromWord(key)
	s.wind(&source)
	s.outsiders.wind(c, s.now)
	s.fast.prepare(c)
	if len(s.pending) > 0 {
		s.casting.Carry(&from.casting, until, source.Uint64()) // which reads no opinion, and so may go ahead
	}

	for more := c.fault == nil; more; {
		s.dropped.resize(0)
		more = s.Advance(&s.dropped, until)
	}
	s.drawnFrom = max(s.drawnFrom, math.Nextafter(until, math.Inf(1)))
}

func (s *Simulator) restore(from *Snapshot) {
	c := &s.crowd
	s.run, c.sum, s.ended, s.pending = from.run, from.sum, from.ended, s.schedule[len(s.schedule)-from.turnsLeft:]
	s.now, s.drawnFrom, s.whole, s.settledAt = from.now, from.drawnFrom, from.whole, from.settledAt
	s.idle, s.frozen = 0, false

	c.opinion = append(c.opinion[:0], from.opinion...)
	c.first = append(c.first[:0], from.first...)
	c.isZealot = append(c.isZealot[:0], from.isZealot...)
	c.twins = append(c.twins[:0], from.twins...)
	s.conversions = append(s.conversions[:0], from.conversions...)
	c.network = c.original
	if len(c.twins) > 0 {
		c.fault = c.link(len(c.twins), s.audiences)
	}
}
