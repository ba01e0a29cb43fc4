package theory

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/engine/contact"
)

// searchWithin finds the best candidate for a deadline, by following the means once for each that it tries. A conversion gains no more
// than it would have at an earlier step, so most candidates are tried only at the first (Minoux, 1978).
func (g *Greedy) searchWithin(ctx context.Context) (int32, error) {
	const triedAtOnce = 8 // whatever the cores, so that every machine makes the same choice
	before, err := g.setting.solveWithin(ctx)
	if err != nil {
		return 0, err
	}

	// Zealots short of the end of the range can hold others back, and a gain may then grow.
	if levels := g.setting.levels; g.lastGains == nil || (levels != nil && levels.goal < 1) {
		g.lastGains = slices.Repeat([]float64{math.Inf(1)}, len(g.setting.Held))
	}
	order := g.shortlist()
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(g.lastGains[v], g.lastGains[u]) })

	best, most := order[0], math.Inf(-1)
	for batch := range slices.Chunk(order, triedAtOnce) {
		if g.lastGains[batch[0]] <= most+shareTolerance {
			break
		}
		if err := g.tryWithin(ctx, batch, before.N1()); err != nil {
			return 0, err
		}
		for _, v := range batch {
			if g.lastGains[v] > most+shareTolerance {
				best, most = v, g.lastGains[v]
			}
		}
	}
	return best, nil
}

// tryWithin notes what each of some nodes would add to the sum of the means.
func (g *Greedy) tryWithin(ctx context.Context, nodes []int32, before float64) error {
	var tries errgroup.Group
	tries.SetLimit(runtime.GOMAXPROCS(0))
	for _, v := range nodes {
		tries.Go(func() error {
			after, err := g.setting.with(v).solveWithin(ctx)
			g.lastGains[v] = after.N1() - before
			return err
		})
	}
	return tries.Wait()
}

// shortlist returns the candidates, with those who have the most listeners first. If they are too many to try, it leaves the last out.
func (g *Greedy) shortlist() []int32 {
	const mostWork, fewest = 1e10, 64
	order := g.setting.Graph.ByDegree(slices.Clone(g.candidates), true)
	if room := max(int(mostWork/g.setting.workWithin()), fewest); room < len(order) {
		g.approximate = true
		return order[:room]
	}
	return order
}

// workWithin returns about how many nodes and edges solveWithin visits.
func (s Setting) workWithin() float64 {
	const leastTerms, perSpell = 20, 500
	_, arcs, _ := s.Graph.Adjacency()
	size, p := float64(len(s.Held)+len(arcs)), s.contacts
	if p == nil {
		return size * (leastTerms + s.deadline)
	}

	played := float64(p.List.Len()) * min(s.deadline, p.End()) / p.List.Round()
	switch {
	case p.List.HasSpells():
		return size + float64(perSpell*played)
	case p.Order == contact.Aggregated:
		return size * (leastTerms + played/float64(len(s.Held)))
	}
	return float64(len(s.Held)) + played
}
