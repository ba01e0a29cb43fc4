package timeline

import (
	"math"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Ring is a tick of a node's clock, while the edges stand as the Presence has them.
type Ring struct {
	T      float64 // infinite once no ring is left
	Latest float64 // the last time at which the edges are still so
	Node   int32   // process.None where only the edges have changed
	Height float64 // the node heeds the ring only if its rate, for an activity of 1, lies above this
	Word   uint64  // from which come all its other draws
}

// Rates says how often the clocks must ring.
type Rates struct {
	Activity      []float64 // nil for 1
	Awake, Asleep float64   // the heights up to which such nodes need rings
	Density       float64   // of the rings, in a unit of time and height
}

// Clocks gives the rings under spells. Time in which all nodes sleep costs nothing, unless sleeping nodes need rings.
//
// The clocks of the nodes that are awake run on a time of their own, which passes as fast as their activities add up to. Heights are
// cut into layers as in package paired, so a scenario with higher rates has the rings of one with lower rates, and more.
type Clocks struct {
	*Presence
	Due Ring // the next

	rates      Rates
	awake, all draw.SumTree // the activities
	layers     []layer
	sleepers   layer   // rings all nodes in the run's own time; those that are awake ignore it
	changed    float64 // when the edges last did
	passed     float64 // the layers' time then
}

// layer is a Poisson process of rings between two heights.
type layer struct {
	floor, width float64
	rate         float64
	random       random.Source
	next         float64
}

func (l *layer) start(key uint64) {
	l.random, l.next = random.FromWord(key), 0
	l.wait()
}

func (l *layer) wait() {
	if l.rate == 0 {
		l.next = math.Inf(1)
		return
	}
	l.next += l.random.Wait() / l.rate
}

// ring draws the one that is due, among some nodes.
func (l *layer) ring(activities draw.SumTree) Ring {
	r := Ring{
		Node:   activities.Pick(float64(l.random.Float() * activities.Total())),
		Height: l.floor + float64(l.random.Float()*l.width),
		Word:   l.random.Uint64(),
	}
	l.wait()
	return r
}

// NewClocks takes a presence over, and moves it from then on.
func NewClocks(p *Presence, rates Rates) *Clocks {
	nodes := len(p.Network.Clocks)
	c := &Clocks{Presence: p, rates: rates, awake: draw.NewSumTree(nodes), all: draw.NewSumTree(nodes)}
	for v := range nodes {
		c.all.Leaves()[v] = 1
	}
	copy(c.all.Leaves(), rates.Activity)
	c.all.SumUp()
	p.Woke = c.setAwake

	for floor, width := 0.0, 1.0; floor < rates.Awake || floor == 0; width = float64(floor / 4) {
		c.layers = append(c.layers, layer{floor: floor, width: width, rate: float64(width * rates.Density)})
		floor += width
	}
	c.sleepers = layer{width: rates.Asleep, rate: float64(rates.Asleep * rates.Density * c.all.Total())}
	return c
}

func (c *Clocks) setAwake(v int32, isAwake bool) {
	if isAwake {
		c.awake.Set(v, c.all.Leaves()[v])
	} else {
		c.awake.Set(v, 0)
	}
}

// Start goes to a run's first ring from a time on. Its draws follow from the key.
func (c *Clocks) Start(seed int64, scenario string, run int, key uint64, from float64) {
	c.Presence.Start(seed, scenario, run)
	clear(c.awake)
	if from > 0 {
		c.MoveTo(from)
	}
	c.changed, c.passed = from, 0
	c.sleepers.start(random.Mix(key, 0))
	c.sleepers.next += from
	for i := range c.layers {
		c.layers[i].start(random.Mix(key, uint64(i+1)))
	}
	c.Advance()
}

// Advance goes to the next ring, or to the next change of the edges if that comes first.
func (c *Clocks) Advance() {
	first := &c.layers[0]
	for i := range c.layers {
		if c.layers[i].next < first.next {
			first = &c.layers[i]
		}
	}
	t, change := math.Inf(1), c.NextChange()
	if speed := c.awake.Total(); speed > 0 {
		t = c.changed + max(first.next-c.passed, 0)/speed
	}

	switch {
	case change <= min(t, c.sleepers.next):
		c.changeEdges(change)
		return
	case t <= c.sleepers.next:
		c.Due = first.ring(c.awake)
	default:
		t = c.sleepers.next
		c.Due = c.sleepers.ring(c.all)
		if c.Network.Clocks[c.Due.Node].Degree > 0 {
			c.Due.Node = process.None
		}
	}
	c.Due.T, c.Due.Latest = t, math.Nextafter(change, 0)
}

func (c *Clocks) changeEdges(t float64) {
	c.Due = Ring{T: t, Latest: t, Node: process.None}
	if math.IsInf(t, 1) {
		return
	}
	c.passed += float64(c.awake.Total() * (t - c.changed))
	c.changed = t
	c.MoveTo(t)
}
