package engine

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// Survey is what can be told of a model's rates without simulating it.
type Survey struct {
	// MostRate bounds how often a node changes in a unit of time, on average over the nodes. It may be infinite.
	MostRate float64
	// Doubt describes a situation in which the model's Rate would stop a run, if one was found. No run may ever come to it.
	Doubt error
	// Unbounded says which term of the Rate lacks a bound, where the model needs one. No run can then begin.
	Unbounded error
}

// Survey looks at the rates on the model's own graph. The model must be valid.
func (m Model) Survey() Survey {
	activity := 1.0
	if m.Activity != nil {
		activity = 0
		for _, a := range m.Activity {
			activity += a / float64(len(m.Activity))
		}
	}
	if m.Rate == nil {
		return Survey{MostRate: activity}
	}

	dynamics := m.withDefaults().dynamics()
	l := law.New(dynamics, network.For(m.Graph, m.Contacts != nil), nil)
	bound, survey := l.Bound(), Survey{MostRate: math.Inf(1)}
	if math.IsNaN(bound) {
		survey.Doubt = doubtOf(l)
	}
	if dynamics.RatesMove() || dynamics.HasSpells() || m.Paired {
		bound, survey.Unbounded = l.CheckCeiling()
	}
	if !math.IsNaN(bound) {
		survey.MostRate = activity * max(1, bound*float64(dynamics.Opinions-1))
	}
	return survey
}

func doubtOf(l *law.Law) error {
	table, doubt := l.TryTable()
	if table != nil || doubt != nil {
		return doubt
	}
	return l.TryUnanimousSources()
}
