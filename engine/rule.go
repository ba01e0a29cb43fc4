package engine

import (
	"cmp"
	"maps"
	"slices"
)

// rule says where a node tends, given what it hears. Each lives in a file of its own, and enters itself in rules.
type rule interface {
	// chances sets p[to] to the chance that a ring which is no noise gives the node that opinion. p comes filled with zeros,
	// and the entry of the node's own opinion is ignored. They add up to 1 at most, unless the model has a Rate.
	chances(m *Model, at *situation, p []float64)
}

// situation is all that a rule knows of a node.
type situation struct {
	node   int32
	own    int8
	heard  []float64 // the weight of its sources that hold each opinion
	total  float64   // of all its sources
	values []float64 // what a Rate is evaluated with; the node's attributes are in place
}

func (at *situation) share(opinion int) float64 {
	if at.total == 0 {
		return 0
	}
	return at.heard[opinion] / at.total
}

// copyRule is a rule under which a node draws a panel of sources, and follows them if they agree. Its events have a source.
type copyRule interface {
	panel(m *Model) int
}

// ringRule is a rule of engine 1, which asks it at each ring of a node that has sources.
type ringRule interface {
	// next returns the node's new opinion, which may be its old one, and the node copied or None.
	next(s *state, c clock) (opinion int8, source int32)
	// settled reports whether next is certain to leave the node as it is.
	settled(s *state, c clock) bool
}

var rules = map[string]rule{}

// Rules returns the names that Model.Rule accepts.
func Rules() []string { return slices.Sorted(maps.Keys(rules)) }

// AlwaysCopies reports whether every event has a source, apart from those of interventions.
func (m Model) AlwaysCopies() bool {
	_, copies := rules[cmp.Or(m.Rule, "voter")].(copyRule)
	return copies && m.Noise == 0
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
