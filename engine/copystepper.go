package engine

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// copyStepper simulates the voter and the q-voter in blocks, with noise, partly stubborn zealots and unequal clocks.
//
// Noise is one more source: past the last node stands a pseudo-node for each opinion, which a ring of noise copies.
type copyStepper struct {
	pacedClocks
	law *law

	panel     int
	guarded   bool  // some zealots are partly stubborn
	noise     cut   // the chance that a ring is noise
	noiseEach []cut // that chance for each node, if it is not the same for all

	second    block           // for its sources: each ring's second member of the panel
	protected [blockSize]byte // the opinion that a ring cannot take from its node, or None
}

func (c *copyStepper) prepare(s *state) bool {
	l := c.law
	if c.panel == 0 {
		c.panel = l.rule.(copyRule).panel(l.model)
		c.guarded = l.model.hasPartialZealots()
		c.shareOutNoise()
	}
	s.opinion = slices.Grow(s.opinion, l.model.Opinions)
	for opinion := range l.model.Opinions {
		s.opinion[:cap(s.opinion)][l.nodes+opinion] = int8(opinion)
	}
	return c.wind(s, l, c.rateOf)
}

// rateOf returns how often a node has noise or draws a panel, at an activity of 1.
func (c *copyStepper) rateOf(v int32) float64 {
	switch l := c.law; {
	case l.network.clock(int(v)).degree == 0:
		return l.model.Noise
	case l.pace == nil:
		return 1
	default:
		return l.model.Noise + l.pull(v)
	}
}

func (c *copyStepper) shareOutNoise() {
	noise := c.law.model.Noise
	c.noise = cutOf(noise)
	for v := range int32(c.law.nodes) {
		rate := c.rateOf(v)
		if noise == 0 || rate == 1 {
			continue
		}
		if c.noiseEach == nil {
			c.noiseEach = slices.Repeat([]cut{c.noise}, c.law.nodes)
		}
		c.noiseEach[v] = cutOf(noise / rate)
	}
}

func (c *copyStepper) step(s *state, out *Events, end float64) {
	b, l := &c.block, c.law
	rings, span := c.draw(s, l.network, end)
	if l.network.widest > 0 { // else every ring is noise
		l.network.findSources(b, &s.random)
	}
	if l.model.Noise > 0 {
		c.addNoise(&s.random)
	}

	opinion := s.opinion[:l.nodes+l.model.Opinions]
	var changes int
	if c.panel == 1 && !c.guarded {
		changes = b.copyOpinions(rings, opinion)
	} else {
		c.drawSeconds(&s.random)
		c.drawGuards(s)
		changes = c.followPanels(rings, opinion, &s.random)
	}
	for i, source := range b.source[:changes] {
		b.source[i] = source | None*int32(oneIf(int(source) >= l.nodes)) // None has every bit set
	}
	c.finish(s, out, changes, span, end)
}

// addNoise gives some rings a pseudo-node as their source. The high half of a product picks its opinion, and the low half
// is uniform again.
func (c *copyStepper) addNoise(source *random.Source) {
	b, state := &c.block, *source
	opinions, first := uint64(c.law.model.Opinions), int32(c.law.nodes)
	noise, each := c.noise, c.noiseEach
	for i, from := range &b.source {
		var word uint64
		state, word = state.Next()
		opinion, rest := bits.Mul64(word, opinions)
		if each != nil {
			noise = each[b.node[i]]
		}
		b.source[i] = either(noise.admits(rest), first+int32(opinion), from)
	}
	*source = state
}

// either chooses without a branch, where the outcome is random and would be mispredicted.
func either[T int32 | byte](condition bool, yes, no T) T {
	return no ^ (no^yes)&-T(oneIf(condition))
}

// drawSeconds gives a ring of noise, or a panel of one, its first source again.
func (c *copyStepper) drawSeconds(source *random.Source) {
	first, second, n := &c.block, &c.second, c.law.network
	if c.panel == 1 || n.widest == 0 {
		second.source = first.source
		return
	}
	second.node = first.node
	state := *source
	for i, node := range &first.node {
		var word uint64
		state, word = state.Next()
		place := n.clock(int(node))
		slot, _ := bits.Mul64(word, uint64(uint32(place.degree)))
		second.source[i] = either(place.degree > 0, place.offset+int32(slot), 0)
	}
	*source = state
	n.findSources(second, source)
	for i, from := range &first.source {
		second.source[i] = either(int(from) >= c.law.nodes, from, second.source[i])
	}
}

func (c *copyStepper) drawGuards(s *state) {
	const none = 0xff
	for i, node := range &c.block.node {
		c.protected[i] = none
		if c.guarded {
			c.protected[i] = either(s.random.Float() < s.stubbornness[node], byte(s.held[node]), none)
		}
	}
}

// followPanels applies the first rings, and returns how many changed an opinion. Past the second, a panel's members are
// drawn only while they agree on a change.
func (c *copyStepper) followPanels(rings int, opinion []int8, source *random.Source) (changes int) {
	b, large := &c.block, c.panel > 2
	for i, node := range b.node[:rings] {
		from := b.source[i]
		was, is := byte(opinion[node]), byte(opinion[from])
		is = either(byte(opinion[c.second.source[i]]) == is, is, was)
		is = either(c.protected[i] == was, was, is)
		if large && is != was && int(from) < c.law.nodes && !c.restAgrees(node, int8(is), opinion, source) {
			is = was
		}
		opinion[node] = int8(is)
		b.keep(changes, i, from, was, is)
		changes += oneIf(was != is)
	}
	return changes
}

func (c *copyStepper) restAgrees(node int32, with int8, opinion []int8, source *random.Source) bool {
	n := c.law.network
	for range c.panel - 2 {
		if opinion[n.neighbour(n.clock(int(node)), source)] != with {
			return false
		}
	}
	return true
}
