package engine

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// network is a graph made ready for drawing a neighbour in constant time.
type network struct {
	graph            *graph.Graph
	offsets, sources []int32
	aliases          []alias // nil without weights
	widest           int     // the most sources that a node has
}

// alias is a cell of Walker's alias table: a uniform word below cut gives own, any other gives other.
type alias struct {
	cut        uint64
	own, other int32
}

func newNetwork(g *graph.Graph) *network {
	offsets, sources, weights := g.Adjacency()
	n := &network{graph: g, offsets: offsets, sources: sources}
	for v := range g.Len() {
		n.widest = max(n.widest, int(n.clock(v).degree))
	}
	// Equal weights are no weights, so a file that spells them out gives the events of one that does not.
	if slices.ContainsFunc(weights, func(w float64) bool { return w != weights[0] }) {
		n.buildAliases(weights)
	}
	return n
}

// buildAliases follows Vose (1991).
func (n *network) buildAliases(weights []float64) {
	n.aliases = make([]alias, len(weights))
	var mass []float64
	var light, heavy []int
	for v := range n.graph.Len() {
		start, end := n.offsets[v], n.offsets[v+1]
		cells, total := n.aliases[start:end], 0.0
		for _, w := range weights[start:end] {
			total += w
		}
		mass, light, heavy = mass[:0], light[:0], heavy[:0]
		for i, w := range weights[start:end] {
			u := n.sources[int(start)+i]
			cells[i] = alias{own: u, other: u}
			mass = append(mass, float64(w/total*float64(len(cells))))
			if mass[i] < 1 {
				light = append(light, i)
			} else {
				heavy = append(heavy, i)
			}
		}
		for len(light) > 0 && len(heavy) > 0 {
			l, h := light[len(light)-1], heavy[len(heavy)-1]
			light = light[:len(light)-1]
			cells[l].cut, cells[l].other = uint64(max(mass[l], 0)*0x1p63)<<1, cells[h].own
			mass[h] -= 1 - mass[l]
			if mass[h] < 1 {
				light, heavy = append(light, h), heavy[:len(heavy)-1]
			}
		}
	}
}

func (n *network) clock(v int) clock {
	if n.offsets == nil {
		return clock{int32(v), 0, int32(n.graph.Len() - 1)}
	}
	return clock{int32(v), n.offsets[v], n.offsets[v+1] - n.offsets[v]}
}

// drawRings fills b with rings. One random word makes a ring: the high half of a product picks the node, its low half
// is uniform again and picks the neighbour, and what is left of that gives the wait. Where that would leave the wait
// fewer than 40 bits, it gets a word of its own.
func (n *network) drawRings(b *block, clocks []clock, source *random.Source) {
	ownWord := len(clocks)*n.widest > 1<<24
	if accelerated {
		drawAMD64(b, clocks, n.sources, source, ownWord)
		return
	}
	state, product := *source, 1.0
	for i := range blockSize {
		var word uint64
		state, word = state.Next()
		which, rest := bits.Mul64(word, uint64(len(clocks)))
		c := &clocks[which]
		slot, rest := bits.Mul64(rest, uint64(uint32(c.degree)))
		product *= random.Unit(rest)
		b.node[i], b.source[i], b.product[i] = c.node, c.offset+int32(slot), product
	}
	if ownWord {
		product = 1
		for i := range blockSize {
			var word uint64
			state, word = state.Next()
			product *= random.Unit(word)
			b.product[i] = product
		}
	}
	*source = state
}

// findSources turns the slots that drawRings left in b.source into nodes.
func (n *network) findSources(b *block, source *random.Source) {
	switch sources := n.sources; {
	case n.offsets == nil:
		for i, slot := range &b.source {
			b.source[i] = skipSelf(slot, b.node[i])
		}
	case n.aliases == nil:
		for i, slot := range &b.source {
			b.source[i] = sources[slot]
		}
	default:
		for i, slot := range &b.source {
			b.source[i] = n.aliases[slot].resolve(source.Uint64())
		}
	}
}

// skipSelf maps 0..n-2 to the nodes other than node.
func skipSelf(slot, node int32) int32 { return slot + 1 + (slot-node)>>31 }

func (a alias) resolve(word uint64) int32 {
	u := a.other
	if word < a.cut {
		u = a.own
	}
	return u
}

// neighbour draws one of the sources of a node that has some.
func (n *network) neighbour(c clock, source *random.Source) int32 {
	slot := c.offset + int32(source.Below(int(c.degree)))
	switch {
	case n.offsets == nil:
		return skipSelf(slot, c.node)
	case n.aliases == nil:
		return n.sources[slot]
	}
	return n.aliases[slot].resolve(source.Uint64())
}
