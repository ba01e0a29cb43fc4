package engine

// pick returns count of the nodes that are still free, in a slice that the next call overwrites.
func (s *Simulator) pick(place Placement, count int) []int32 {
	if count == 0 {
		return nil
	}
	free := resized(s.candidates, len(s.own))[:0]
	if place.Among == nil {
		for v, own := range s.own {
			if own == None {
				free = append(free, int32(v))
			}
		}
	}
	for _, v := range place.Among {
		if s.own[v] == None {
			free = append(free, v)
		}
	}
	s.candidates = free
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
	ones := s.pick(Placement{}, s.model.Initial.Ones)
	for v, own := range s.own {
		switch {
		case own != None:
			s.opinion[v] = own
			if s.stubbornness[v] == 0 { // a zealot in name only: it is free from here on
				s.own[v] = None
			}
		case given == nil:
			s.opinion[v] = int8(s.random.Below(s.model.Opinions))
		default:
			s.opinion[v] = given[min(v, len(given)-1)]
		}
	}
	for _, v := range ones {
		s.opinion[v] = 1
	}
}
