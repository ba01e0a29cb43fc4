package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// intervene carries out all the turns that are due now.
func (s *Simulator) intervene(out *process.Events) error {
	for ; len(s.pending) > 0 && s.pending[0].At <= s.state.Now; s.pending = s.pending[1:] {
		if err := s.take(s.pending[0], out); err != nil {
			return err
		}
	}
	if s.model.Version > 1 {
		s.state.Latest = math.Nextafter(s.state.Now, math.Inf(1)) // what follows is later, even where a double cannot hold a tick more
	}
	s.state.Recount()
	s.state.NoteConsensus()
	return s.prepareStretch()
}

func (s *Simulator) take(turn Turn, out *process.Events) error {
	if turn.Temporary {
		s.firstMade[turn.Intervention] = len(s.conversions)
	}
	if s.model.Paired && turn.Cause != Release {
		s.state.Random = s.lots.ofTurn(turn)
	}
	switch turn.Cause {
	case Add:
		return s.addOutsiders(turn, out)
	case Release:
		for _, made := range s.conversions[s.firstMade[turn.Intervention]:][:turn.Count] {
			s.setNode(out, Conversion{T: s.state.Now, Node: made.Node, Opinion: int32(s.state.Opinion[made.Node]), Cause: Release, Twin: None})
		}
		return nil
	}

	if s.model.Paired && turn.Place.isRandom() {
		turn.Place = Placement{Among: s.lots.shuffled(turn.Place.Among, len(s.state.Opinion), s.state.Random), InOrder: true}
	}
	nodes, err := s.pick(turn.Place, turn.Count)
	for _, v := range nodes {
		s.setNode(out, turn.conversion(v, None))
	}
	return err
}

func (t Turn) conversion(node, twin int32) Conversion {
	return Conversion{T: t.At, Node: node, Opinion: int32(t.Opinion), Cause: t.Cause, Twin: twin, Stubbornness: t.Stubbornness}
}

// setNode carries out a conversion, which is an event too if it changes the node's opinion.
func (s *Simulator) setNode(out *process.Events, c Conversion) {
	s.conversions = append(s.conversions, c)
	previous, opinion := s.state.Opinion[c.Node], int8(c.Opinion)
	s.state.Opinion[c.Node] = opinion
	s.state.Stubbornness[c.Node] = c.Stubbornness
	s.state.Held[c.Node] = None
	if c.Stubbornness > 0 {
		s.state.Held[c.Node] = opinion
	}
	if previous == opinion {
		return
	}
	s.state.N1 += process.IsOne[uint8(opinion)] - process.IsOne[uint8(previous)]
	out.Add(c.T, c.Node, None, previous, opinion, s.state.N1)
	if s.state.Since != nil {
		s.state.Since[c.Node] = c.T
	}
}

// addOutsiders adds nodes. Whoever hears an added node's twin hears that node with the same weight, and the
// twin hears it with the mean of its own weights.
func (s *Simulator) addOutsiders(turn Turn, out *process.Events) error {
	first := len(s.state.Twins)
	for range turn.Count {
		node := int32(len(s.state.Opinion))
		twin := int32(s.state.Random.Below(s.model.Graph.Len()))
		s.state.Opinion = append(s.state.Opinion, None)
		s.state.Held = append(s.state.Held, None)
		s.state.Stubbornness = append(s.state.Stubbornness, 0)
		s.state.Twins = append(s.state.Twins, twin)
		if s.state.Since != nil {
			s.state.Since = append(s.state.Since, turn.At)
		}
		s.setNode(out, turn.conversion(node, twin))
	}
	return s.linkOutsiders(s.state.Twins[first:])
}

// linkOutsiders takes the twins of the nodes that have come last.
func (s *Simulator) linkOutsiders(twins []int32) error {
	switch {
	case s.model.Graph.IsComplete():
		s.state.Network = network.New(graph.Complete(len(s.state.Opinion)))
		s.stepper = s.stepperFor(s.state.Network)
		return nil
	case s.state.Network == s.origin:
		s.state.Network = s.origin.Growable()
		s.stepper = s.stepperFor(s.state.Network)
	}
	if s.audiences == nil {
		s.audiences = s.model.Graph.Reversed()
	}
	return s.state.Network.Add(twins, s.audiences)
}
