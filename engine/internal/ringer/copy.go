package ringer

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// copyStepper simulates the voter and the q-voter in blocks, with noise, partly stubborn zealots and unequal clocks.
//
// Noise is one more source: past the last node stands a pseudo-node for each opinion, which a ring of noise copies.
type copyStepper struct {
	pacedClocks
	law *law.Law

	panel     int
	guarded   bool       // some zealots are partly stubborn
	noise     draw.Cut   // the chance that a ring is noise
	noiseEach []draw.Cut // that chance for each node, if it is not the same for all

	second    Block                   // for its sources: each ring's second member of the panel
	protected [process.BlockSize]byte // the opinion that a ring cannot take from its node, or None
}

func (c *copyStepper) Prepare(s *process.State) bool {
	l := c.law
	if c.panel == 0 {
		c.panel = l.Rule.(law.CopyRule).Panel(l.Model)
		c.guarded = l.Model.PartialZealots
		c.shareOutNoise()
	}
	s.Opinion = slices.Grow(s.Opinion, l.Model.Opinions)
	for opinion := range l.Model.Opinions {
		s.Opinion[:cap(s.Opinion)][l.Nodes+opinion] = int8(opinion)
	}
	return c.wind(s, l, c.rateOf)
}

// rateOf returns how often a node has noise or draws a panel, at an activity of 1.
func (c *copyStepper) rateOf(v int32) float64 {
	switch l := c.law; {
	case l.Network.Clock(int(v)).Degree == 0:
		return l.Model.Noise
	case l.Pace == nil:
		return 1
	default:
		return l.Model.Noise + l.Pull(v)
	}
}

func (c *copyStepper) shareOutNoise() {
	noise := c.law.Model.Noise
	c.noise = draw.CutOf(noise)
	for v := range int32(c.law.Nodes) {
		rate := c.rateOf(v)
		if noise == 0 || rate == 1 {
			continue
		}
		if c.noiseEach == nil {
			c.noiseEach = slices.Repeat([]draw.Cut{c.noise}, c.law.Nodes)
		}
		c.noiseEach[v] = draw.CutOf(noise / rate)
	}
}

func (c *copyStepper) Step(s *process.State, out *process.Events, end float64) {
	b, l := &c.block, c.law
	rings, span := c.draw(s, l.Network, end)
	if l.Network.Widest > 0 { // else every ring is noise
		findSources(l.Network, b, &s.Random)
	}
	if l.Model.Noise > 0 {
		c.addNoise(&s.Random)
	}

	opinion := s.Opinion[:l.Nodes+l.Model.Opinions]
	var changes int
	if c.panel == 1 && !c.guarded {
		changes = b.copyOpinions(rings, opinion)
	} else {
		c.drawSeconds(&s.Random)
		c.drawGuards(s)
		changes = c.followPanels(rings, opinion, &s.Random)
	}
	for i, source := range b.source[:changes] {
		b.source[i] = source | process.None*int32(hot.OneIf(int(source) >= l.Nodes)) // None has every bit set
	}
	c.finish(s, out, changes, span, end)
}

// addNoise gives some rings a pseudo-node as their source. The high half of a product picks its opinion, and the low half
// is uniform again.
func (c *copyStepper) addNoise(source *random.Source) {
	b, state := &c.block, *source
	opinions, first := uint64(c.law.Model.Opinions), int32(c.law.Nodes)
	noise, each := c.noise, c.noiseEach
	for i, from := range &b.source {
		var word uint64
		state, word = state.Next()
		opinion, rest := bits.Mul64(word, opinions)
		if each != nil {
			noise = each[b.Node[i]]
		}
		b.source[i] = hot.Either(noise.Admits(rest), first+int32(opinion), from)
	}
	*source = state
}

// drawSeconds gives a ring of noise, or a panel of one, its first source again.
func (c *copyStepper) drawSeconds(source *random.Source) {
	first, second, n := &c.block, &c.second, c.law.Network
	if c.panel == 1 || n.Widest == 0 {
		second.source = first.source
		return
	}
	second.Node = first.Node
	state := *source
	for i, node := range &first.Node {
		var word uint64
		state, word = state.Next()
		place := n.Clock(int(node))
		slot, _ := bits.Mul64(word, uint64(uint32(place.Degree)))
		second.source[i] = hot.Either(place.Degree > 0, place.Offset+int32(slot), 0)
	}
	*source = state
	findSources(n, second, source)
	for i, from := range &first.source {
		second.source[i] = hot.Either(int(from) >= c.law.Nodes, from, second.source[i])
	}
}

func (c *copyStepper) drawGuards(s *process.State) {
	const none = 0xff
	for i, node := range &c.block.Node {
		c.protected[i] = none
		if c.guarded {
			c.protected[i] = hot.Either(s.Random.Float() < s.Stubbornness[node], byte(s.Held[node]), none)
		}
	}
}

// followPanels applies the first rings, and returns how many changed an opinion. Past the second, a panel's members are
// drawn only while they agree on a change.
func (c *copyStepper) followPanels(rings int, opinion []int8, source *random.Source) (changes int) {
	b, large := &c.block, c.panel > 2
	for i, node := range b.Node[:rings] {
		from := b.source[i]
		was, is := byte(opinion[node]), byte(opinion[from])
		is = hot.Either(byte(opinion[c.second.source[i]]) == is, is, was)
		is = hot.Either(c.protected[i] == was, was, is)
		if large && is != was && int(from) < c.law.Nodes && !c.restAgrees(node, int8(is), opinion, source) {
			is = was
		}
		opinion[node] = int8(is)
		b.Keep(changes, i, from, was, is)
		changes += hot.OneIf(was != is)
	}
	return changes
}

func (c *copyStepper) restAgrees(node int32, with int8, opinion []int8, source *random.Source) bool {
	n := c.law.Network
	for range c.panel - 2 {
		if opinion[n.Neighbour(n.Clock(int(node)), source)] != with {
			return false
		}
	}
	return true
}
