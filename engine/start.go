package engine

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// setUp places the zealots, and gives every node its opinion at time 0.
func (s *Simulator) setUp() error {
	n := s.model.Graph.Len()
	s.state.Opinion = hot.Resized(s.state.Opinion, n)
	s.state.Held = hot.Resized(s.state.Held, n)
	s.state.Stubbornness = hot.Resized(s.state.Stubbornness, n)
	clear(s.state.Stubbornness)
	for v := range s.state.Held {
		s.state.Held[v] = None
	}

	for _, group := range s.model.Zealots {
		nodes, err := s.pick(group.Place, group.Count)
		if err != nil {
			return err
		}
		for _, v := range nodes {
			s.state.Held[v] = int8(group.Opinion)
			s.state.Stubbornness[v] = group.Stubbornness
		}
	}
	return s.setInitialOpinions()
}

func (s *Simulator) setInitialOpinions() error {
	ones, err := s.pick(Placement{}, s.model.Initial.Ones)
	if err != nil {
		return err
	}
	ones = slices.Clone(ones)

	given := s.model.Initial.Opinions
	copy(s.state.Opinion, s.state.Held)
	for _, v := range s.free(nil) {
		if given == nil {
			s.state.Opinion[v] = int8(s.state.Random.Below(s.model.Opinions))
		} else {
			s.state.Opinion[v] = given[min(int(v), len(given)-1)]
		}
	}
	for _, v := range ones {
		s.state.Opinion[v] = 1
	}

	// A zealot without stubbornness has only set its first opinion, and is free from here on. None has every bit set.
	for v, stubbornness := range s.state.Stubbornness {
		s.state.Held[v] |= None * int8(hot.OneIf(stubbornness == 0))
	}
	return nil
}
