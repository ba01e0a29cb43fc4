package continuous

import (
	"math"
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/timeline"
)

// stage is all of a run that needs no random number. A Simulator and a Referee both work on one.
type stage struct {
	crowd     crowd
	schedule  []engine.Turn
	audiences func() *graph.Graph
	averager  averager
	watcher   watcher
	presence  *timeline.Presence // nil without spells
}

func newStage(m Model) stage {
	s := stage{
		crowd:     crowd{Model: &m, original: network.For(m.Cast.Graph, m.Cast.Contacts != nil)},
		schedule:  m.Cast.Schedule(),
		audiences: sync.OnceValue(m.Cast.Graph.Reversed),
	}
	if m.Cast.Contacts != nil && !m.hasInstants() {
		s.presence = timeline.NewPresence(m.Cast.Contacts, m.Cast.Paired)
		s.crowd.original = s.presence.Network
	}
	if m.Formula != nil {
		s.crowd.values = make([]float64, expression.FirstAttribute+len(m.Formula.expression.Attributes))
	}
	return s
}

// step moves all nodes at once, at a whole time. It returns the next at which that can move a node, unless an intervention comes
// first. The key is that of the noise.
func (s *stage) step(out *Moves, t float64, key uint64) (next float64) {
	change := math.Inf(1)
	if s.presence != nil {
		s.presence.MoveTo(t)
		change = s.presence.NextChange()
	}

	before := len(out.T)
	s.averager.step(&s.crowd, out, t, key)
	if len(out.T) > before || s.crowd.Noise > 0 {
		return t + 1
	}
	return math.Ceil(change)
}

// take gives the nodes of an intervention's turn their opinions.
func (s *stage) take(out *Moves, turn engine.Turn, conversions []engine.Conversion) {
	c := &s.crowd
	for _, made := range conversions {
		switch turn.Cause {
		case engine.Release:
		case engine.Add:
			c.admit(out, made, c.clip(c.OpinionOf(turn)))
		default:
			c.move(out, turn.At, made.Node, engine.None, c.clip(c.OpinionOf(turn)))
		}
		c.isZealot[made.Node] = made.Stubbornness > 0
	}
	if turn.Cause == engine.Add && turn.Count > 0 {
		c.fault = c.link(turn.Count, s.audiences)
	}
}
