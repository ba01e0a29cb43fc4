package theory

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

// class is the nodes that have one degree, and are of one kind: free, or zealots of one opinion and stubbornness.
type class struct {
	degree int
	rates  [2][]float64 // at which one leaves each opinion, by its sources that hold 1
	guard  [2]float64   // the factor on those
	start  [2]float64   // the share of all nodes that are in it, and hold each opinion at first
}

// classKey has the group -1 for free nodes.
type classKey struct{ degree, group int }

// classesOf sorts a model's nodes. Of zealots that are drawn, each class gets its mean number. It fails with a clause that says why
// the approximations do not serve the model.
func classesOf(m engine.Model) ([]class, error) {
	const mostDegree = 10_000_000
	g := m.Graph
	switch {
	case g.Directed():
		return nil, errors.New("the graph is directed")
	case g.IsComplete() && g.Len() > mostDegree:
		return nil, fmt.Errorf("the complete graph has more than %d nodes", mostDegree)
	case stoppingMatters(m):
		return nil, errors.New(stopsEarly.String())
	}

	starts, err := startsByClass(m)
	if err != nil {
		return nil, err
	}
	examples, places := []int32{}, map[int]int{} // one node of each degree, and its place among those
	for v := range g.Len() {
		if _, isKnown := places[g.Degree(v)]; !isKnown {
			places[g.Degree(v)] = len(examples)
			examples = append(examples, int32(v))
		}
	}
	rates, err := m.RatesByCount(examples)
	if err != nil {
		return nil, err
	}

	var classes []class
	for _, key := range slices.SortedFunc(maps.Keys(starts), func(a, b classKey) int { return cmp.Or(a.degree-b.degree, a.group-b.group) }) {
		c := class{degree: key.degree, rates: rates[places[key.degree]], guard: [2]float64{1, 1}, start: starts[key]}
		if key.group >= 0 {
			c.guard[m.Zealots[key.group].Opinion] -= m.Zealots[key.group].Stubbornness
		}
		classes = append(classes, c)
	}
	return classes, nil
}

func startsByClass(m engine.Model) (map[classKey][2]float64, error) {
	g, starts := m.Graph, map[classKey][2]float64{}
	add := func(v, group int, zeros, ones float64) {
		key, n := classKey{degree: g.Degree(v), group: group}, float64(g.Len())
		starts[key] = [2]float64{starts[key][0] + zeros/n, starts[key][1] + ones/n}
	}

	seats := seating{held: slices.Repeat([]int8{Free}, g.Len()), vacancy: slices.Repeat([]float64{1}, g.Len())}
	for i, group := range m.Zealots {
		one := chanceOf(group.Opinion == 1)
		if err := seats.place(m, group, func(v int32, chance float64) { add(int(v), i, chance*(1-one), chance*one) }); err != nil {
			return nil, err
		}
	}

	drawn := float64(m.Initial.Ones) / max(sum(seats.vacancy), 1)
	for v, vacancy := range seats.vacancy {
		one := 0.5
		if given := m.Initial.Opinions; given != nil {
			one = chanceOf(given[min(v, len(given)-1)] == 1)
		}
		one += drawn * (1 - one)
		add(v, -1, vacancy*(1-one), vacancy*one)
	}
	return starts, nil
}

// seating follows the chance that each node is still free, as one group of zealots after another is placed.
type seating struct {
	held    []int8 // of those that are certain
	vacancy []float64
	isDrawn bool // some group so far
}

// place tells of each node that a group may take, with the chance of that.
func (s *seating) place(m engine.Model, group engine.Group, tell func(v int32, chance float64)) error {
	take := func(v int32, chance float64) {
		s.vacancy[v] -= chance
		tell(v, chance)
	}
	if !s.isDrawn {
		nodes, isFixed, err := group.Place.Fixed(m.Graph, s.held, group.Count)
		for _, v := range nodes {
			s.held[v] = int8(group.Opinion)
			take(v, 1)
		}
		if isFixed || err != nil {
			return err
		}
	}
	if group.Place.Choose != nil {
		return errors.New("optimal zealots follow others that are drawn")
	}

	s.isDrawn = true
	candidates, room := group.Place.Among, 0.0
	if candidates == nil {
		candidates = Setting{Held: s.held}.FreeNodes()
	}
	for _, v := range candidates {
		room += s.vacancy[v]
	}
	wanted := float64(group.Count)
	for i := 0; i < len(candidates) && wanted > 0; i++ {
		v := candidates[i]
		chance := s.vacancy[v] * wanted / room
		if group.Place.InOrder {
			chance = min(s.vacancy[v], wanted)
			wanted -= chance
		}
		take(v, chance)
	}
	return nil
}
