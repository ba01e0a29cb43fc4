package engine

import "github.com/zealot-sim/zealot/engine/internal/process"

// NewCasting returns a simulator in which only interventions change a node. It says who is a zealot when, for a model whose
// opinions move by other rules.
func NewCasting(m Model) *Simulator {
	m.Initial = Initial{Opinions: []int8{0}}
	s := NewSimulator(m)
	s.isStill = true
	s.originStepper = process.Still{}
	return s
}
