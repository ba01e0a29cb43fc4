package engine

import (
	"cmp"
	"maps"
	"slices"
)

// rule decides what a node that has neighbours does when its clock rings. Each lives in a file of its own, and enters
// itself in rules.
type rule interface {
	// next returns the node's new opinion, which may be its old one, and the node copied or None.
	next(s *Simulator, c clock) (opinion int8, source int32)
	// settled reports whether next is certain to leave the node as it is.
	settled(s *Simulator, c clock) bool
	// copies reports whether next gives a source for every change.
	copies() bool
}

var rules = map[string]rule{}

// Rules returns the names that Model.Rule accepts.
func Rules() []string { return slices.Sorted(maps.Keys(rules)) }

// AlwaysCopies reports whether every event has a source, apart from those of interventions.
func (m Model) AlwaysCopies() bool { return m.Noise == 0 && rules[cmp.Or(m.Rule, "voter")].copies() }

// applyRule is block.copyOpinions for all but the plain model.
func (s *Simulator) applyRule(rings int) (changes int) {
	b := &s.block
	b.unanimous = None
	for i, node := range b.node[:rings] {
		c := s.network.clock(int(node))
		previous := s.opinion[c.node]
		opinion, source := previous, int32(None)
		switch {
		case previous == s.own[c.node] && s.random.Float() < s.stubbornness[c.node]:
		case s.model.Noise > 0 && s.random.Float() < s.model.Noise:
			opinion = int8(s.random.Below(s.model.Opinions))
		case c.degree > 0:
			opinion, source = s.rule.next(s, c)
		}
		if opinion == previous {
			continue
		}
		s.opinion[node] = opinion
		b.keep(changes, i, source, byte(previous), byte(opinion))
		s.counts[previous]--
		if s.counts[opinion]++; s.counts[opinion] == len(s.opinion) && b.unanimous == None {
			b.unanimous = changes
		}
		changes++
	}
	return changes
}

// tally returns the weight of each opinion among a node's sources. The next call overwrites it.
func (s *Simulator) tally(c clock) []float64 {
	clear(s.weight)
	if s.network.graph.IsComplete() {
		for o := range s.weight {
			s.weight[o] = float64(s.counts[o])
		}
		s.weight[s.opinion[c.node]]--
	}
	sources, weights := s.network.graph.Sources(int(c.node))
	for i, u := range sources {
		if weights == nil {
			s.weight[s.opinion[u]]++
		} else {
			s.weight[s.opinion[u]] += weights[i]
		}
	}
	return s.weight
}
