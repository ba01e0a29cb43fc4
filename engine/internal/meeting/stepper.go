// Package meeting simulates the voter rule on instants. No clock rings there, and each event has the very time of its contact.
// All of it decides events, and is frozen.
package meeting

import (
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/engine/internal/timeline"
)

// Stepper takes the contacts before the end of each stretch. Those at that very time belong to the next.
type Stepper struct {
	rings         *timeline.Meetings
	before, after [batchRings]int8 // the opinion of each ring's node
}

const batchRings = 64

// Start implements process.Starter.
func (p *Stepper) Start(s *process.State, seed int64, scenario string, run int) {
	if p.rings == nil {
		p.rings = timeline.NewMeetings(s.Model.Contacts, s.Model.Paired)
	}
	p.rings.Start(seed, scenario, run, s.Key, s.Now)
}

// Prepare implements process.Stepper.
func (p *Stepper) Prepare(*process.State) bool { return true }

// Step implements process.Stepper.
func (p *Stepper) Step(s *process.State, out *process.Events, end float64) {
	count, found := p.rings.Draw(end)
	if !found {
		s.Now = end
		return
	}

	s.Now = p.rings.Latest()
	if s.Model.Noise > 0 || s.Model.PartialZealots {
		for ring := range count {
			p.answer(s, out, ring)
		}
		return
	}
	for first := 0; first < count; first += batchRings {
		p.record(s, out, first, p.copyAll(s, first, min(first+batchRings, count)))
	}
}

// answer carries out a ring under any model.
func (p *Stepper) answer(s *process.State, out *process.Events, ring int) {
	v, source := p.rings.Node[ring], p.rings.Source[ring]
	was, is := s.Opinion[v], s.Opinion[source]

	draws := random.FromWord(p.rings.Word(ring))
	isIgnored := draws.Float() >= s.Guard(v)
	if draws.Float() < s.Model.Noise {
		is, source = int8(draws.Below(s.Model.Opinions)), process.None
	}
	if isIgnored || is == was {
		return
	}

	s.Opinion[v] = is
	s.N1 += process.IsOne[uint8(is)] - process.IsOne[uint8(was)]
	out.Add(p.rings.Time(ring), v, source, was, is, s.N1)
}

// copyAll does what answer would for a batch of rings, where every free node just copies. It returns a bit for each change. It never
// branches on one, as those are a matter of chance.
func (p *Stepper) copyAll(s *process.State, first, end int) (changes uint64) {
	opinion, held := s.Opinion, s.Held[:len(s.Opinion)]
	nodes, sources := p.rings.Node[first:end], p.rings.Source[first:end]
	for i, v := range nodes {
		was := opinion[v]
		change := (was ^ opinion[sources[i]]) & (held[v] >> 7) // a free node holds to None, which has every bit set
		opinion[v] = was ^ change

		i &= batchRings - 1
		p.before[i], p.after[i] = was, was^change
		changes |= uint64(hot.OneIf(change != 0)) << i
	}
	return changes
}

// record appends the changes of the batch that begins at a ring.
func (p *Stepper) record(s *process.State, out *process.Events, first int, changes uint64) {
	from, count, n1 := len(out.T), bits.OnesCount64(changes), s.N1
	out.Resize(from + count)
	times, nodes, sources := out.T[from:][:count], out.Node[from:][:count], out.Source[from:][:count]
	previous, opinions, ones := out.Previous[from:][:count], out.Opinion[from:][:count], out.N1[from:][:count]

	for row := range times {
		i := bits.TrailingZeros64(changes) & (batchRings - 1)
		changes &= changes - 1
		ring, was, is := uint8(first+i), p.before[i], p.after[i]
		n1 += process.IsOne[uint8(is)] - process.IsOne[uint8(was)]

		times[row], nodes[row], sources[row] = p.rings.Time(int(ring)), p.rings.Node[ring], p.rings.Source[ring]
		previous[row], opinions[row], ones[row] = int32(was), int32(is), n1
	}
	s.N1 = n1
}
