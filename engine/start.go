package engine

import "slices"

// free returns those of the nodes that are no zealots, in a slice that the next call overwrites. nil stands for all.
func (s *Simulator) free(among []int32) []int32 {
	s.candidates = resized(s.candidates, max(len(s.own), len(among)))
	free, found := s.candidates, 0
	if among == nil {
		for v, own := range s.own {
			free[found] = int32(v)
			found += oneIf(own == None)
		}
	}
	for _, v := range among {
		free[found] = v
		found += oneIf(s.own[v] == None)
	}
	return free[:found]
}

// pick returns count of the nodes that are still free, in a slice that the next call overwrites.
func (s *Simulator) pick(place Placement, count int) []int32 {
	if count == 0 {
		return nil
	}
	free := s.free(place.Among)
	switch {
	case place.Choose != nil:
		return place.Choose(s.network.graph, s.own, free, count)
	case place.InOrder:
		return free[:count]
	}
	return s.random.Choose(free, count)
}

func (s *Simulator) placeZealots() {
	n := s.model.Graph.Len()
	s.opinion, s.own, s.stubbornness = resized(s.opinion, n), resized(s.own, n), resized(s.stubbornness, n)
	clear(s.stubbornness)
	for v := range s.own {
		s.own[v] = None
	}
	for _, group := range s.model.Zealots {
		for _, v := range s.pick(group.Place, group.Count) {
			s.own[v], s.stubbornness[v] = int8(group.Opinion), group.Stubbornness
		}
	}
}

func (s *Simulator) setInitialOpinions() {
	given := s.model.Initial.Opinions
	ones := slices.Clone(s.pick(Placement{}, s.model.Initial.Ones))
	copy(s.opinion, s.own)
	for _, v := range s.free(nil) {
		if given == nil {
			s.opinion[v] = int8(s.random.Below(s.model.Opinions))
		} else {
			s.opinion[v] = given[min(int(v), len(given)-1)]
		}
	}
	for v, stubbornness := range s.stubbornness {
		s.own[v] |= None * int8(oneIf(stubbornness == 0)) // a zealot in name only is free from here on
	}
	for _, v := range ones {
		s.opinion[v] = 1
	}
}
