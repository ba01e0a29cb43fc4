// Package engine simulates the voter model with zealots, exactly in law and in continuous time.
//
// A run is a function of its model (which names the engine's version), seed,
// scenario name and number alone, and is the same on every CPU.
package engine

import (
	"cmp"

	"github.com/zealot-sim/zealot/engine/graph"
)

// None stands for no node and no opinion.
const None = -1

// MaxOpinions is the largest number of opinions in a model.
const MaxOpinions = 127

// Model describes a process. Package config makes one from a spec, and Validate checks one that was made by hand.
type Model struct {
	Version       int // of the engine, one of Versions(); 0 means 1
	Graph         *graph.Graph
	Until         float64
	Opinions      int     // 0 means 2
	Noise         float64 // the chance that a ring gives a uniformly drawn opinion
	Rule          string  // one of Rules(); "" means "voter"
	Q             int     // the size of the panel under "q_voter"
	Zealots       []Group // placed in this order
	Initial       Initial
	Interventions []Intervention // in order of time
}

// withDefaults spells out what the zero values stand for.
func (m Model) withDefaults() Model {
	m.Version = cmp.Or(m.Version, 1)
	m.Opinions = cmp.Or(m.Opinions, 2)
	m.Rule = cmp.Or(m.Rule, "voter")
	return m
}

// Group is a set of zealots.
type Group struct {
	Opinion      int
	Count        int
	Stubbornness float64 // 1 for zealots that never change
	Place        Placement
}

// Placement says which of the nodes that are still free become zealots. The zero value draws them uniformly.
type Placement struct {
	Among   []int32 // the candidates; nil for all nodes
	InOrder bool    // take the first candidates, without drawing
	// Choose, if set, picks count of the candidates. held has each zealot's opinion, and None for the other nodes.
	Choose func(g *graph.Graph, held []int8, candidates []int32, count int) []int32
	// Err, if set, says why Choose has returned fewer nodes than it was asked for.
	Err func() error
}

// Initial sets the free nodes at time 0. The zero value draws each opinion uniformly.
type Initial struct {
	Opinions []int8 // one for each node, or a single one for all
	Ones     int    // so many free nodes, drawn uniformly, then get opinion 1
}

// Intervention makes zealots during a run.
type Intervention struct {
	At          float64
	Count       int  // new zealots of opinion 1
	Add         bool // they are outsiders, not converted members
	Radicalised int  // free nodes that then become zealots of opinion 0
	Place       Placement
}
