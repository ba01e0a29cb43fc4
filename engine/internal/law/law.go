// Package law says at what rate a node changes: by its rule, and with noise, activity and the update.
package law

import (
	"fmt"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/expression"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Law gives a model's rates on one network, for the steppers of engine 2 and later. A node moves to the opinion `to` at the rate
//
//	guard * activity * ((1 - noise) * pace * chance(to) + noise / opinions)
//
// where the guard depends on the run, the chance on the rule, and the pace on the update. What only some steppers need is
// made when it is first asked for.
type Law struct {
	Model   *process.Model
	Rule    rule
	Network *network.Network // under invasion, with the weights by which a node is persuaded
	Nodes   int
	Copies  bool // an event that is no noise has a source

	Noise      float64     // the rate at which noise gives a node any one opinion
	Activity   []float64   // nil for 1
	Pace       []float64   // likewise
	Attributes [][]float64 // those of the model's Rate, each with a value for every node

	Audiences func() *graph.Graph // in it, a node's sources are those who hear it in the network
	Table     func() *RateTable   // may give nil
	Bound     func() float64      // on the values of the model's Rate; NaN if unknown

	at       Situation
	rates    []float64 // of each opinion, without guard and activity, as Weigh has left them
	ceilings ceilings

	Fault     error   // the first value of the Rate that no rate can have
	FaultTime float64 // when it came, if the rates move
}

// New takes the twins of the nodes that the network has beyond the model's graph.
func New(m *process.Model, n *network.Network, twins []int32) *Law {
	l := &Law{
		Model: m, Rule: Rules[m.Rule], Network: n, Nodes: m.Graph.Len() + len(twins),
		Noise:    m.Noise / float64(m.Opinions),
		Activity: withTwins(m.Activity, twins),
		rates:    make([]float64, m.Opinions),
	}
	_, l.Copies = l.Rule.(CopyRule)
	if m.Rate != nil {
		l.at.uses = m.Rate.Uses
		for _, name := range m.Rate.Attributes {
			l.Attributes = append(l.Attributes, withTwins(m.Attributes[name], twins))
		}
	}
	l.at.Heard = make([]float64, m.Opinions)
	l.at.values = make([]float64, expression.FirstAttribute+len(l.Attributes))
	if !m.Graph.IsComplete() { // where all updates are the same
		l.applyUpdate()
	}

	l.Audiences = sync.OnceValue(func() *graph.Graph { return l.Network.Present().Reversed() })
	l.Table = sync.OnceValue(l.tabulate)
	l.Bound = sync.OnceValue(l.findBound)
	return l
}

func withTwins(values []float64, twins []int32) []float64 {
	if values == nil {
		return nil
	}
	values = slices.Clip(values)
	for _, twin := range twins {
		values = append(values, values[twin])
	}
	return values
}

// Speed returns the factor that a node's guard and activity put on all its rates.
func (l *Law) Speed(s *process.State, v int32) float64 {
	if l.Activity == nil {
		return s.Guard(v)
	}
	return float64(s.Guard(v) * l.Activity[v])
}

// place begins a situation. Its caller fills in what the node hears.
func (l *Law) place(v int32, own int8) *Situation {
	l.at.Node, l.at.own = v, own
	for i, values := range l.Attributes {
		l.at.values[expression.FirstAttribute+i] = values[v]
	}
	if l.at.uses.Degree {
		l.at.values[expression.Degree] = float64(l.Network.Clock(int(v)).Degree)
	}
	return &l.at
}

// placeIn is place for a node as it stands in a run. Under a formula with `overall` it needs fresh counts.
func (l *Law) placeIn(s *process.State, v int32) *Situation {
	at := l.place(v, s.Opinion[v])
	if at.uses.Overall {
		for opinion := range at.Heard {
			at.values[expression.Overall+opinion] = float64(s.Counts[opinion]) / float64(l.Nodes)
		}
	}
	return at
}

// Listen returns a node's situation, which the next call overwrites. On a complete graph it needs fresh counts.
func (l *Law) Listen(s *process.State, v int32) *Situation {
	at := l.placeIn(s, v)
	if l.Model.Graph.IsComplete() {
		for opinion := range at.Heard {
			at.Heard[opinion] = float64(s.Counts[opinion])
		}
		at.Heard[at.own]--
		at.total = float64(l.Nodes - 1)
		return at
	}

	clear(at.Heard)
	sources, weights := l.Network.SourcesOf(v)
	if l.Network.Aliases == nil {
		for _, u := range sources {
			at.Heard[s.Opinion[u]]++
		}
		at.scale(float64(len(sources)), l.Network.UnitWeight())
		return at
	}
	at.total = 0
	for i, u := range sources {
		at.Heard[s.Opinion[u]] += weights[i]
		at.total += weights[i]
	}
	return at
}

// scale finishes a situation in which heard and total are in units of some weight.
func (at *Situation) scale(total, unit float64) {
	at.total = float64(total * unit)
	if unit == 1 {
		return
	}
	for opinion, units := range at.Heard {
		at.Heard[opinion] = float64(units * unit)
	}
}

// Weigh sets l.rates for a situation, and returns their sum.
func (l *Law) Weigh(at *Situation) (sum float64) {
	clear(l.rates)
	l.Rule.chances(l.Model, at, l.rates)
	l.rates[at.own] = 0
	pull, noise := l.Pull(at.Node), l.Noise
	for to, chance := range l.rates {
		if to == int(at.own) {
			continue
		}
		if !isRate(chance) {
			l.refuse(to, at)
			chance = 0
		}
		l.rates[to] = float64(pull*chance) + noise
		sum += l.rates[to]
	}
	return sum
}

// Rates returns the rate of each opinion, as Weigh has left them.
func (l *Law) Rates() []float64 { return l.rates }

// Chances returns the chance of each opinion after a ring that is no noise, under a rule that is no formula. That of the node's
// own is what the others leave. The next call, or one to Weigh, overwrites them.
func (l *Law) Chances(at *Situation) []float64 {
	clear(l.rates)
	l.Rule.chances(l.Model, at, l.rates)
	l.rates[at.own] = 0
	stays := 1.0
	for _, chance := range l.rates {
		stays -= chance
	}
	l.rates[at.own] = max(stays, 0)
	return l.rates
}

// Pull returns the factor on a node's chances.
func (l *Law) Pull(v int32) float64 {
	if l.Pace == nil {
		return 1 - l.Model.Noise
	}
	return float64((1 - l.Model.Noise) * l.Pace[v])
}

func (l *Law) refuse(to int, at *Situation) {
	if l.Fault == nil {
		l.Fault = explain(l.Model.Rate, to, at, l.Model.Graph.Name(int(at.Node)))
		l.FaultTime = at.values[expression.Time]
	}
}

// Failure returns the Fault with its time, or nil.
func (l *Law) Failure(s *process.State) error {
	switch {
	case l.Fault == nil:
		return nil
	case l.Model.RatesMove():
		return fmt.Errorf("at time %g %w", l.FaultTime, l.Fault)
	}
	return fmt.Errorf("at time %g %w", s.Latest, l.Fault)
}

// Affected returns how many nodes' rates an event changes, on average over the nodes.
func (l *Law) Affected() float64 { return 1 + float64(l.Network.Arcs)/float64(l.Nodes) }

// DrawChange draws the new opinion of a node that is about to change, and whether it has that from a source.
func (l *Law) DrawChange(s *process.State, at *Situation) (to int8, hasSource bool) {
	sum := l.Weigh(at)
	to = int8(draw.PickByRate(l.rates, float64(s.Random.Float()*sum)))
	return to, l.HasSource(s, l.rates[to])
}

// HasSource draws whether a change that comes at this rate is a copy, and not noise.
func (l *Law) HasSource(s *process.State, rate float64) bool {
	return l.Copies && rate > l.Noise && (l.Noise == 0 || float64(s.Random.Float()*rate) >= l.Noise)
}
