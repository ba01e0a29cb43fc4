package engine

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
)

// tallies is a tracker for any law. It keeps what each node hears up to date where sums of weights are exact, and where
// that fits in memory. Elsewhere it adds up a node's sources each time, as a running sum would drift away from 0.
type tallies struct {
	law       *law
	heard     []float64 // for each node, the weight of each opinion in units; nil if it is not kept
	unit      float64
	audiences *graph.Graph
}

func (l *law) keepsTallies() bool {
	const mostTallies, mostWeight = 1 << 25, 1 << 24
	isInexact := func(weight float64) bool { return weight != math.Floor(weight) || weight > mostWeight }
	switch {
	case l.model.Graph.IsComplete() || l.nodes*l.model.Opinions > mostTallies:
		return false
	case l.network.aliases == nil:
		return true
	}
	return !slices.ContainsFunc(l.network.weights, isInexact)
}

func (t *tallies) reset(s *state, l *law) {
	t.law = l
	if !l.keepsTallies() {
		return
	}
	t.audiences = l.audiences()
	t.unit = 1
	if l.network.aliases == nil {
		t.unit = l.network.unitWeight()
	}
	t.heard = resized(t.heard, l.nodes*l.model.Opinions)
	clear(t.heard)
	for v, opinion := range s.opinion {
		listeners, weights := t.listeners(int32(v))
		for i, u := range listeners {
			t.heardBy(s, u)[opinion] += weightAt(weights, i)
		}
	}
}

// listeners returns those who hear a node, and their weights in units or nil.
func (t *tallies) listeners(v int32) ([]int32, []float64) {
	listeners, weights := t.audiences.Sources(int(v))
	if t.law.network.aliases == nil {
		return listeners, nil
	}
	return listeners, weights
}

// heardBy returns what a node hears of each opinion, in some unit. The caller must not change it.
func (t *tallies) heardBy(s *state, v int32) []float64 {
	if t.heard == nil {
		return t.law.listen(s, v).heard
	}
	opinions := t.law.model.Opinions
	return t.heard[int(v)*opinions:][:opinions]
}

// listen gives the very numbers of law.listen.
func (t *tallies) listen(s *state, v int32) *situation {
	if t.heard == nil {
		return t.law.listen(s, v)
	}
	at := t.law.place(v, s.opinion[v])
	total := 0.0
	for opinion, units := range t.heardBy(s, v) {
		at.heard[opinion] = units
		total += units
	}
	at.scale(total, t.unit)
	return at
}

func (t *tallies) rate(s *state, v int32) float64 { return t.law.weigh(t.listen(s, v)) }

func (t *tallies) move(v int32, from, to int8) {
	if t.heard == nil {
		return
	}
	left, joined, opinions := t.heard[from:], t.heard[to:], t.law.model.Opinions
	listeners, weights := t.listeners(v)
	for i, u := range listeners {
		weight := weightAt(weights, i)
		left[int(u)*opinions] -= weight
		joined[int(u)*opinions] += weight
	}
}

// tallyCost returns about how many nanoseconds it takes to find what a node hears.
func (l *law) tallyCost() float64 {
	cost := 2 * l.model.Opinions
	if !l.keepsTallies() {
		cost += 2 * l.network.arcs / l.nodes
	}
	return float64(cost)
}

// weighingCost is tallyCost with that of the node's rates.
func (l *law) weighingCost() float64 {
	cost := 10 * l.model.Opinions
	if l.model.Rate != nil {
		cost *= 2
	}
	return float64(cost) + l.tallyCost()
}
