package paired

import (
	"math"
	"math/bits"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// ring is a tick of a node's clock.
type ring struct {
	t      float64
	node   int32
	height float64 // the node heeds the ring only if its rate lies above this
	word   uint64  // from which come all its other draws
}

// clocks gives each node the points of a Poisson process in time and height. Those below any height then come at that rate, and a
// scenario with higher rates has the rings of one with lower rates, and more.
//
// Heights are cut into layers, of which the first ends at 1 and each other a quarter above its floor. Only those below a
// node's ceiling are drawn. Each layer has one band for the nodes that reach it in the model's own graph, and one for those that
// reach it only once outsiders have come.
type clocks struct{ bands []band }

// ceilings says up to what height each node must ring.
type ceilings struct {
	original []float64 // of the members, in the model's own graph
	present  []float64 // of all nodes
	density  float64   // of the points, in a unit of time and height
}

// wind sets the clocks to their first ring from a time on.
func (c *clocks) wind(key uint64, now float64, heights ceilings) {
	c.bands = c.bands[:0]
	floor, width := 0.0, 1.0
	for layer := uint64(0); ; layer++ {
		var early, late []int32
		for v, ceiling := range heights.present {
			switch {
			case v < len(heights.original) && (layer == 0 || heights.original[v] > floor):
				early = append(early, int32(v))
			case layer == 0 || ceiling > floor:
				late = append(late, int32(v))
			}
		}
		if early == nil && late == nil {
			return
		}

		for i, nodes := range [][]int32{early, late} {
			if nodes != nil {
				b := band{nodes: nodes, floor: floor, width: width, key: random.Mix(key, 2*layer+uint64(i))}
				b.seek(now, heights.density)
				c.bands = append(c.bands, b)
			}
		}
		floor += width
		width = float64(floor / 4)
	}
}

// earliest returns the band that rings next.
func (c *clocks) earliest() *band {
	first := &c.bands[0]
	for i := 1; i < len(c.bands); i++ {
		if c.bands[i].next.t < first.next.t {
			first = &c.bands[i]
		}
	}
	return first
}

// band is the rings of some nodes within one layer. Its time is cut into slots with random numbers of their own, so a run that has
// passed over some time in which nothing could change still finds the rings of the others.
type band struct {
	nodes        []int32
	floor, width float64
	key          uint64

	meanWait, slot float64
	start, elapsed float64 // of the present slot, and within it
	source         random.Source
	next           ring
}

func (b *band) seek(now, density float64) {
	const slotBits = 7 // a slot has 64 to 128 rings on average
	rate := float64(float64(len(b.nodes)) * b.width * density)
	_, exponent := math.Frexp(rate)
	b.meanWait = 1 / rate
	b.slot = math.Ldexp(1, slotBits-exponent)

	b.open(float64(math.Floor(now/b.slot) * b.slot))
	b.advance()
	for b.next.t < now {
		b.advance()
	}
}

func (b *band) open(start float64) {
	b.start, b.elapsed = start, 0
	b.source = random.FromWord(random.Mix(b.key, math.Float64bits(start)))
}

// advance draws the next ring. Waits have no memory, so the one that crosses the slot's end can be dropped.
func (b *band) advance() {
	for {
		b.elapsed += float64(b.source.Wait() * b.meanWait)
		if b.elapsed < b.slot {
			break
		}
		b.open(max(b.start+b.slot, math.Nextafter(b.start, math.Inf(1))))
	}

	which, _ := bits.Mul64(b.source.Uint64(), uint64(len(b.nodes)))
	b.next = ring{
		t:      b.start + b.elapsed,
		node:   b.nodes[which],
		height: b.floor + float64(b.source.Float()*b.width),
		word:   b.source.Uint64(),
	}
}
