package process

import (
	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/expression"
)

const (
	// None stands for no node and no opinion. It has every bit set.
	None = -1
	// MaxOpinions is the largest number of opinions in a model.
	MaxOpinions = 127
	// MaxActivity is the highest rate of a node's clock.
	MaxActivity = 1e9
)

// The values of Model.Update.
const (
	NodeUpdate     = ""
	LinkUpdate     = "link"
	InvasionUpdate = "invasion"
)

// Model is what the steppers know of an engine.Model: how nodes change between two interventions. That type describes the fields.
type Model struct {
	Graph           *graph.Graph
	Until           float64
	Opinions        int
	Noise           float64
	Rule            string
	Q               int
	RandomTies      bool
	Update          string
	Activity        []float64
	Rate            *expression.Expression
	Attributes      map[string][]float64
	Rewiring        *Rewiring
	StopAtConsensus bool
	Paired          bool
	Contacts        *contact.Play

	Plain          bool // it is the paper's model: at equal rates, every node that is no zealot copies a source
	PartialZealots bool // some zealots may be partly stubborn
}

// RatesMove reports whether a node's rates can change while it and its sources keep their opinions.
func (m *Model) RatesMove() bool {
	if m.Rate == nil {
		return false
	}
	uses := m.Rate.Uses
	return uses.Time || uses.Age || (uses.Overall && !m.Graph.IsComplete())
}

// HasSpells reports whether the edges come and go. Each then weighs 1, whatever it weighs in the Graph.
func (m *Model) HasSpells() bool { return m.Contacts != nil && m.Contacts.List.HasSpells() }

// Rewiring is engine.Rewiring.
type Rewiring struct {
	P      float64
	ToSame bool
}
