package law

import (
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

func init() { Rules["voter"] = voter{} }

// voter copies one neighbour.
type voter struct{}

func (voter) Panel(*process.Model) int { return 1 }

func (voter) chances(_ *process.Model, at *Situation, p []float64) {
	for to := range p {
		p[to] = at.share(to)
	}
}

func (voter) Next(s *process.State, c network.Clock) (int8, int32) {
	source := s.Network.Neighbour(c, &s.Random)
	return s.Opinion[source], source
}

func (voter) Settled(s *process.State, c network.Clock) bool {
	for opinion, weight := range s.Tally(c) {
		if weight > 0 && int8(opinion) != s.Opinion[c.Node] {
			return false
		}
	}
	return true
}
