// Package process holds a run as it stands, and says what a Stepper does to it. Packages ringer, quiet, rewire,
// paired and meeting have the steppers.
package process

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/random"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// State is a run as it stands at one moment. The simulator sets it up, and a stepper moves it on.
type State struct {
	Model   *Model
	Network *network.Network
	Random  random.Source
	Key     uint64 // from which the rings of a paired run, or of contacts, are drawn
	IsBrief bool   // the run is so small, and carried on so briefly, that a block of rings would be wasted

	Opinion      []int8
	Held         []int8    // the opinion that each zealot holds to; None for a free node
	Stubbornness []float64 // 0 for a free node
	Twins        []int32   // of the nodes that have been added
	Since        []float64 // when each node's opinion last changed; nil unless the model's rates move
	N1           int32
	EventCount   int64 // so far in the run, before the present step

	Edges     *edgeset.Set // the network as it now stands, if it is rewired
	Rewirings Rewirings    // of the present step

	Now              float64
	Latest           float64 // the time of the last event
	Consensus        float64 // when all nodes first agreed; NaN until then
	ConsensusOpinion int8    // on what
	Fault            error   // why the run cannot go on

	// Counts has the holders of each opinion. It is fresh after Recount, and a stepper that reads it keeps it so.
	Counts [MaxOpinions + 1]int
	Weight []float64 // memory for Tally
}

// Recount makes Counts fresh.
func (s *State) Recount() {
	clear(s.Counts[:s.Model.Opinions])
	for _, opinion := range s.Opinion {
		s.Counts[opinion]++
	}
}

// Change gives a node another opinion, and keeps the counts fresh.
func (s *State) Change(v int32, to int8) {
	s.Counts[s.Opinion[v]]--
	s.Counts[to]++
	s.Opinion[v] = to
}

// Emit carries out a change at the exact time t, and appends it to out with the time that is stored. That is at most end.
func (s *State) Emit(out *Events, t, end float64, v, source int32, to int8) {
	from := s.Opinion[v]
	s.Change(v, to)
	s.N1 += IsOne[uint8(to)] - IsOne[uint8(from)]
	if s.Since != nil {
		s.Since[v] = t
	}
	out.Add(s.Stamp(t, end), v, source, from, to, s.N1)
}

// Stamp returns the time that is stored for a change at the exact time t, and notes it as the latest.
func (s *State) Stamp(t, end float64) float64 {
	s.Latest = min(max(NextTick(t), s.Latest), end)
	return s.Latest
}

// Guard returns the share of its rings that a node heeds.
func (s *State) Guard(v int32) float64 {
	if s.Opinion[v] == s.Held[v] {
		return 1 - s.Stubbornness[v]
	}
	return 1
}

// IgnoresRing draws whether a node that may be partly stubborn stays as it is.
func (s *State) IgnoresRing(v int32) bool {
	return s.Opinion[v] == s.Held[v] && s.Random.Float() < s.Stubbornness[v]
}

// Tally returns the weight of each opinion among a node's sources. The next call overwrites it.
func (s *State) Tally(c network.Clock) []float64 {
	clear(s.Weight)
	if s.Network.Graph.IsComplete() {
		for o := range s.Weight {
			s.Weight[o] = float64(s.Counts[o])
		}
		s.Weight[s.Opinion[c.Node]]--
	}
	sources, weights := s.Network.SourcesOf(c.Node)
	for i, u := range sources {
		if weights == nil {
			s.Weight[s.Opinion[u]]++
		} else {
			s.Weight[s.Opinion[u]] += weights[i]
		}
	}
	return s.Weight
}
