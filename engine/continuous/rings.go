package continuous

import (
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// ring is a tick of a node's clock, with the source that the node has drawn.
type ring struct {
	t            float64
	node, theirs int32
	word         uint64
}

// answer carries out a ring under any model.
func (c *crowd) answer(out *Moves, r ring) {
	if c.isNoise(r.word) {
		c.jump(out, r)
	} else {
		c.follow(out, r)
	}
}

// jump carries out a ring that is noise.
func (c *crowd) jump(out *Moves, r ring) {
	if !c.isZealot[r.node] {
		c.move(out, r.t, r.node, engine.None, c.uniform(random.Mix(r.word, drawOfOpinion)))
	}
}

// follow carries out any other ring.
func (c *crowd) follow(out *Moves, r ring) {
	if c.Rule.Meets() {
		c.meet(out, r.t, r.node, c.sourceOf(r))
	} else {
		c.move(out, r.t, r.node, engine.None, c.afterAveraging(r.node))
	}
}

func (c *crowd) isNoise(word uint64) bool {
	return c.Noise > 0 && fractionOf(random.Mix(word, drawOfNoise)) < c.Noise
}

func (c *crowd) meet(out *Moves, t float64, v, source int32) {
	if source == v {
		return
	}
	own, theirs := c.afterMeeting(v, source, t), c.opinion[source]
	if c.Mutual {
		theirs = c.afterMeeting(source, v, t)
	}
	c.move(out, t, v, source, own)
	c.move(out, t, source, v, theirs)
}

// sourceOf returns the source that a member has drawn in the model's own graph, unless it hears an outsider in that one's place.
func (c *crowd) sourceOf(r ring) int32 {
	members := int32(c.Cast.Graph.Len())
	clock := c.network.Clock(int(r.node))
	if r.node >= members || clock.Degree == c.original.Clock(int(r.node)).Degree {
		return r.theirs
	}

	source := random.FromWord(random.Mix(r.word, drawOfOutsider))
	if source.Float() < c.original.TotalWeight(r.node)/c.network.TotalWeight(r.node) {
		return r.theirs
	}
	for {
		if drawn := c.network.Neighbour(clock, &source); drawn >= members {
			return drawn
		}
	}
}
