// Package rewire has the stepper of a network whose edges move with the opinions.
package rewire

import "github.com/zealot-sim/zealot/engine/internal/process"

// Stepper simulates a model with Rewiring, on the edges in the state.
//
// While many rings change something it draws them for all nodes, in blocks. While few do, it draws them one by one, and only for the
// nodes that have a neighbour who disagrees. As in the switcher, the run's own counts decide that, so every constant is frozen.
type Stepper struct {
	targets targets
	blocks  rewiringBlocks
	awake   awakeNodes
	quiet   bool

	rings, changes int // since it was last judged
}

// Prepare implements process.Stepper.
func (r *Stepper) Prepare(s *process.State) bool {
	r.targets.reset(s)
	r.quiet = false
	r.rings, r.changes = 0, 0
	return true
}

// Step implements process.Stepper.
func (r *Stepper) Step(s *process.State, out *process.Events, end float64) {
	before := len(out.T)
	if r.quiet {
		r.awake.step(s, &r.targets, out, end)
	} else {
		r.blocks.step(s, &r.targets, out, end)
	}
	r.rings += process.BlockSize
	r.changes += len(out.T) - before + len(s.Rewirings.T)
	if r.rings >= max(len(s.Opinion), s.Network.Arcs/4, process.LeastWindow/4) && s.Now < end {
		r.judge(s)
	}
}

func (r *Stepper) judge(s *process.State) {
	nodes, share := float64(len(s.Opinion)), float64(r.changes)/float64(r.rings)
	r.rings, r.changes = 0, 0

	// A change costs as much as 16 rings of a block when only some nodes ring, and two more for each neighbour that it wakes.
	breakEven := 1 / (16 + 2*float64(s.Network.Arcs)/nodes)
	switch {
	case !r.quiet && share < breakEven:
		r.quiet = true
		r.awake.reset(s)
	case r.quiet && float64(share*float64(len(r.awake.listed))) > process.Margin*breakEven*nodes:
		r.quiet = false
	case r.quiet && share == 0:
		r.awake.seeIfStuck(s, &r.targets)
	}
}

// ring is a node with the neighbour that it has drawn.
type ring struct{ node, slot, neighbour int32 }

// reaction is what a ring comes to: a new neighbour, an opinion that may be new, or neither.
type reaction struct {
	added   int32 // None unless the node rewires
	opinion int8
}

// react carries out a ring whose neighbour disagrees. It moves the edge, but leaves the opinion to the caller.
func react(s *process.State, t *targets, r ring) reaction {
	if s.Random.Float() >= s.Model.Rewiring.P {
		return reaction{added: process.None, opinion: heeded(s, r.node, s.Opinion[r.neighbour])}
	}
	return reaction{added: t.relink(s, r.node, r.slot), opinion: s.Opinion[r.node]}
}

// reactToNoise is react for a ring of noise.
func reactToNoise(s *process.State, v int32) reaction {
	return reaction{added: process.None, opinion: heeded(s, v, int8(s.Random.Below(s.Model.Opinions)))}
}

// heeded returns the opinion that a ring offers, or the node's own if it is a zealot that ignores it.
func heeded(s *process.State, v int32, offered int8) int8 {
	if s.IgnoresRing(v) {
		return s.Opinion[v]
	}
	return offered
}

// adopt gives a node another opinion, and reports whether that ends the run.
func adopt(s *process.State, t *targets, v int32, opinion int8) (ends bool) {
	s.Change(v, opinion)
	t.moved(v, opinion)
	return s.Model.StopAtConsensus && s.Counts[opinion] == len(s.Opinion)
}
