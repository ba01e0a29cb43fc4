package continuous

import (
	"math"
	"math/bits"
	"sort"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// The further draws of a ring are made of its word and one of these numbers.
const (
	drawOfWeight = iota
	drawOfActivity
	drawOfSlot
	drawOfNoise
	drawOfOpinion
	drawOfOutsider
)

// clocks draws the members' rings, a block at a time. Every member rings, zealots too, and nothing that happens in a run moves
// a ring or its draws. So paired runs need nothing but the same generator.
type clocks struct {
	network *network.Network // the model's own
	aliases []draw.Alias     // for drawing a node by its activity; nil without
	rate    float64          // of all clocks together

	source random.Source
	start  float64 // of the next block, before rounding
	next   int     // the first ring of the block that is still to come
	ringBlock
}

// ringBlock holds some rings as columns.
type ringBlock struct {
	t      [process.BlockSize]float64
	node   [process.BlockSize]int32
	theirs [process.BlockSize]int32 // a node without sources has itself
	word   [process.BlockSize]uint64
}

func newClocks(n *network.Network, activity []float64) *clocks {
	members := n.Graph.Len()
	c := &clocks{network: n, rate: float64(members)}
	if activity == nil {
		return c
	}

	c.rate = 0
	var nodes []int32
	var rates []float64
	for v, rate := range activity {
		if rate > 0 {
			nodes, rates = append(nodes, int32(v)), append(rates, rate)
			c.rate += rate
		}
	}
	c.aliases = make([]draw.Alias, len(nodes))
	new(draw.AliasBuilder).Fill(c.aliases, nodes, rates)
	return c
}

func (c *clocks) wind(source random.Source, now float64) {
	c.source = source
	c.start, c.t[process.BlockSize-1] = now, now
	c.drawBlock()
}

// due returns the end of those rings of the block, from next on, that come up to and at a time.
func (c *clocks) due(t float64) int {
	if c.t[process.BlockSize-1] <= t {
		return process.BlockSize
	}
	return c.next + sort.Search(process.BlockSize-c.next, func(i int) bool { return c.t[c.next+i] > t })
}

func (c *clocks) drawBlock() {
	c.next = 0
	if c.rate == 0 {
		for i := range c.t {
			c.t[i] = math.Inf(1)
		}
		return
	}

	latest := c.t[process.BlockSize-1]
	state, product := c.source, 1.0
	for i := range process.BlockSize {
		var word uint64
		state, c.word[i] = state.Next()
		state, word = state.Next()
		product *= random.Unit(word)
		c.t[i] = product
	}
	c.source = state
	c.stamp(latest)
	c.drawNodes()
}

// stamp turns the running products of uniform numbers into times, which it rounds up to ticks.
func (c *clocks) stamp(latest float64) {
	const never = 0x1p30 // is after the end of any run, and has a tick
	random.NegativeLogs(c.t[:])
	start, wait := c.start, 1/c.rate
	c.start += float64(c.t[process.BlockSize-1] * wait)
	for i, waits := range &c.t {
		t := start + float64(waits*wait)
		if t > never {
			t = never
		}
		if t = process.NextTick(t); t > latest { // the logarithm's last digits need not be in order
			latest = t
		}
		c.t[i] = latest
	}
}

// drawNodes works in short loops, so that on a large graph the processor overlaps the cache misses of many rings.
func (c *clocks) drawNodes() {
	n, members := c.network, uint64(c.network.Graph.Len())
	if c.aliases == nil && n.Clocks != nil && n.Aliases == nil {
		c.drawPlainNodes()
		return
	}

	for i, word := range &c.word {
		node, rest := bits.Mul64(word, members)
		if c.aliases != nil {
			cell, _ := bits.Mul64(word, uint64(len(c.aliases)))
			node = uint64(c.aliases[cell].Resolve(random.Mix(word, drawOfActivity)))
			rest = random.Mix(word, drawOfSlot)
		}
		clock := n.Clock(int(node))
		slot, _ := bits.Mul64(rest, uint64(clock.Degree))
		c.node[i], c.theirs[i] = clock.Node, hot.Either(clock.Degree > 0, clock.Offset+int32(slot), process.None)
	}
	for i, slot := range &c.theirs {
		switch {
		case slot == process.None:
			c.theirs[i] = c.node[i]
		case n.Clocks == nil:
			c.theirs[i] = hot.SkipSelf(slot, c.node[i])
		case n.Aliases == nil:
			c.theirs[i] = n.Sources[slot]
		default:
			c.theirs[i] = n.Aliases[slot].Resolve(random.Mix(c.word[i], drawOfWeight))
		}
	}
}

// drawPlainNodes gives the rings of drawNodes sooner, on a graph that lists its edges and has no weights.
func (c *clocks) drawPlainNodes() {
	clocks, sources := c.network.Clocks, c.network.Sources
	for i, word := range &c.word {
		node, rest := bits.Mul64(word, uint64(len(clocks)))
		clock := &clocks[node]
		slot, _ := bits.Mul64(rest, uint64(uint32(clock.Degree)))
		c.node[i], c.theirs[i] = int32(node), int32(node)
		if clock.Degree > 0 {
			c.theirs[i] = sources[clock.Offset+int32(slot)]
		}
	}
}

// outsiderClocks draws the rings of the nodes that have been added, one at a time.
type outsiderClocks struct {
	source  random.Source
	ceiling float64 // of their activities
	count   int
	next    float64 // when one of them may ring, before rounding
}

func (o *outsiderClocks) wind(c *crowd, now float64) {
	o.count, o.ceiling = len(c.twins), 0
	for _, twin := range c.twins {
		o.ceiling = max(o.ceiling, c.activityOf(twin))
	}
	o.next = now
	o.advance()
}

func (o *outsiderClocks) advance() {
	if o.ceiling == 0 {
		o.next = math.Inf(1)
		return
	}
	o.next += o.source.Wait() / float64(o.ceiling*float64(o.count))
}

// draw returns the ring that is due, or reports false if its node is too slow to heed it.
func (o *outsiderClocks) draw(c *crowd) (r ring, heeded bool) {
	r = ring{t: process.NextTick(o.next), node: int32(c.Cast.Graph.Len() + o.source.Below(o.count)), word: o.source.Uint64()}
	r.theirs = r.node
	if clock := c.network.Clock(int(r.node)); clock.Degree > 0 {
		r.theirs = c.network.Neighbour(clock, &o.source)
	}
	heeded = float64(o.source.Float()*o.ceiling) < c.activityOf(r.node)
	o.advance()
	return r, heeded
}
