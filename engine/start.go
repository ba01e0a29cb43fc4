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

	if s.state.Model.RatesMove() {
		s.state.Since = hot.Resized(s.state.Since, n)
		clear(s.state.Since)
	}

	for _, group := range s.model.Zealots {
		nodes, err := s.pickAtStart(group.Place, group.Count, group.Opinion)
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

// pickAtStart is pick for nodes that begin the run with an opinion.
func (s *Simulator) pickAtStart(place Placement, count, opinion int) ([]int32, error) {
	if s.model.Paired && count > 0 {
		place = s.lots.ofGroup(place, opinion, s.model.Graph.Len())
	}
	return s.pick(place, count)
}

func (s *Simulator) setInitialOpinions() error {
	ones, err := s.pickAtStart(Placement{}, s.model.Initial.Ones, 1)
	if err != nil {
		return err
	}
	ones = slices.Clone(ones)

	given := s.model.Initial.Opinions
	for v, held := range s.state.Held {
		switch {
		case held != None && s.model.Paired:
			s.state.Opinion[v] = held
			s.state.Random.Uint64() // the draw that it would have as a free node
		case held != None:
			s.state.Opinion[v] = held
		case given == nil:
			s.state.Opinion[v] = int8(s.state.Random.Below(s.model.Opinions))
		default:
			s.state.Opinion[v] = given[min(v, len(given)-1)]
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
