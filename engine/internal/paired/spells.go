package paired

import (
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/engine/internal/timeline"
)

// SpellStepper simulates any rule on edges that come and go, whether or not the runs are paired.
type SpellStepper struct {
	clocks   *timeline.Clocks
	response *ruleResponse
}

// Start implements process.Starter.
func (p *SpellStepper) Start(s *process.State, seed int64, scenario string, run int) {
	if p.clocks == nil {
		s.Fault = p.setUp(s.Model)
	}
	if s.Fault == nil {
		p.clocks.Start(seed, scenario, run, s.Key, s.Now)
	}
}

func (p *SpellStepper) setUp(m *process.Model) error {
	presence := timeline.NewPresence(m.Contacts, m.Paired)
	l := law.New(m, presence.Network, nil)
	l.Activity = nil // which the clocks heed

	rates := timeline.Rates{Activity: m.Activity, Awake: 1, Asleep: m.Noise, Density: 1}
	if m.Rate != nil {
		bound, err := l.CheckCeiling()
		if err != nil {
			return err
		}
		rates.Awake = float64((1-m.Noise)*bound) + l.Noise
		rates.Asleep = float64((1-m.Noise)*l.HighestWithoutSources()) + l.Noise
		rates.Density = float64(m.Opinions)
	}
	p.clocks = timeline.NewClocks(presence, rates)
	p.response = &ruleResponse{law: l, original: l}
	return nil
}

// Prepare implements process.Stepper.
func (p *SpellStepper) Prepare(s *process.State) bool {
	p.response.prepare(s)
	return true
}

// Step implements process.Stepper.
func (p *SpellStepper) Step(s *process.State, out *process.Events, end float64) {
	for range process.BlockSize {
		due := p.clocks.Due
		if due.T >= end {
			s.Now = end
			return
		}

		s.Now = due.T
		if due.Node != process.None {
			s.Random = random.FromWord(due.Word)
			p.response.answer(s, ring{t: due.T, node: due.Node, height: due.Height}, &step{out: out, end: min(end, due.Latest)})
		}
		p.clocks.Advance()

		hasEnded := s.Model.StopAtConsensus && s.Counts[s.Opinion[0]] == len(s.Opinion)
		if hasEnded || s.Fault != nil {
			return
		}
	}
}
