package engine

import "slices"

// levelUrn is the urn of a rateTable with few different rates, as on a ring or a lattice. It keeps a list of the nodes at
// each rate, so an event costs the same on a graph of any size (Bortz, Kalos and Lebowitz, 1975).
type levelUrn struct {
	law     *law
	cells   cells
	bins    bins
	levels  []float64 // the different rates; the first is 0, and its nodes are in no bin
	levelOf []uint8   // for each cell of the table
	rates   []float64 // of each level's nodes together
	sum     float64
}

// newLevelUrn returns nil for a law that it cannot serve.
func newLevelUrn(l *law) *levelUrn {
	const mostLevels = 16
	if l.activity != nil || l.model.hasPartialZealots() || l.table() == nil {
		return nil
	}
	u := &levelUrn{law: l, levels: []float64{0}}
	for _, rate := range l.table().rates {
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

func (u *levelUrn) eventCost() float64 {
	const fixedCost, updateCost = 20, 10
	return fixedCost + float64(u.law.affected()*updateCost)
}

func (u *levelUrn) reset(s *state) {
	u.cells.reset(s, u.law)
	u.bins.reset(len(u.levels), u.law.nodes)
	clear(u.bins.addresses)
	for v := range int32(u.law.nodes) {
		u.sort(s, v)
	}
	u.weighLevels()
}

// sort moves a node to the bin of its level.
func (u *levelUrn) sort(s *state, v int32) {
	was, is := u.bins.addresses[v].bin, int32(u.levelOf[u.cells.of[v]])
	if was == is || s.held[v] != None {
		return
	}
	if was != 0 {
		u.bins.leave(v)
	}
	if is != 0 {
		u.bins.enter(v, is)
	} else {
		u.bins.addresses[v].bin = 0
	}
}

func (u *levelUrn) weighLevels() {
	sum := 0.0
	for level, rate := range u.levels {
		u.rates[level] = float64(rate * float64(len(u.bins.members[level])))
		sum += u.rates[level]
	}
	u.sum = sum
}

func (u *levelUrn) total() float64 { return u.sum }

func (u *levelUrn) draw(s *state) (node int32, to int8, source int32) {
	level := pickByRate(u.rates, float64(s.random.Float()*u.sum))
	members := u.bins.members[level]
	node = members[s.random.Below(len(members))]
	to = 1 - s.opinion[node]
	if !u.law.hasSource(s, u.levels[level]) {
		return node, to, None
	}

	sources, _ := u.law.network.sourcesOf(node)
	holders := int(u.cells.ones(node))
	if to == 0 {
		holders = len(sources) - holders
	}
	position := -1
	for left := s.random.Below(holders); left >= 0; left -= oneIf(s.opinion[sources[position]] == to) {
		position++
	}
	return node, to, sources[position]
}

func (u *levelUrn) moved(s *state, v int32, from int8) {
	u.cells.move(v, from, 1-from)
	u.sort(s, v)
	for _, listener := range u.cells.listenersOf(v) {
		u.sort(s, listener)
	}
	u.weighLevels()
}
