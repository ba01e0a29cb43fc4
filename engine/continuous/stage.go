package continuous

import (
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// stage is all of a run that needs no random number. A Simulator and a Referee both work on one.
type stage struct {
	crowd     crowd
	schedule  []engine.Turn
	audiences func() *graph.Graph
	averager  averager
	watcher   watcher
}

func newStage(m Model) stage {
	s := stage{
		crowd:     crowd{Model: &m, original: network.New(m.Cast.Graph)},
		schedule:  m.Cast.Schedule(),
		audiences: sync.OnceValue(m.Cast.Graph.Reversed),
	}
	if m.Formula != nil {
		s.crowd.values = make([]float64, expression.FirstAttribute+len(m.Formula.expression.Attributes))
	}
	return s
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
