package engine

import "math"

// intervene carries out all the turns that are due now.
func (s *Simulator) intervene(out *Events) error {
	for ; len(s.pending) > 0 && s.pending[0].At <= s.now; s.pending = s.pending[1:] {
		if err := s.take(s.pending[0], out); err != nil {
			return err
		}
	}
	if s.model.Version > 1 {
		s.latest = math.Nextafter(s.now, math.Inf(1)) // what follows is later, even where a double cannot hold a tick more
	}
	s.recount()
	s.noteConsensus()
	s.prepareStretch()
	return nil
}

func (s *Simulator) take(turn Turn, out *Events) error {
	if turn.Temporary {
		s.firstMade[turn.Intervention] = len(s.conversions)
	}
	switch turn.Cause {
	case Add:
		return s.addOutsiders(turn, out)
	case Release:
		for _, made := range s.conversions[s.firstMade[turn.Intervention]:][:turn.Count] {
			s.setNode(out, Conversion{T: s.now, Node: made.Node, Opinion: int32(s.opinion[made.Node]), Cause: Release, Twin: None})
		}
		return nil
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
func (s *Simulator) setNode(out *Events, c Conversion) {
	s.conversions = append(s.conversions, c)
	previous, opinion := s.opinion[c.Node], int8(c.Opinion)
	s.opinion[c.Node] = opinion
	s.stubbornness[c.Node] = c.Stubbornness
	s.held[c.Node] = None
	if c.Stubbornness > 0 {
		s.held[c.Node] = opinion
	}
	if previous != opinion {
		s.n1 += isOne[uint8(opinion)] - isOne[uint8(previous)]
		out.add(c.T, c.Node, None, previous, opinion, s.n1)
	}
}
