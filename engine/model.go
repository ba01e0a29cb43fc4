// Package engine simulates the voter model with zealots, exactly in law and in continuous time.
//
// A run is a function of its model (which names the engine's version), seed,
// scenario name and number alone, and is the same on every CPU.
package engine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/internal/base/capability"
)

// None stands for no node and no opinion.
const None = process.None

// MaxOpinions is the largest number of opinions in a model.
const MaxOpinions = process.MaxOpinions

// Model describes a process. Package config makes one from a spec, and Validate checks one that was made by hand.
type Model struct {
	Version       int // of the engine, one of Versions(); 0 means the first that can simulate the model
	Graph         *graph.Graph
	Until         float64
	Opinions      int     // 0 means 2
	Noise         float64 // the chance that a ring gives a uniformly drawn opinion
	Rule          string  // one of Rules(); "" means "voter"
	Q             int     // the size of the panel under "q_voter"
	Zealots       []Group // placed in this order
	Initial       Initial
	Interventions []Intervention // in order of time

	// StopAtConsensus ends a run at its first consensus, even if interventions are still to come.
	StopAtConsensus bool

	// These need engine 2.
	RandomTies bool                 // under "majority", a node draws among the top even if its own opinion is there
	Update     Update               // under "voter"
	Activity   []float64            // the rate of each node's clock; nil means 1
	Rate       *Rate                // under "rate"
	Attributes map[string][]float64 // each node's value of each of Rate.Attributes()
	Rewiring   *Rewiring            // nil for a network that stays as it is

	// Paired needs engine 3. A run then draws from its seed and number alone, and has the same rings as that run of any other
	// paired model on the graph. Its law is the same as without.
	Paired bool

	// Contacts needs engine 3, and says when the edges count. The Graph is then that of its list. An intervention comes before the
	// contacts of its time.
	Contacts *contact.Play
}

// Update says what has a clock under the voter rule.
type Update string

// The ways of updating. Castellano (2005) compares them.
const (
	NodeUpdate     Update = process.NodeUpdate     // a node rings, and copies a source
	LinkUpdate     Update = process.LinkUpdate     // an edge rings
	InvasionUpdate Update = process.InvasionUpdate // a node rings, and persuades a listener
)

// withDefaults spells out what the zero values stand for.
func (m Model) withDefaults() Model {
	m.Opinions = cmp.Or(m.Opinions, 2)
	m.Rule = cmp.Or(m.Rule, "voter")
	if m.Version == 0 {
		m.Version, _ = m.LeastVersion()
	}
	return m
}

// Rules returns the names that Model.Rule accepts.
func Rules() []string { return slices.Sorted(maps.Keys(law.Rules)) }

// AlwaysCopies reports whether every event has a source, apart from those of interventions.
func (m Model) AlwaysCopies() bool {
	_, copies := law.Rules[cmp.Or(m.Rule, "voter")].(law.CopyRule)
	return copies && m.Noise == 0
}

func (m Model) hasInstants() bool {
	return m.Contacts != nil && m.Contacts.List != nil && !m.Contacts.List.HasSpells()
}

// dynamics returns what the steppers need of a model that has its defaults.
func (m Model) dynamics() *process.Model {
	features := capability.Set(m.Features())
	d := &process.Model{
		Graph: m.Graph, Until: m.Until, Opinions: m.Opinions, Noise: m.Noise, Rule: m.Rule, Q: m.Q, RandomTies: m.RandomTies,
		Update: string(m.Update), Activity: m.Activity, Attributes: m.Attributes,
		Rewiring: (*process.Rewiring)(m.Rewiring), StopAtConsensus: m.StopAtConsensus, Paired: m.Paired, Contacts: m.Contacts,
		Plain: features.IsPlain(), PartialZealots: features.Has(capability.Partial),
	}
	if m.Rate != nil {
		d.Rate = m.Rate.formula
	}
	return d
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

// isRandom reports whether the placement draws among its candidates.
func (p Placement) isRandom() bool { return p.Choose == nil && !p.InOrder }

// Initial sets the free nodes at time 0. The zero value draws each opinion uniformly.
type Initial struct {
	Opinions []int8 // one for each node, or a single one for all
	Ones     int    // so many free nodes, drawn uniformly, then get opinion 1
}

// Intervention makes zealots during a run.
type Intervention struct {
	At          float64
	Count       int  // new zealots
	Add         bool // they are outsiders, not converted members; each has the activity and attributes of its twin
	Radicalised int  // free nodes that then become zealots of opinion 0, or of 1 if Opinion is 0, for good
	Place       Placement

	// These need engine 2.
	Opinion      *int     // of the new zealots; nil means 1
	Stubbornness *float64 // likewise; with 0 the nodes take the opinion and stay free
	Until        float64  // when the new zealots become free again; 0 means never
}
