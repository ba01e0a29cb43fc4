package rewire

import "github.com/zealot-sim/zealot/engine/internal/process"

// Mover moves edges for a stepper that draws its own rings.
type Mover struct{ targets targets }

// Reset is called whenever opinions have been set from outside.
func (m *Mover) Reset(s *process.State) { m.targets.reset(s) }

// Changed is told of a node's new opinion.
func (m *Mover) Changed(v int32, opinion int8) { m.targets.moved(v, opinion) }

// Move lets a node drop the edge in a slot. It returns the new neighbour, or None if there is nobody to link to.
func (m *Mover) Move(s *process.State, v, slot int32) int32 { return m.targets.relink(s, v, slot) }

// CanAct reports whether a ring that is no noise could change a node's opinion or move one of its edges.
func (m *Mover) CanAct(s *process.State, v int32) bool { return m.targets.canAct(s, v) }
