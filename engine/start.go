package engine

import "slices"

// setUp places the zealots, and gives every node its opinion at time 0.
func (s *Simulator) setUp() error {
	n := s.model.Graph.Len()
	s.opinion = resized(s.opinion, n)
	s.held = resized(s.held, n)
	s.stubbornness = resized(s.stubbornness, n)
	clear(s.stubbornness)
	for v := range s.held {
		s.held[v] = None
	}

	for _, group := range s.model.Zealots {
		nodes, err := s.pick(group.Place, group.Count)
		if err != nil {
			return err
		}
		for _, v := range nodes {
			s.held[v] = int8(group.Opinion)
			s.stubbornness[v] = group.Stubbornness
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
	copy(s.opinion, s.held)
	for _, v := range s.free(nil) {
		if given == nil {
			s.opinion[v] = int8(s.random.Below(s.model.Opinions))
		} else {
			s.opinion[v] = given[min(int(v), len(given)-1)]
		}
	}
	for _, v := range ones {
		s.opinion[v] = 1
	}

	// A zealot without stubbornness has only set its first opinion, and is free from here on. None has every bit set.
	for v, stubbornness := range s.stubbornness {
		s.held[v] |= None * int8(oneIf(stubbornness == 0))
	}
	return nil
}
