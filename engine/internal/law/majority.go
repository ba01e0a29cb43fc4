package law

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

func init() { Rules["majority"] = majority{} }

// majority adopts the opinion with the most weight among the neighbours. On a tie it keeps its own if that is among
// the top, and else draws among the top. Under Model.RandomTies it always draws.
type majority struct{}

// topWeight is the least weight that counts as the most, so that 0.1 + 0.2 ties with 0.3.
func topWeight(tally []float64) float64 {
	var most uint64 // the bits of weights order as the weights do, and compare sooner
	for _, weight := range tally {
		most = max(most, math.Float64bits(weight))
	}
	return math.Float64frombits(most) * (1 - 1e-12)
}

func (majority) chances(m *process.Model, at *Situation, p []float64) {
	top := topWeight(at.Heard)
	if at.total == 0 || (at.Heard[at.own] >= top && !m.RandomTies) {
		return
	}
	tied := 0
	for _, weight := range at.Heard {
		tied += hot.OneIf(weight >= top)
	}
	for to, weight := range at.Heard {
		p[to] = float64(hot.OneIf(weight >= top)) / float64(tied)
	}
}

func (majority) Next(s *process.State, c network.Clock) (int8, int32) {
	return FollowMajority(s.Tally(c), s.Opinion[c.Node], false, &s.Random), process.None
}

// FollowMajority draws the opinion that a ring gives a node with this tally.
func FollowMajority(tally []float64, own int8, randomTies bool, source *random.Source) int8 {
	top := topWeight(tally)
	if top == 0 || (tally[own] >= top && !randomTies) {
		return own
	}
	chosen, tied := own, 0
	for opinion, weight := range tally {
		if weight < top {
			continue
		}
		tied++
		if tied == 1 || source.Below(tied) == 0 {
			chosen = int8(opinion)
		}
	}
	return chosen
}

func (majority) Settled(s *process.State, c network.Clock) bool {
	tally := s.Tally(c)
	return tally[s.Opinion[c.Node]] >= topWeight(tally)
}
