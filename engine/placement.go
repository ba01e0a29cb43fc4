package engine

import (
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// free returns those of the nodes that are no zealots, in a slice that the next call overwrites. nil stands for all.
func (s *Simulator) free(among []int32) []int32 {
	s.candidates = hot.Resized(s.candidates, max(len(s.state.Held), len(among)))
	free, found := s.candidates, 0
	if among == nil {
		for v, held := range s.state.Held {
			free[found] = int32(v)
			found += hot.OneIf(held == None)
		}
	}
	for _, v := range among {
		free[found] = v
		found += hot.OneIf(s.state.Held[v] == None)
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
		return place.chosen(s.state.Network.Present(), s.state.Held, free, count)
	case place.InOrder:
		return free[:count], nil
	}
	return s.state.Random.Choose(free, count), nil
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
