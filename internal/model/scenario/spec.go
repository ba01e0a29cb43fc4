// Package scenario joins what a spec says of one scenario to its graph: it finds the nodes that are named, checks that
// all zealots fit, and makes the engine's model.
package scenario

import (
	"fmt"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// Spec is what a spec says of a scenario's model, in typed values.
//
// Its JSON is part of a dataset's identity. So the names never change, and a new field must be omitzero, with a zero
// value that means what specs meant before it.
type Spec struct {
	Opinions      int            `json:"opinions"`
	Noise         float64        `json:"noise,omitzero"`
	Rule          string         `json:"rule"`
	Q             int            `json:"q,omitzero"`
	Zealots       []Group        `json:"zealots,omitzero"` // in the order of their placing
	Initial       Initial        `json:"initial,omitzero"`
	Interventions []Intervention `json:"interventions,omitzero"` // in order of time

	RandomTies bool      `json:"random_ties,omitzero"`
	Update     string    `json:"update,omitzero"`   // "" for the usual one
	Activity   *Literal  `json:"activity,omitzero"` // the attribute that gives it
	Rate       *Rate     `json:"rate,omitzero"`
	Rewiring   *Rewiring `json:"rewiring,omitzero"`
	Paired     bool      `json:"paired,omitzero"`

	CommonActivity *float64  `json:"common_activity,omitzero"` // in place of Activity
	Contacts       *Contacts `json:"contacts,omitzero"`

	// Continuous is set where opinions are numbers. The fields above then only say who is a zealot when, and how often nodes ring.
	Continuous *Continuous `json:"continuous,omitzero"`

	// Lines says where each feature that may conflict with another was written, by its name in package capability.
	Lines map[string]Line `json:"-"`
}

// Contacts says how the graph's contact list is played.
type Contacts struct {
	Order  contact.Order `json:"order"`
	Repeat int           `json:"repeat"`
	Chance *float64      `json:"chance,omitzero"` // nil for 1
}

// Play returns nil for aggregated spells, which are just the graph.
func (c *Contacts) Play(list *contact.List) *contact.Play {
	if list.HasSpells() && c.Order == contact.Aggregated {
		return nil
	}
	return &contact.Play{List: list, Order: c.Order, Repeat: c.Repeat, Chance: c.Chance}
}

// Rewiring says how nodes move their edges.
type Rewiring struct {
	P      float64 `json:"p"`
	ToSame bool    `json:"to_same,omitzero"`
}

// Rate is the formula of the rule rate.
type Rate struct {
	Formula    string         `json:"formula"`
	Parameters map[string]any `json:"parameters,omitzero"` // those that it uses
	Parsed     *engine.Rate   `json:"-"`
	Line       Line           `json:"-"`
}

// Line is where a value was written, as in "study.yaml:7".
type Line string

func (l Line) errorf(message string, args ...any) error {
	return problem.New("%s: %s", l, fmt.Sprintf(message, args...))
}

// Literal is a name or a value that is to be found in the graph.
type Literal struct {
	Text string `json:"text"`
	Kind Kind   `json:"kind,omitzero"`
	Line Line   `json:"-"`
}

// Kind says how a literal was written. A number or a truth value matches its other spellings too.
type Kind string

// The kinds of literal.
const (
	Text   Kind = ""
	Number Kind = "number"
	Truth  Kind = "truth"
)

// Group is a group of zealots. It has Nodes, a Count or a Share.
type Group struct {
	Opinion      int       `json:"opinion"`
	Stubbornness float64   `json:"stubbornness"`
	Nodes        []Literal `json:"nodes,omitzero"`
	Count        int       `json:"count,omitzero"`
	Share        float64   `json:"share,omitzero"`
	Placement    Placement `json:"placement,omitzero"`
	Line         Line      `json:"-"`
}

// Placement says how zealots are chosen. The zero value draws them among all nodes.
type Placement struct {
	Place   string      `json:"place,omitzero"`   // "", or one of the constants below
	Highest *Literal    `json:"highest,omitzero"` // the attribute to go by, in place of Place
	Where   []Condition `json:"where,omitzero"`
}

// The ways of placing zealots other than at random.
const (
	HighestDegree = "highest_degree"
	LowestDegree  = "lowest_degree"
	PageRank      = "pagerank"
	Optimal       = "optimal"
)

// Condition admits the nodes whose attribute has one of the values.
type Condition struct {
	Attribute Literal   `json:"attribute"`
	Values    []Literal `json:"values"`
}

// Initial sets the free nodes at time 0. At most one of Opinion, N1, Share and Attribute is set; none means at random.
type Initial struct {
	Opinion   *int      `json:"opinion,omitzero"`
	N1        *int      `json:"n1,omitzero"`
	Share     *float64  `json:"share,omitzero"`
	Attribute *Literal  `json:"attribute,omitzero"`
	Meanings  []Meaning `json:"meanings,omitzero"`
	Line      Line      `json:"-"`
}

// Meaning says which opinion a value of an attribute stands for.
type Meaning struct {
	Value   Literal `json:"value"`
	Opinion int     `json:"opinion"`
	Number  float64 `json:"number,omitzero"` // in place of Opinion, where opinions are continuous
	Invalid error   `json:"-"`               // if it names no opinion, which matters only once a node has the value
}

// Intervention makes zealots during a run. It has a Target, Nodes, or else a Count.
type Intervention struct {
	At        float64   `json:"at"`
	Add       bool      `json:"add,omitzero"`
	Target    float64   `json:"target,omitzero"`
	Count     int       `json:"count,omitzero"`
	Backfire  float64   `json:"backfire,omitzero"`
	Max       *int      `json:"max,omitzero"`
	Placement Placement `json:"placement,omitzero"`
	Line      Line      `json:"-"`

	Nodes        []Literal `json:"nodes,omitzero"`
	Opinion      *int      `json:"opinion,omitzero"`      // nil for 1
	Stubbornness *float64  `json:"stubbornness,omitzero"` // nil for 1
	Until        float64   `json:"until,omitzero"`
}
