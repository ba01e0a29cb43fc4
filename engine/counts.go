package engine

import (
	"errors"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// RatesByCount returns how fast a free node with each of some numbers of sources leaves each opinion: rates[i][own][ones], where it
// has as many sources as nodes[i], and ones of them hold 1. It fails, with a clause that says why, if a rate depends on anything else.
// The model must be valid.
func (m Model) RatesByCount(nodes []int32) (rates [][2][]float64, _ error) {
	m = m.withDefaults()
	if obstacle := m.beyondCounts(); obstacle != "" {
		return nil, errors.New(obstacle)
	}

	l := law.New(m.dynamics(), network.New(m.Graph), nil)
	for _, v := range nodes {
		own, err := l.RatesByCount(v)
		if err != nil {
			return nil, err
		}
		for i := 0; m.Activity != nil && i < len(own[0]); i++ {
			own[0][i] *= m.Activity[v]
			own[1][i] *= m.Activity[v]
		}
		rates = append(rates, own)
	}
	return rates, nil
}

// beyondCounts says what else a node's rate depends on, or returns "".
func (m Model) beyondCounts() string {
	differ := func(values []float64) bool { return len(values) > 0 && slices.Min(values) != slices.Max(values) }
	_, _, weights := m.Graph.Adjacency()
	switch {
	case m.Opinions != 2:
		return "there are more than two opinions"
	case m.Contacts != nil || (m.Rewiring != nil && m.Rewiring.P > 0):
		return "the edges change"
	case differ(weights):
		return "the edges have weights"
	case differ(m.Activity):
		return "the nodes differ in activity"
	case m.Update == InvasionUpdate && !m.Graph.IsComplete():
		return "under invasion the sources' own degrees count"
	case m.Rate == nil:
		return ""
	case len(m.Rate.formula.Attributes) > 0:
		return "the formula has an attribute of the node"
	}
	if uses := m.Rate.formula.Uses; uses.Time || uses.Age || uses.Overall {
		return "the formula has t, age or overall"
	}
	return ""
}
