// Package engine simulates the voter model with zealots, exactly in law and in continuous time.
//
// A run is a function of its model, seed, scenario name and number alone, and is the same on every CPU.
package engine

import "github.com/zealot-sim/zealot/engine/graph"

// Version names the random stream. A change that alters any run's events needs a new version.
const Version = 1

// None stands for no node and no opinion.
const None = -1

// MaxOpinions is the largest number of opinions in a model.
const MaxOpinions = 127

// Model describes a process. The engine trusts it: package config makes checked ones from a spec.
type Model struct {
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
