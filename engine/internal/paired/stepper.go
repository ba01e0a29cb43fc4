// Package paired simulates a model so that its runs can be compared with those of another, one by one.
//
// The rings, and the draws of each, follow from the run's key alone. Nothing that happens in the run moves them. This is Harris's
// graphical construction (1978), and statisticians call it common random numbers. All of it decides events, and is frozen.
package paired

import (
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Stepper simulates any model, one ring at a time.
type Stepper struct {
	clocks   clocks
	response response
	step     step
	nodes    int     // for which the response was made
	expires  float64 // when the clocks must be wound again
	idle     int     // rings since the last change, or since the last test for a frozen run
}

// response is what rings do under a model.
type response interface {
	// prepare takes a state whose counts are fresh.
	prepare(s *process.State)
	// ceilings says how high the clocks must ring from now on, and until when that is enough.
	ceilings(s *process.State) (heights ceilings, expires float64)
	// answer carries out a ring with the state's random numbers, and reports whether it has changed anything.
	answer(s *process.State, r ring, step *step) bool
	// canChange reports whether any ring could change anything before the time end.
	canChange(s *process.State, end float64) bool
}

// step is where the changes of one call to Step go.
type step struct {
	out   *process.Events
	first int // the position of its first event
	end   float64
}

// Prepare implements process.Stepper.
func (p *Stepper) Prepare(s *process.State) bool {
	p.expires = s.Now
	p.idle = 0
	if p.nodes != len(s.Opinion) {
		p.response, s.Fault = responseOf(s)
		if s.Fault != nil {
			return false
		}
		p.nodes = len(s.Opinion)
	}
	p.response.prepare(s)
	return true
}

func responseOf(s *process.State) (response, error) {
	if s.Model.Rewiring != nil {
		return new(rewiring), nil
	}
	return newRuleResponse(s)
}

// Step implements process.Stepper.
func (p *Stepper) Step(s *process.State, out *process.Events, end float64) {
	if s.Now >= p.expires {
		var heights ceilings
		heights, p.expires = p.response.ceilings(s)
		p.clocks.wind(s.Key, s.Now, heights)
	}

	p.step = step{out: out, first: len(out.T), end: end}
	stop := min(end, p.expires)
	for range process.BlockSize {
		b := p.clocks.earliest()
		r := b.next
		if r.t >= stop {
			s.Now = stop
			return
		}
		b.advance()

		s.Now = r.t
		s.Random = random.FromWord(r.word)
		p.idle++
		if p.response.answer(s, r, &p.step) {
			p.idle = 0
		}
		hasEnded := s.Model.StopAtConsensus && s.Counts[s.Opinion[r.node]] == len(s.Opinion)
		if hasEnded || s.Fault != nil {
			return
		}
	}
	p.skipIfFrozen(s, end)
}

// skipIfFrozen looks only after as many idle rings as the look costs.
func (p *Stepper) skipIfFrozen(s *process.State, end float64) {
	if p.idle < 4*len(s.Opinion)+s.Network.Arcs {
		return
	}
	p.idle = 0
	if !p.response.canChange(s, end) {
		s.Now = end
	}
}

// ignores draws whether a zealot stays as it is. It draws for a free node too, so that the later draws of a ring are the same.
func ignores(s *process.State, v int32) bool { return s.Random.Float() >= s.Guard(v) }
