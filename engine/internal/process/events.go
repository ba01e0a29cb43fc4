package process

import "github.com/zealot-sim/zealot/engine/internal/hot"

// Events is engine.Events, with the methods that fill it.
type Events struct {
	T                                   []float64
	Node, Source, Previous, Opinion, N1 []int32
}

// Resize gives each column n rows.
func (e *Events) Resize(n int) { e.Grow(n, 0) }

// Grow gives each column n rows, and room for more.
func (e *Events) Grow(n, more int) {
	if min(cap(e.T), cap(e.Node), cap(e.Source), cap(e.Previous), cap(e.Opinion), cap(e.N1)) < n+more {
		e.T, e.Node, e.Source = hot.Resized(e.T, n+more), hot.Resized(e.Node, n+more), hot.Resized(e.Source, n+more)
		e.Previous, e.Opinion, e.N1 = hot.Resized(e.Previous, n+more), hot.Resized(e.Opinion, n+more), hot.Resized(e.N1, n+more)
	}
	e.T = e.T[:n] // one by one, so that only the lengths are written
	e.Node = e.Node[:n]
	e.Source = e.Source[:n]
	e.Previous = e.Previous[:n]
	e.Opinion = e.Opinion[:n]
	e.N1 = e.N1[:n]
}

// Add appends one event.
func (e *Events) Add(t float64, node, source int32, previous, opinion int8, n1 int32) {
	i := len(e.T)
	e.Resize(i + 1)
	e.T[i] = t
	e.Node[i] = node
	e.Source[i] = source
	e.Previous[i] = int32(previous)
	e.Opinion[i] = int32(opinion)
	e.N1[i] = n1
}

// IsOne is 1 for opinion 1 and 0 for any other, so that N1 is counted without a branch.
var IsOne = [256]int32{1: 1}

// Rewirings is engine.Rewirings, with the methods that fill it.
type Rewirings struct {
	Seq                  []int64
	T                    []float64
	Node, Dropped, Added []int32
}

// Reset removes all rows, and keeps their memory.
func (r *Rewirings) Reset() {
	*r = Rewirings{Seq: r.Seq[:0], T: r.T[:0], Node: r.Node[:0], Dropped: r.Dropped[:0], Added: r.Added[:0]}
}

// Add appends one rewiring.
func (r *Rewirings) Add(seq int64, t float64, node, dropped, added int32) {
	r.Seq = append(r.Seq, seq)
	r.T = append(r.T, t)
	r.Node = append(r.Node, node)
	r.Dropped = append(r.Dropped, dropped)
	r.Added = append(r.Added, added)
}
