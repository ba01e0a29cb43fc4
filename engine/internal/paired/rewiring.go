package paired

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/rewire"
)

// rewiring answers rings on a network whose edges move. Until the first has moved, it draws as the voter rule does.
type rewiring struct{ mover rewire.Mover }

func (r *rewiring) prepare(s *process.State) { r.mover.Reset(s) }

func (r *rewiring) ceilings(s *process.State) (heights ceilings, expires float64) {
	ones := slices.Repeat([]float64{1}, len(s.Opinion))
	return ceilings{original: ones, present: ones, density: 1}, s.Model.Until
}

func (r *rewiring) answer(s *process.State, ring ring, step *step) bool {
	v, isIgnored := ring.node, ignores(s, ring.node)
	is, source := int8(s.Random.Below(s.Model.Opinions)), int32(process.None)
	if ring.height >= s.Model.Noise {
		var slot int32
		slot, source = s.Edges.Draw(v, s.Random.Uint64())
		is = s.Opinion[source]
		if is != s.Opinion[v] && s.Random.Float() < s.Model.Rewiring.P {
			return r.rewire(s, v, slot, step)
		}
	}
	if is == s.Opinion[v] || isIgnored {
		return false
	}

	s.Emit(step.out, s.Now, step.end, v, source, is)
	r.mover.Changed(v, is)
	return true
}

func (r *rewiring) rewire(s *process.State, v, slot int32, step *step) bool {
	dropped := s.Edges.Neighbours(v)[slot]
	added := r.mover.Move(s, v, slot)
	if added == process.None {
		return false
	}
	seq := s.EventCount + int64(len(step.out.T)-step.first)
	s.Rewirings.Add(seq, s.Stamp(s.Now, step.end), v, dropped, added)
	return true
}

func (r *rewiring) canChange(s *process.State, _ float64) bool {
	for v := range int32(len(s.Opinion)) {
		if (s.Model.Noise > 0 && s.Guard(v) > 0) || r.mover.CanAct(s, v) {
			return true
		}
	}
	return false
}
