package theory

import (
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

// Zealot is one that is there after a model's last intervention.
type Zealot struct {
	Node    int32
	Opinion int
	// Followers is how many nodes, itself included, hold at equilibrium an opinion that came from it.
	Followers float64
}

// ZealotsOf returns each zealot of a voter model with its followers. They add up to all nodes, less those whose opinions come from
// noise or from the start. Where they are not known it returns none, and the note says why.
func ZealotsOf(m engine.Model) (zealots []Zealot, note string, _ error) {
	s, note, err := lastSetting(m)
	if note != "" || err != nil {
		return nil, note, err
	}
	followers, err := s.followers()
	if errors.Is(err, errUnsolved) {
		return nil, err.Error(), nil
	}

	for v, held := range s.Held {
		if held != Free {
			zealots = append(zealots, Zealot{Node: int32(v), Opinion: int(held), Followers: 1 + followers[v]})
		}
	}
	if zealots == nil {
		return nil, noZealots.String(), nil
	}
	return zealots, "", nil
}

// lastSetting returns a model after its interventions, with a start of 0, or a note that says why it has no such setting.
func lastSetting(m engine.Model) (_ Setting, note string, _ error) {
	if err := m.Validate(); err != nil {
		return Setting{}, "", err
	}
	m.StopAtConsensus = stoppingMatters(m)
	if obstacle := obstacleOf(m); obstacle != "" {
		return Setting{}, obstacle.String(), nil
	}
	held, fixed, err := m.FixedZealots()
	if err != nil || !fixed {
		return Setting{}, "the zealots differ from run to run", err
	}
	s := newSetting(m, held)
	s.Start = 0
	return s, "", nil
}

// followers returns how many of the free nodes' walks end at each zealot. One solve with the transposed system gives how often those
// walks visit each node. It fails unless all of them are seen to end somewhere.
func (s Setting) followers() ([]float64, error) {
	n, free := len(s.Held), s.FreeNodes()
	if s.Graph.IsComplete() {
		return slices.Repeat([]float64{float64(len(free)) * completeFreeMean(n, n-len(free), 1, math.Inf(1), s.Noise)}, n), nil
	}

	sys, walkers := s.system(nil), make([]float64, n)
	for _, v := range free {
		walkers[v] = 1
	}
	visits, err := newSolver(sys.transposed()).solve(walkers, exact)
	if err != nil || !(math.Abs(dot(visits, sys.leak)-float64(len(free))) <= mostError*float64(n)) {
		return nil, errUnsolved
	}

	followers, w := make([]float64, n), s.weighting()
	for _, v := range free {
		for u, weight := range s.Graph.Weighted(int(v)) {
			followers[u] += visits[v] * w.weight(u, v, weight) * (1 - s.Noise)
		}
	}
	return followers, nil
}
