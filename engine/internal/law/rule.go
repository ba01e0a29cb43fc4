package law

import (
	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// rule says where a node tends, given what it hears. Each lives in a file of its own, and enters itself in Rules.
type rule interface {
	// chances sets p[to] to the chance that a ring which is no noise gives the node that opinion. p comes filled with zeros,
	// and the entry of the node's own opinion is ignored. They add up to 1 at most, unless the model has a Rate.
	chances(m *process.Model, at *Situation, p []float64)
}

// Situation is all that a rule knows of a node.
type Situation struct {
	Node   int32
	own    int8
	Heard  []float64 // the weight of its sources that hold each opinion
	total  float64   // of all its sources
	values []float64 // what a Rate is evaluated with; the node's attributes are in place
	uses   expression.Uses
}

// SetTime completes the situation under a Rate that moves.
func (at *Situation) SetTime(s *process.State, t float64) {
	at.values[expression.Time] = t
	at.values[expression.Age] = max(t-s.Since[at.Node], 0) // the last digits of two times need not be in order
}

func (at *Situation) share(opinion int) float64 {
	if at.total == 0 {
		return 0
	}
	return at.Heard[opinion] / at.total
}

// CopyRule is a rule under which a node draws a panel of sources, and follows them if they agree. Its events have a source.
type CopyRule interface {
	Panel(m *process.Model) int
}

// RingRule is a rule of engine 1, which asks it at each ring of a node that has sources.
type RingRule interface {
	// Next returns the node's new opinion, which may be its old one, and the node copied or None.
	Next(s *process.State, c network.Clock) (opinion int8, source int32)
	// Settled reports whether Next is certain to leave the node as it is.
	Settled(s *process.State, c network.Clock) bool
}

// Rules has every rule by its name in a spec.
var Rules = map[string]rule{}
