package quiet

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// levelUrn is the urn of a RateTable with few different rates, as on a ring or a lattice. It keeps a list of the nodes at
// each rate, so an event costs the same on a graph of any size (Bortz, Kalos and Lebowitz, 1975).
type levelUrn struct {
	law     *law.Law
	cells   law.Cells
	bins    draw.Bins
	levels  []float64 // the different rates; the first is 0, and its nodes are in no bin
	levelOf []uint8   // for each cell of the table
	rates   []float64 // of each level's nodes together
	sum     float64
}

// newLevelUrn returns nil for a law that it cannot serve.
func newLevelUrn(l *law.Law) *levelUrn {
	const mostLevels = 16
	if l.Activity != nil || l.Model.PartialZealots || l.Table() == nil {
		return nil
	}
	u := &levelUrn{law: l, levels: []float64{0}}
	for _, rate := range l.Table().Rates {
		if !slices.Contains(u.levels, rate) {
			u.levels = append(u.levels, rate)
		}
		if len(u.levels) > mostLevels {
			return nil
		}
		u.levelOf = append(u.levelOf, uint8(slices.Index(u.levels, rate)))
	}
	u.rates = make([]float64, len(u.levels))
	return u
}

func (u *levelUrn) EventCost() float64 {
	const fixedCost, updateCost = 20, 10
	return fixedCost + float64(u.law.Affected()*updateCost)
}

func (u *levelUrn) reset(s *process.State) {
	u.cells.Reset(s, u.law)
	u.bins.Reset(len(u.levels), u.law.Nodes)
	clear(u.bins.Addresses)
	for v := range int32(u.law.Nodes) {
		u.sort(s, v)
	}
	u.weighLevels()
}

// sort moves a node to the bin of its level.
func (u *levelUrn) sort(s *process.State, v int32) {
	was, is := u.bins.Addresses[v].Bin, int32(u.levelOf[u.cells.Of[v]])
	if was == is || s.Held[v] != process.None {
		return
	}
	if was != 0 {
		u.bins.Leave(v)
	}
	if is != 0 {
		u.bins.Enter(v, is)
	} else {
		u.bins.Addresses[v].Bin = 0
	}
}

func (u *levelUrn) weighLevels() {
	sum := 0.0
	for level, rate := range u.levels {
		u.rates[level] = float64(rate * float64(len(u.bins.Members[level])))
		sum += u.rates[level]
	}
	u.sum = sum
}

func (u *levelUrn) Total() float64 { return u.sum }

func (u *levelUrn) draw(s *process.State) (node int32, to int8, source int32) {
	level := draw.PickByRate(u.rates, float64(s.Random.Float()*u.sum))
	members := u.bins.Members[level]
	node = members[s.Random.Below(len(members))]
	to = 1 - s.Opinion[node]
	if !u.law.HasSource(s, u.levels[level]) {
		return node, to, process.None
	}

	sources, _ := u.law.Network.SourcesOf(node)
	holders := int(u.cells.Ones(node))
	if to == 0 {
		holders = len(sources) - holders
	}
	position := -1
	for left := s.Random.Below(holders); left >= 0; left -= hot.OneIf(s.Opinion[sources[position]] == to) {
		position++
	}
	return node, to, sources[position]
}

func (u *levelUrn) moved(s *process.State, v int32, from int8) {
	u.cells.Move(v, from, 1-from)
	u.sort(s, v)
	for _, listener := range u.cells.ListenersOf(v) {
		u.sort(s, listener)
	}
	u.weighLevels()
}
