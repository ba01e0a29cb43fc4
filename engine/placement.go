package engine

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
)

// free returns those of the nodes that are no zealots, in a slice that the next call overwrites. nil stands for all.
func (s *Simulator) free(among []int32) []int32 {
	s.candidates = resized(s.candidates, max(len(s.held), len(among)))
	free, found := s.candidates, 0
	if among == nil {
		for v, held := range s.held {
			free[found] = int32(v)
			found += oneIf(held == None)
		}
	}
	for _, v := range among {
		free[found] = v
		found += oneIf(s.held[v] == None)
	}
	return free[:found]
}

// pick returns count of the nodes that are still free, in a slice that the next call overwrites.
func (s *Simulator) pick(place Placement, count int) ([]int32, error) {
	if count == 0 {
		return nil, nil
	}
	free := s.free(place.Among)
	switch {
	case len(free) < count:
		return nil, fmt.Errorf("%d zealots are wanted, and only %d of their candidates are still free; lower the count, or place them earlier",
			count, len(free))
	case place.Choose != nil:
		return place.chosen(s.graph(), s.held, free, count)
	case place.InOrder:
		return free[:count], nil
	}
	return s.random.Choose(free, count), nil
}

// chosen calls Choose, and checks that it has picked count free nodes.
func (p Placement) chosen(g *graph.Graph, held []int8, candidates []int32, count int) ([]int32, error) {
	nodes := p.Choose(g, held, candidates, count)
	if len(nodes) < count && p.Err != nil && p.Err() != nil {
		return nil, p.Err()
	}
	notFree := func(v int32) bool { return v < 0 || int(v) >= len(held) || held[v] != None }
	if len(nodes) != count || slices.ContainsFunc(nodes, notFree) {
		return nil, fmt.Errorf("a placement's Choose did not return %d of its candidates", count)
	}
	return nodes, nil
}

// FixedZealots places the zealots that fall on the same nodes in every run, in the order of the groups and then of the
// interventions, up to the first that does not. It returns the opinion that each holds to, with None for the other
// nodes, and whether those are all the model's zealots. The model must be valid.
func (m Model) FixedZealots() (held []int8, all bool, err error) {
	s := &Simulator{state: state{network: &network{graph: m.Graph}}}
	s.held = slices.Repeat([]int8{None}, m.Graph.Len())

	groups := slices.Clone(m.Zealots)
	adds := false
	for _, in := range m.Interventions {
		if in.Add && in.Count > 0 {
			adds = true
			break
		}
		groups = append(groups,
			Group{Opinion: 1, Count: in.Count, Stubbornness: 1, Place: in.Place},
			Group{Opinion: 0, Count: in.Radicalised, Stubbornness: 1})
	}

	for _, group := range groups {
		if group.Count == 0 {
			continue
		}
		drawn := group.Place.Choose == nil && !group.Place.InOrder && len(s.free(group.Place.Among)) != group.Count
		if drawn || group.Stubbornness == 0 { // the second kind takes nodes from later groups, and yet is no zealot
			return s.held, false, nil
		}
		nodes, err := s.pick(group.Place, group.Count) // a draw of all candidates needs no seed
		if err != nil {
			return nil, false, err
		}
		for _, v := range nodes {
			s.held[v] = int8(group.Opinion)
		}
	}
	return s.held, !adds, nil
}
