package theory

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Share returns the mean share of opinion 1 once the given nodes are 1-zealots and the backfire has turned uniformly
// drawn free nodes into 0-zealots. The share is exact if stderr is 0, and otherwise a mean over sampled draws.
func (s Setting) Share(converted []int32, backfire float64) (share, stderr float64, err error) {
	const samples = 64
	base := slices.Clone(s.Held)
	for _, v := range converted {
		base[v] = 1
	}
	s.Held = base
	free := s.FreeNodes()
	radicalised := min(Radicalised(backfire, len(converted)), len(free))
	draws, source := samples, random.New(1, "backfire", len(converted))
	draw := func(int) []int32 { return source.Choose(free, radicalised) }
	sampled := false
	switch {
	case radicalised == 0 || radicalised == len(free) || s.nodesAreAlike():
		draws = 1
	case radicalised == 1 && len(free) <= 4*samples:
		draws, draw = len(free), func(i int) []int32 { return free[i : i+1] }
	default:
		sampled = true
	}
	shares := make([]float64, draws)
	for i := range shares {
		s.Held = slices.Clone(base)
		for _, v := range draw(i) {
			s.Held[v] = 0
		}
		e, err := s.Solve()
		if err != nil {
			return 0, 0, err
		}
		shares[i] = e.N1() / float64(len(base))
	}
	share, stderr = meanWithError(shares)
	if !sampled {
		stderr = 0
	}
	return share, stderr, nil
}
