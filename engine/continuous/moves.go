package continuous

import (
	"fmt"
	"math"

	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// Moves holds changes of opinion as columns of equal length.
type Moves struct {
	T        []float64
	Node     []int32
	Source   []int32   // whom the node has met; engine.None for any other cause
	Previous []float64 // NaN for a node that has just been added
	Opinion  []float64
}

// Reset empties m and keeps its memory.
func (m *Moves) Reset() { m.resize(0) }

// Slice returns the rows in [from, to) without copying them.
func (m *Moves) Slice(from, to int) Moves {
	return Moves{T: m.T[from:to], Node: m.Node[from:to], Source: m.Source[from:to], Previous: m.Previous[from:to], Opinion: m.Opinion[from:to]}
}

func (m *Moves) resize(rows int) {
	m.T = hot.Resized(m.T, rows)
	m.Node = hot.Resized(m.Node, rows)
	m.Source = hot.Resized(m.Source, rows)
	m.Previous = hot.Resized(m.Previous, rows)
	m.Opinion = hot.Resized(m.Opinion, rows)
}

func (m *Moves) add(t float64, node, source int32, previous, opinion float64) {
	m.T = append(m.T, t)
	m.Node = append(m.Node, node)
	m.Source = append(m.Source, source)
	m.Previous = append(m.Previous, previous)
	m.Opinion = append(m.Opinion, opinion)
}

// move is one row of Moves.
type move struct {
	t                 float64
	node, source      int32
	previous, opinion float64
}

func (m *Moves) at(i int) move {
	return move{t: m.T[i], node: m.Node[i], source: m.Source[i], previous: m.Previous[i], opinion: m.Opinion[i]}
}

func (m move) equals(other move) bool {
	if math.IsNaN(m.previous) && math.IsNaN(other.previous) {
		m.previous, other.previous = 0, 0
	}
	return m == other
}

func (m move) String() string {
	return fmt.Sprintf("node %d going from %v to %v at time %v", m.node, m.previous, m.opinion, m.t)
}
