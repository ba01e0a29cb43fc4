package timeline

import (
	"container/heap"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/contact"
	"github.com/zealot-sim/zealot/engine/internal/network"
)

// Presence is the edges that spells put there at one moment. A node that has a source is awake, and any other asleep.
type Presence struct {
	Network *network.Network // each node's sources ascend, and weigh 1
	// Woke, if set, is told of each node that wakes or falls asleep.
	Woke func(v int32, isAwake bool)

	cursor *contact.Cursor
	spells []int32 // how many keep each of the network's sources there
	open   openSpells
}

// NewPresence prepares for the runs of a valid play.
func NewPresence(p *contact.Play, paired bool) *Presence {
	n := network.Unweighted(p.List.Graph()) // which has room for all that a node ever hears
	n.Sources = make([]int32, n.Arcs)
	return &Presence{Network: n, cursor: contact.NewCursor(p, paired), spells: make([]int32, n.Arcs)}
}

// Start goes to just before the first spell of a run.
func (p *Presence) Start(seed int64, scenario string, run int) {
	p.cursor.Start(seed, scenario, run)
	p.open = p.open[:0]
	for v := range p.Network.Clocks {
		p.Network.Clocks[v].Degree = 0
	}
}

// NextChange returns when a spell starts or ends next. It is infinite once all are over.
func (p *Presence) NextChange() float64 {
	if len(p.open) == 0 {
		return p.cursor.Time(0)
	}
	return min(p.cursor.Time(0), p.open[0].end)
}

// MoveTo carries out the changes up to and at a time.
func (p *Presence) MoveTo(t float64) {
	for after := math.Nextafter(t, math.Inf(1)); p.cursor.Time(0) <= t; {
		sources, targets := p.cursor.Before(after)
		for i, source := range sources {
			if end := p.cursor.End(i); end > t {
				p.begin(spell{end: end, source: source, target: targets[i]})
			}
		}
		p.cursor.Skip(len(sources))
	}

	for len(p.open) > 0 && p.open[0].end <= t {
		p.count(p.open[0], -1)
		p.open[0] = p.open[len(p.open)-1]
		p.open = p.open[:len(p.open)-1]
		if len(p.open) > 0 {
			heap.Fix(&p.open, 0)
		}
	}
}

func (p *Presence) begin(s spell) {
	p.count(s, +1)
	p.open = append(p.open, s)
	heap.Fix(&p.open, len(p.open)-1)
}

func (p *Presence) count(s spell, change int32) {
	p.countSource(s.target, s.source, change)
	if !p.Network.Graph.Directed() {
		p.countSource(s.source, s.target, change)
	}
}

func (p *Presence) countSource(v, source, change int32) {
	clock := &p.Network.Clocks[v]
	sources, spells := p.Network.Sources[clock.Offset:][:clock.Degree], p.spells[clock.Offset:][:clock.Degree]
	wasAwake := clock.Degree > 0

	// The slices have room, so they change where they are.
	switch i, isThere := slices.BinarySearch(sources, source); {
	case !isThere:
		sources, _ = slices.Insert(sources, i, source), slices.Insert(spells, i, 1)
	case spells[i]+change == 0:
		sources, _ = slices.Delete(sources, i, i+1), slices.Delete(spells, i, i+1)
	default:
		spells[i] += change
	}

	clock.Degree = int32(len(sources))
	if isAwake := clock.Degree > 0; isAwake != wasAwake && p.Woke != nil {
		p.Woke(v, isAwake)
	}
}

type spell struct {
	end            float64
	source, target int32
}

// openSpells is a heap with the earliest end first. It grows and shrinks by Fix alone, as Push and Pop would allocate.
type openSpells []spell

func (o *openSpells) Len() int           { return len(*o) }
func (o *openSpells) Less(i, j int) bool { return (*o)[i].end < (*o)[j].end }
func (o *openSpells) Swap(i, j int)      { (*o)[i], (*o)[j] = (*o)[j], (*o)[i] }
func (o *openSpells) Push(any)           { panic("use Fix") }
func (o *openSpells) Pop() any           { panic("use Fix") }
