package law

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// RateTable holds every rate that a node can have, where there are two opinions and all edges weigh the same. A node's
// row has the cell 2 k + own for k sources that hold opinion 1. Nodes with as many sources share a row, unless the rate
// depends on their attributes.
type RateTable struct {
	Rows     []int32    // where each node's row begins
	Rates    []float64  // without guard and activity
	Ceilings []float64  // the highest rate in the cell's row
	Cuts     []draw.Cut // the rate as a share of the ceiling
}

// tabulate returns nil where there is no table, where it would be too large, and where a value in it is no rate. The last
// is no error, as no run may ever come to that cell.
func (l *Law) tabulate() *RateTable {
	t, _ := l.TryTable()
	return t
}

// TryTable returns nil where the law has no table, or where that would be too large. If a value in it is no rate, the error says which.
func (l *Law) TryTable() (_ *RateTable, doubt error) {
	const mostCells = 1 << 22
	n := l.Network
	switch {
	case l.Model.Opinions != 2 || l.Model.Graph.IsComplete() || n.Aliases != nil || l.Pace != nil || l.Model.RatesMove():
		return nil, nil
	case l.Attributes != nil && 2*(n.Arcs+l.Nodes) > mostCells:
		return nil, nil
	}

	t := &RateTable{Rows: make([]int32, l.Nodes)}
	byDegree := slices.Repeat([]int32{process.None}, n.Widest+1)
	for v, c := range n.Clocks {
		if byDegree[c.Degree] == process.None || l.Attributes != nil {
			if len(t.Rates)+2*int(c.Degree+1) > mostCells {
				return nil, nil
			}
			byDegree[c.Degree] = int32(len(t.Rates))
			t.addRow(l, c)
		}
		if l.Fault != nil {
			doubt, l.Fault = l.Fault, nil
			return nil, doubt
		}
		t.Rows[v] = byDegree[c.Degree]
	}
	return t, nil
}

func (t *RateTable) addRow(l *Law, c network.Clock) {
	first := len(t.Rates)
	for ones := range c.Degree + 1 {
		for own := range int8(2) {
			t.Rates = append(t.Rates, l.rateAt(c, own, ones))
		}
	}
	ceiling := slices.Max(t.Rates[first:])
	for _, rate := range t.Rates[first:] {
		t.Ceilings = append(t.Ceilings, ceiling)
		t.Cuts = append(t.Cuts, 0)
		if rate > 0 {
			t.Cuts[len(t.Cuts)-1] = draw.CutOf(rate / ceiling)
		}
	}
}

// Cells is a tracker that follows each node's cell in a RateTable.
type Cells struct {
	Table              *RateTable
	Of                 []int32
	offsets, listeners []int32
}

// Reset finds every node's cell afresh.
func (c *Cells) Reset(s *process.State, l *Law) {
	c.Table = l.Table()
	c.offsets, c.listeners, _ = l.Audiences().Adjacency()
	c.Of = hot.Resized(c.Of, l.Nodes)
	for v, own := range s.Opinion {
		sources, _ := l.Network.SourcesOf(int32(v))
		ones := int32(0)
		for _, u := range sources {
			ones += int32(s.Opinion[u])
		}
		c.Of[v] = c.Table.Rows[v] + 2*ones + int32(own)
	}
}

// Rate returns the sum of a node's rates, without its guard and activity.
func (c *Cells) Rate(_ *process.State, v int32) float64 { return c.Table.Rates[c.Of[v]] }

// Ones returns how many of a node's sources hold opinion 1.
func (c *Cells) Ones(v int32) int32 { return (c.Of[v] - c.Table.Rows[v]) / 2 }

// ListenersOf returns the nodes that hear a node.
func (c *Cells) ListenersOf(v int32) []int32 { return c.listeners[c.offsets[v]:c.offsets[v+1]] }

// Move follows a change of a node's opinion.
func (c *Cells) Move(v int32, from, to int8) {
	of, change := c.Of, int32(to-from)
	of[v] += change
	for _, u := range c.ListenersOf(v) {
		of[u] += 2 * change
	}
}

// RatesByCount returns how fast a node leaves each of two opinions, by the number of its sources that hold 1. All edges must weigh the same.
func (l *Law) RatesByCount(v int32) (rates [2][]float64, _ error) {
	c := l.Network.Clock(int(v))
	for own := range int8(2) {
		for ones := range c.Degree + 1 {
			rates[own] = append(rates[own], l.rateAt(c, own, ones))
		}
	}
	return rates, l.Fault
}

func (l *Law) rateAt(c network.Clock, own int8, ones int32) float64 {
	at := l.place(c.Node, own)
	at.Heard[0], at.Heard[1] = float64(c.Degree-ones), float64(ones)
	at.scale(float64(c.Degree), l.Network.UnitWeight())
	return l.Weigh(at)
}
