package continuous

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// averager works out what all nodes would average to, from the same opinions.
type averager struct {
	next   []float64
	sorted []holder // of a complete graph. Bounded confidence mostly keeps that order, so sorting it again costs little.
	sums   []preciseSum
}

type holder struct {
	opinion float64
	node    int32
}

// averageAll returns each node's opinion after a ring, in a slice that the next call overwrites.
func (a *averager) averageAll(c *crowd) []float64 {
	a.next = hot.Resized(a.next, len(c.opinion))
	if c.isComplete() && c.Rule == HegselmannKrause {
		a.averageStretches(c)
		return a.next
	}
	for v := range a.next {
		a.next[v] = c.afterAveraging(int32(v))
	}
	return a.next
}

func (a *averager) sort(c *crowd) {
	if len(a.sorted) != len(c.opinion) {
		a.sorted = hot.Resized(a.sorted, len(c.opinion))
		for v := range a.sorted {
			a.sorted[v].node = int32(v)
		}
	}
	for i, h := range a.sorted {
		a.sorted[i].opinion = c.opinion[h.node]
	}
	slices.SortFunc(a.sorted, func(g, h holder) int { return cmp.Compare(g.opinion, h.opinion) })
}

// stretch is the positions from and to which the sorted opinions lie within a node's bound.
type stretch struct{ from, to int }

// stretchOf takes that of the position before, which it moves on if all nodes have the same bound.
func (a *averager) stretchOf(c *crowd, position int, before stretch) stretch {
	own, epsilon := a.sorted[position].opinion, c.epsilonOf(a.sorted[position].node)
	isNear := func(i int) bool { return math.Abs(a.sorted[i].opinion-own) <= epsilon }
	if len(c.Epsilon) > 1 {
		return stretch{
			from: sort.Search(position, isNear),
			to:   position + sort.Search(len(a.sorted)-position, func(i int) bool { return !isNear(position + i) }),
		}
	}

	s := stretch{from: before.from, to: max(before.to, position)}
	for !isNear(s.from) {
		s.from++
	}
	for s.to < len(a.sorted) && isNear(s.to) {
		s.to++
	}
	return s
}

// averageStretches gives nodes with the same stretch the very same mean, so that a cluster becomes one opinion.
func (a *averager) averageStretches(c *crowd) {
	a.sort(c)
	a.sums = append(a.sums[:0], preciseSum{})
	for i, h := range a.sorted {
		a.sums = append(a.sums, a.sums[i].plus(h.opinion))
	}

	var s stretch
	for position, h := range a.sorted {
		s = a.stretchOf(c, position, s)
		mean := a.sums[s.to].less(a.sums[s.from]) / float64(s.to-s.from)
		a.next[h.node] = min(max(mean, a.sorted[s.from].opinion), a.sorted[s.to-1].opinion) + 0
		if c.isZealot[h.node] {
			a.next[h.node] = h.opinion
		}
	}
}

// step moves all nodes at once, at a whole time. A node's noise goes by the key, that time and the node alone.
func (a *averager) step(c *crowd, out *Moves, t float64, key uint64) {
	key = random.Mix(key, uint64(t))
	for v, opinion := range a.averageAll(c) {
		if word := random.Mix(key, uint64(v)); c.isNoise(word) && !c.isZealot[v] {
			opinion = c.uniform(random.Mix(word, drawOfOpinion))
		}
		c.move(out, t, int32(v), engine.None, opinion)
	}
}
