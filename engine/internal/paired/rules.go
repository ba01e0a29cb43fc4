package paired

import (
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// ruleResponse answers rings on a network whose edges stay. A ring's height is taken in units of its node's activity.
//
// Under a formula, a ring offers one opinion, which the node takes if the rate to it lies above the height. Under the other rules the
// lowest heights are noise, and those above them follow the rule.
type ruleResponse struct {
	law      *law.Law
	original *law.Law // before any outsider came
	tallies  law.Tallies
}

func newRuleResponse(s *process.State) (*ruleResponse, error) {
	l := law.New(s.Model, s.Network, s.Twins)
	r := &ruleResponse{law: l, original: l}
	if len(s.Twins) > 0 {
		r.original = law.New(s.Model, network.New(s.Model.Graph), nil)
	}
	if s.Model.Rate == nil {
		return r, nil
	}
	_, err := l.CheckCeiling()
	return r, err
}

func (r *ruleResponse) prepare(s *process.State) {
	if !r.law.Copies {
		r.tallies.Reset(s, r.law)
	}
}

func (r *ruleResponse) ceilings(s *process.State) (heights ceilings, expires float64) {
	heights.original, _ = ceilingsUnder(r.original, s.Now)
	heights.present, expires = ceilingsUnder(r.law, s.Now)
	heights.density = 1
	if s.Model.Rate != nil {
		heights.density = float64(s.Model.Opinions)
		r.law.Inspect(s)
		s.Fault = r.law.Failure(s)
	}
	return heights, expires
}

func ceilingsUnder(l *law.Law, now float64) (ceilings []float64, expires float64) {
	common, expires := 1.0, l.Model.Until
	if l.Model.Rate != nil {
		common, expires = l.Ceiling(now)
	}

	ceilings = make([]float64, l.Nodes)
	for v := range int32(l.Nodes) {
		ceilings[v] = common
		switch {
		case l.Pace != nil:
			ceilings[v] = l.Model.Noise + l.Pull(v)
		case l.Activity != nil:
			ceilings[v] = float64(common * l.Activity[v])
		}
	}
	return ceilings, expires
}

func (r *ruleResponse) answer(s *process.State, ring ring, step *step) bool {
	l, v, height := r.law, ring.node, ring.height
	if ignores(s, v) || l.Speed(s, v) == 0 {
		return false
	}
	if l.Activity != nil {
		height /= l.Activity[v]
	}

	was := s.Opinion[v]
	is, source := int8(s.Random.Below(l.Model.Opinions)), int32(process.None)
	switch fraction := (height - l.Model.Noise) / l.Pull(v); {
	case l.Model.Rate != nil:
		is = r.followFormula(s, v, is, height)
	case height < l.Model.Noise:
	case !(fraction < 1):
		is = was
	case l.Copies:
		is, source = r.followPanel(s, v, fraction)
	default:
		is = r.followChances(s, v, fraction)
	}
	if is == was {
		return false
	}

	s.Emit(step.out, s.Now, step.end, v, source, is)
	r.tallies.Move(v, was, is)
	return true
}

func (r *ruleResponse) followFormula(s *process.State, v int32, offered int8, height float64) int8 {
	if offered == s.Opinion[v] {
		return offered
	}
	at := r.tallies.Listen(s, v)
	if s.Since != nil {
		at.SetTime(s, s.Now)
	}
	rate := r.law.Towards(int(offered), at)
	s.Fault = r.law.Failure(s)
	if height < rate {
		return offered
	}
	return s.Opinion[v]
}

// followChances lays the opinions' chances end to end, with staying in the place of the node's own. So a fraction gives two
// nodes the same opinion wherever their chances allow.
func (r *ruleResponse) followChances(s *process.State, v int32, fraction float64) int8 {
	chances := r.law.Chances(r.tallies.Listen(s, v))
	return int8(draw.PickByRate(chances, fraction))
}

func (r *ruleResponse) followPanel(s *process.State, v int32, fraction float64) (opinion int8, source int32) {
	l := r.law
	if l.Network.Clock(int(v)).Degree == 0 {
		return s.Opinion[v], process.None
	}
	source = r.sourceOf(s, v, fraction)
	for range l.Rule.(law.CopyRule).Panel(l.Model) - 1 {
		if other := r.sourceOf(s, v, s.Random.Float()); s.Opinion[other] != s.Opinion[source] {
			return s.Opinion[v], process.None
		}
	}
	return s.Opinion[source], source
}

// sourceOf draws the source that a node would have without outsiders, unless a uniform fraction says that it hears one of them.
func (r *ruleResponse) sourceOf(s *process.State, v int32, fraction float64) int32 {
	present, original, members := r.law.Network, r.original.Network, int32(r.original.Nodes)
	clock := present.Clock(int(v))
	if v >= members || clock.Degree == original.Clock(int(v)).Degree {
		return present.Neighbour(clock, &s.Random)
	}
	if fraction < original.TotalWeight(v)/present.TotalWeight(v) {
		return original.Neighbour(original.Clock(int(v)), &s.Random)
	}
	for {
		if source := present.Neighbour(clock, &s.Random); source >= members {
			return source
		}
	}
}

func (r *ruleResponse) canChange(s *process.State, end float64) bool {
	l := r.law
	for v := range int32(l.Nodes) {
		if l.Speed(s, v) == 0 {
			continue
		}
		at := l.ListenSoon(s, v)
		if l.Weigh(at) > 0 || l.Fault != nil || (s.Since != nil && l.NodeCeiling(s, at, s.Now, end) > 0) {
			s.Fault = l.Failure(s)
			return true
		}
	}
	return false
}
