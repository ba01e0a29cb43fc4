package law

import (
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// Tallies is a tracker for any law. It keeps what each node hears up to date where sums of weights are exact, and where
// that fits in memory. Elsewhere it adds up a node's sources each time, as a running sum would drift away from 0.
type Tallies struct {
	law       *Law
	heard     []float64 // for each node, the weight of each opinion in units; nil if it is not kept
	unit      float64
	audiences *graph.Graph
}

func (l *Law) keepsTallies() bool {
	const mostTallies, mostWeight = 1 << 25, 1 << 24
	isInexact := func(weight float64) bool { return weight != math.Floor(weight) || weight > mostWeight }
	switch {
	case l.Model.Graph.IsComplete() || l.Model.HasSpells() || l.Nodes*l.Model.Opinions > mostTallies:
		return false
	case l.Network.Aliases == nil:
		return true
	}
	return !slices.ContainsFunc(l.Network.Weights, isInexact)
}

// Reset counts afresh what every node hears.
func (t *Tallies) Reset(s *process.State, l *Law) {
	t.law = l
	if !l.keepsTallies() {
		return
	}
	t.audiences = l.Audiences()
	t.unit = 1
	if l.Network.Aliases == nil {
		t.unit = l.Network.UnitWeight()
	}
	t.heard = hot.Resized(t.heard, l.Nodes*l.Model.Opinions)
	clear(t.heard)
	for v, opinion := range s.Opinion {
		listeners, weights := t.listeners(int32(v))
		for i, u := range listeners {
			t.HeardBy(s, u)[opinion] += network.WeightAt(weights, i)
		}
	}
}

// listeners returns those who hear a node, and their weights in units or nil.
func (t *Tallies) listeners(v int32) ([]int32, []float64) {
	listeners, weights := t.audiences.Sources(int(v))
	if t.law.Network.Aliases == nil {
		return listeners, nil
	}
	return listeners, weights
}

// HeardBy returns what a node hears of each opinion, in some unit. The caller must not change it.
func (t *Tallies) HeardBy(s *process.State, v int32) []float64 {
	if t.heard == nil {
		return t.law.Listen(s, v).Heard
	}
	opinions := t.law.Model.Opinions
	return t.heard[int(v)*opinions:][:opinions]
}

// Listen returns a node's situation, with exactly the numbers that Law.Listen gives.
func (t *Tallies) Listen(s *process.State, v int32) *Situation {
	if t.heard == nil {
		return t.law.Listen(s, v)
	}
	at := t.law.placeIn(s, v)
	total := 0.0
	for opinion, units := range t.HeardBy(s, v) {
		at.Heard[opinion] = units
		total += units
	}
	at.scale(total, t.unit)
	return at
}

// Rate returns the sum of a node's rates, without its guard and activity.
func (t *Tallies) Rate(s *process.State, v int32) float64 { return t.law.Weigh(t.Listen(s, v)) }

// Move follows a change of a node's opinion.
func (t *Tallies) Move(v int32, from, to int8) {
	if t.heard == nil {
		return
	}
	left, joined, opinions := t.heard[from:], t.heard[to:], t.law.Model.Opinions
	listeners, weights := t.listeners(v)
	for i, u := range listeners {
		weight := network.WeightAt(weights, i)
		left[int(u)*opinions] -= weight
		joined[int(u)*opinions] += weight
	}
}

// TallyCost returns about how many nanoseconds it takes to find what a node hears.
func (l *Law) TallyCost() float64 {
	cost := 2 * l.Model.Opinions
	if !l.keepsTallies() {
		cost += 2 * l.Network.Arcs / l.Nodes
	}
	return float64(cost)
}

// WeighingCost returns about how many nanoseconds it takes to find a node's rates, its tally included.
func (l *Law) WeighingCost() float64 {
	cost := 10 * l.Model.Opinions
	if l.Model.Rate != nil {
		cost *= 2
	}
	return float64(cost) + l.TallyCost()
}
