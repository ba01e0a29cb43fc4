package engine

import "slices"

// rateTable holds every rate that a node can have, where there are two opinions and all edges weigh the same. A node's
// row has the cell 2 k + own for k sources that hold opinion 1. Nodes with as many sources share a row, unless the rate
// depends on their attributes.
type rateTable struct {
	rows     []int32   // where each node's row begins
	rates    []float64 // without guard and activity
	ceilings []float64 // the highest rate in the cell's row
	cuts     []cut     // the rate as a share of the ceiling
}

// tabulate returns nil where there is no table, where it would be too large, and where a value in it is no rate. The last
// is no error, as no run may ever come to that cell.
func (l *law) tabulate() *rateTable {
	t, _ := l.tryTable()
	return t
}

func (l *law) tryTable() (_ *rateTable, doubt error) {
	const mostCells = 1 << 22
	n := l.network
	switch {
	case l.model.Opinions != 2 || l.model.Graph.IsComplete() || n.aliases != nil || l.pace != nil:
		return nil, nil
	case l.attributes != nil && 2*(n.arcs+l.nodes) > mostCells:
		return nil, nil
	}

	t := &rateTable{rows: make([]int32, l.nodes)}
	byDegree := slices.Repeat([]int32{None}, n.widest+1)
	for v, c := range n.clocks {
		if byDegree[c.degree] == None || l.attributes != nil {
			if len(t.rates)+2*int(c.degree+1) > mostCells {
				return nil, nil
			}
			byDegree[c.degree] = int32(len(t.rates))
			t.addRow(l, c)
		}
		if l.fault != nil {
			doubt, l.fault = l.fault, nil
			return nil, doubt
		}
		t.rows[v] = byDegree[c.degree]
	}
	return t, nil
}

func (t *rateTable) addRow(l *law, c clock) {
	first := len(t.rates)
	for ones := range c.degree + 1 {
		for own := range int8(2) {
			at := l.place(c.node, own)
			at.heard[0], at.heard[1] = float64(c.degree-ones), float64(ones)
			at.scale(float64(c.degree), l.network.unitWeight())
			t.rates = append(t.rates, l.weigh(at))
		}
	}
	ceiling := slices.Max(t.rates[first:])
	for _, rate := range t.rates[first:] {
		t.ceilings = append(t.ceilings, ceiling)
		t.cuts = append(t.cuts, 0)
		if rate > 0 {
			t.cuts[len(t.cuts)-1] = cutOf(rate / ceiling)
		}
	}
}

// cells is a tracker that follows each node's cell in a rateTable.
type cells struct {
	table              *rateTable
	of                 []int32
	offsets, listeners []int32
}

func (c *cells) reset(s *state, l *law) {
	c.table = l.table()
	c.offsets, c.listeners, _ = l.audiences().Adjacency()
	c.of = resized(c.of, l.nodes)
	for v, own := range s.opinion {
		sources, _ := l.network.sourcesOf(int32(v))
		ones := int32(0)
		for _, u := range sources {
			ones += int32(s.opinion[u])
		}
		c.of[v] = c.table.rows[v] + 2*ones + int32(own)
	}
}

func (c *cells) rate(_ *state, v int32) float64 { return c.table.rates[c.of[v]] }

// ones returns how many of a node's sources hold opinion 1.
func (c *cells) ones(v int32) int32 { return (c.of[v] - c.table.rows[v]) / 2 }

func (c *cells) listenersOf(v int32) []int32 { return c.listeners[c.offsets[v]:c.offsets[v+1]] }

func (c *cells) move(v int32, from, to int8) {
	of, change := c.of, int32(to-from)
	of[v] += change
	for _, u := range c.listenersOf(v) {
		of[u] += 2 * change
	}
}
