package engine

import (
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/expression"
)

// law gives a model's rates on one network, for the steppers of engine 2. A node moves to the opinion `to` at the rate
//
//	guard * activity * ((1 - noise) * pace * chance(to) + noise / opinions)
//
// where the guard depends on the run, the chance on the rule, and the pace on the update. What only some steppers need is
// made when it is first asked for.
type law struct {
	model   *Model
	rule    rule
	network *network // under invasion, with the weights by which a node is persuaded
	nodes   int
	copies  bool // an event that is no noise has a source

	noise      float64     // the rate at which noise gives a node any one opinion
	activity   []float64   // nil for 1
	pace       []float64   // likewise
	attributes [][]float64 // those of the model's Rate, each with a value for every node

	audiences func() *graph.Graph // in it, a node's sources are those who hear it in the network
	table     func() *rateTable   // may give nil
	bound     func() float64      // on the values of the model's Rate; NaN if unknown

	at    situation
	rates []float64 // of each opinion, without guard and activity, as weigh has left them
	fault error     // the first value of the Rate that no rate can have
}

// newLaw takes the twins of the nodes that the network has beyond the model's graph.
func newLaw(m *Model, n *network, twins []int32) *law {
	l := &law{
		model: m, rule: rules[m.Rule], network: n, nodes: m.Graph.Len() + len(twins),
		noise:    m.Noise / float64(m.Opinions),
		activity: withTwins(m.Activity, twins),
		rates:    make([]float64, m.Opinions),
	}
	_, l.copies = l.rule.(copyRule)
	if m.Rate != nil {
		for _, name := range m.Rate.formula.Attributes {
			l.attributes = append(l.attributes, withTwins(m.Attributes[name], twins))
		}
	}
	l.at.heard = make([]float64, m.Opinions)
	l.at.values = make([]float64, expression.FirstAttribute+len(l.attributes))
	if !m.Graph.IsComplete() { // where all updates are the same
		l.applyUpdate()
	}

	l.audiences = sync.OnceValue(func() *graph.Graph { return l.network.present().Reversed() })
	l.table = sync.OnceValue(l.tabulate)
	l.bound = sync.OnceValue(l.findBound)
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

// speed returns the factor that a node's guard and activity put on all its rates.
func (l *law) speed(s *state, v int32) float64 {
	if l.activity == nil {
		return s.guard(v)
	}
	return float64(s.guard(v) * l.activity[v])
}

// place begins a situation. Its caller fills in what the node hears.
func (l *law) place(v int32, own int8) *situation {
	l.at.node, l.at.own = v, own
	for i, values := range l.attributes {
		l.at.values[expression.FirstAttribute+i] = values[v]
	}
	return &l.at
}

// listen returns a node's situation, which the next call overwrites. On a complete graph it needs fresh counts.
func (l *law) listen(s *state, v int32) *situation {
	at := l.place(v, s.opinion[v])
	if l.model.Graph.IsComplete() {
		for opinion := range at.heard {
			at.heard[opinion] = float64(s.counts[opinion])
		}
		at.heard[at.own]--
		at.total = float64(l.nodes - 1)
		return at
	}

	clear(at.heard)
	sources, weights := l.network.sourcesOf(v)
	if l.network.aliases == nil {
		for _, u := range sources {
			at.heard[s.opinion[u]]++
		}
		at.scale(float64(len(sources)), l.network.unitWeight())
		return at
	}
	at.total = 0
	for i, u := range sources {
		at.heard[s.opinion[u]] += weights[i]
		at.total += weights[i]
	}
	return at
}

// scale finishes a situation in which heard and total are in units of some weight.
func (at *situation) scale(total, unit float64) {
	at.total = float64(total * unit)
	if unit == 1 {
		return
	}
	for opinion, units := range at.heard {
		at.heard[opinion] = float64(units * unit)
	}
}

// weigh sets l.rates for a situation, and returns their sum.
func (l *law) weigh(at *situation) (sum float64) {
	clear(l.rates)
	l.rule.chances(l.model, at, l.rates)
	l.rates[at.own] = 0
	pull, noise := l.pull(at.node), l.noise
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

// pull returns the factor on a node's chances.
func (l *law) pull(v int32) float64 {
	if l.pace == nil {
		return 1 - l.model.Noise
	}
	return float64((1 - l.model.Noise) * l.pace[v])
}

func (l *law) refuse(to int, at *situation) {
	if l.fault == nil {
		l.fault = l.model.Rate.explain(to, at, l.model.Graph.Name(int(at.node)))
	}
}

// pickByRate returns the position on which a number from 0 to below the sum of the rates falls. If rounding has put it
// past the end, that is the last positive rate's.
func pickByRate(rates []float64, target float64) (picked int) {
	for i, rate := range rates {
		if rate > 0 {
			picked = i
		}
		if target < rate {
			break
		}
		target -= rate
	}
	return picked
}
