package continuous

import (
	"math"
	"math/bits"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// fastLoops carries out the rings of the commonest models. It gives the moves that answer would, only sooner.
//
// Whether a node moves is a matter of chance, so a loop never branches on that. Nor does it decide where the loop writes: many
// processors let no load pass a store whose place is unknown. The loop notes every outcome, and the changes are picked afterwards.
type fastLoops struct {
	// run is nil if no loop serves the crowd as it stands. It takes up to batchRings rings, and returns a bit for each outcome that is a change.
	run func(c *crowd, nodes, theirs []int32) (changes uint64)

	// The bits of distances order as the distances do. A node's limit is the least that is beyond its bound, and 0 for a zealot.
	limits []uint64

	// The outcomes of a batch, as bits: for each ring that of its node, and then that of its source.
	before, after [2 * batchRings]uint64
}

const batchRings = 32

// prepare chooses the loop, at the start of a run and after each intervention.
func (f *fastLoops) prepare(c *crowd) {
	switch {
	case c.Noise > 0 || len(c.twins) > 0:
		f.run = nil
	case c.Rule == Deffuant:
		f.run = f.meetAll
	case c.Rule == HegselmannKrause && !c.isComplete() && c.network.Weights == nil:
		f.run = f.averageAll
	}
	if f.run == nil {
		return
	}

	f.limits = hot.Resized(f.limits, len(c.opinion))
	for v := range f.limits {
		f.limits[v] = math.Float64bits(math.Abs(c.epsilonOf(int32(v)))) + 1
		if c.isZealot[v] {
			f.limits[v] = 0
		}
	}
}

// answer carries out the rings of a block from one to another.
func (f *fastLoops) answer(c *crowd, out *Moves, rings *ringBlock, from, to int) {
	first := len(out.T)
	row := first
	out.resize(first + 2*(to-from))
	for ; from < to; from += batchRings {
		end := min(from+batchRings, to)
		row += f.pick(out, row, rings, from, f.run(c, rings.node[from:end], rings.theirs[from:end]))
	}
	out.resize(row)
	for ; first < row && !c.Rule.Meets(); first++ {
		out.Source[first] = engine.None
	}
}

// pick writes the changes of the batch that begins at a ring, and returns their number.
func (f *fastLoops) pick(out *Moves, first int, rings *ringBlock, from int, changes uint64) (count int) {
	count = bits.OnesCount64(changes)
	times, nodes, sources := out.T[first:][:count], out.Node[first:][:count], out.Source[first:][:count]
	previous, opinions := out.Previous[first:][:count], out.Opinion[first:][:count]
	for row := range times {
		outcome := bits.TrailingZeros64(changes) & (2*batchRings - 1)
		changes &= changes - 1
		i := uint8(from + outcome>>1)
		node, theirs := rings.node[i], rings.theirs[i]
		if outcome&1 == 1 {
			node, theirs = theirs, node
		}
		times[row], nodes[row], sources[row] = rings.t[i], node, theirs
		previous[row], opinions[row] = math.Float64frombits(f.before[outcome]), math.Float64frombits(f.after[outcome])
	}
	return count
}

// note returns the outcome's bit if it is a change.
func (f *fastLoops) note(outcome int, before, after uint64) uint64 {
	outcome &= 2*batchRings - 1
	f.before[outcome], f.after[outcome] = before, after
	return uint64(hot.OneIf(before != after)) << outcome
}

// allIfNear has every bit set if a distance, which is given by its bits, lies below a limit. Otherwise it is 0.
func allIfNear(distance, limit uint64) uint64 {
	const sign = 1 << 63
	return uint64(int64(distance&^sign-limit) >> 63)
}

func (f *fastLoops) meetAll(c *crowd, nodes, sources []int32) (changes uint64) {
	opinion, limits := c.opinion, f.limits[:len(c.opinion)]
	mu, mutual := c.Mu, c.Mutual
	for i, u := range sources[:len(nodes)] {
		v := nodes[i]
		own, theirs := opinion[v], opinion[u]
		mine := float64(0.5*own) + float64(0.5*theirs)
		yours := mine
		if mu != 0.5 || math.Abs(mine) < 0x1p-1000 { // halving rounds only the very smallest numbers
			mine, yours = towards(own, theirs, mu), towards(theirs, own, mu)
		}

		distance, before := math.Float64bits(theirs-own), math.Float64bits(own)
		after := before ^ (before^math.Float64bits(mine))&allIfNear(distance, limits[v])
		opinion[v] = math.Float64frombits(after)
		changes |= f.note(2*i, before, after)
		if mutual {
			before = math.Float64bits(theirs)
			after = before ^ (before^math.Float64bits(yours))&allIfNear(distance, limits[u])
			opinion[u] = math.Float64frombits(after)
			changes |= f.note(2*i+1, before, after)
		}
	}
	return changes
}

func (f *fastLoops) averageAll(c *crowd, nodes, _ []int32) (changes uint64) {
	opinion, clocks, sources := c.opinion, c.network.Clocks, c.network.Sources
	for i, v := range nodes {
		own, limit, clock := opinion[v], f.limits[v], clocks[v]
		pull, count := 0.0, int64(1)
		for _, u := range sources[clock.Offset:][:clock.Degree] {
			distance := math.Float64bits(opinion[u] - own)
			near := allIfNear(distance, limit)
			pull += math.Float64frombits(distance & near)
			count -= int64(near)
		}

		mean := own + pull/float64(count)
		if mean <= c.Low || mean >= c.High {
			mean = c.clip(mean)
		}
		opinion[v] = mean
		changes |= f.note(2*i, math.Float64bits(own), math.Float64bits(mean))
	}
	return changes
}
