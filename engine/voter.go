package engine

func init() { rules["voter"] = voter{} }

// voter copies one neighbour.
type voter struct{}

func (voter) panel(*Model) int { return 1 }

func (voter) chances(_ *Model, at *situation, p []float64) {
	for to := range p {
		p[to] = at.share(to)
	}
}

func (voter) next(s *state, c clock) (int8, int32) {
	source := s.network.neighbour(c, &s.random)
	return s.opinion[source], source
}

func (voter) settled(s *state, c clock) bool {
	for opinion, weight := range s.tally(c) {
		if weight > 0 && int8(opinion) != s.opinion[c.node] {
			return false
		}
	}
	return true
}
