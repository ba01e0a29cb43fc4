package engine

import (
	"maps"
	"slices"
)

// rule decides what a node that has neighbours does when its clock rings. Each lives in a file of its own, and enters
// itself in rules.
type rule interface {
	// next returns the node's new opinion, which may be its old one, and the node copied or None.
	next(s *state, c clock) (opinion int8, source int32)
	// settled reports whether next is certain to leave the node as it is.
	settled(s *state, c clock) bool
	// copies reports whether next gives a source for every change.
	copies() bool
}

var rules = map[string]rule{}

// Rules returns the names that Model.Rule accepts.
func Rules() []string { return slices.Sorted(maps.Keys(rules)) }

// AlwaysCopies reports whether every event has a source, apart from those of interventions.
func (m Model) AlwaysCopies() bool {
	rule, known := rules[m.withDefaults().Rule]
	return known && rule.copies() && m.Noise == 0
}

// tally returns the weight of each opinion among a node's sources. The next call overwrites it.
func (s *state) tally(c clock) []float64 {
	clear(s.weight)
	if s.network.graph.IsComplete() {
		for o := range s.weight {
			s.weight[o] = float64(s.counts[o])
		}
		s.weight[s.opinion[c.node]]--
	}
	sources, weights := s.network.sourcesOf(c.node)
	for i, u := range sources {
		if weights == nil {
			s.weight[s.opinion[u]]++
		} else {
			s.weight[s.opinion[u]] += weights[i]
		}
	}
	return s.weight
}
