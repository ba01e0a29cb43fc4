package process

import (
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/expression"
)

const (
	// None stands for no node and no opinion. It has every bit set.
	None = -1
	// MaxOpinions is the largest number of opinions in a model.
	MaxOpinions = 127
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

	Plain          bool // it is the paper's model: at equal rates, every node that is no zealot copies a source
	PartialZealots bool // some zealots may be partly stubborn
}

// Rewiring is engine.Rewiring.
type Rewiring struct {
	P      float64
	ToSame bool
}
