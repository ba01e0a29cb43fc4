package engine

import "slices"

func init() { rules["majority"] = majority{} }

// majority adopts the opinion with the most weight among the neighbours. On a tie it keeps its own if that is among
// the top, and else draws among the top.
type majority struct{}

func (majority) copies() bool { return false }

// topWeight is the least weight that counts as the most, so that 0.1 + 0.2 ties with 0.3.
func topWeight(tally []float64) float64 { return slices.Max(tally) * (1 - 1e-12) }

func (majority) next(s *state, c clock) (int8, int32) {
	tally := s.tally(c)
	top, chosen, tied := topWeight(tally), s.opinion[c.node], 0
	if tally[chosen] >= top {
		return chosen, None
	}
	for opinion, weight := range tally {
		if weight < top {
			continue
		}
		tied++
		if tied == 1 || s.random.Below(tied) == 0 {
			chosen = int8(opinion)
		}
	}
	return chosen, None
}

func (majority) settled(s *state, c clock) bool {
	tally := s.tally(c)
	return tally[s.opinion[c.node]] >= topWeight(tally)
}
