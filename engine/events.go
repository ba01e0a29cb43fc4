package engine

// Events holds opinion changes as columns of equal length.
type Events struct {
	T        []float64
	Node     []int32
	Source   []int32 // None where no single node was copied
	Previous []int32 // None for a node that has just been added
	Opinion  []int32
	N1       []int32 // just after the event
}

// Reset empties e and keeps its memory.
func (e *Events) Reset() { e.resize(0) }

func (e *Events) resize(n int) { e.grow(n, 0) }

// grow gives each column n rows, and room for more.
func (e *Events) grow(n, more int) {
	if min(cap(e.T), cap(e.Node), cap(e.Source), cap(e.Previous), cap(e.Opinion), cap(e.N1)) < n+more {
		e.T, e.Node, e.Source = resized(e.T, n+more), resized(e.Node, n+more), resized(e.Source, n+more)
		e.Previous, e.Opinion, e.N1 = resized(e.Previous, n+more), resized(e.Opinion, n+more), resized(e.N1, n+more)
	}
	e.T = e.T[:n] // one by one, so that only the lengths are written
	e.Node = e.Node[:n]
	e.Source = e.Source[:n]
	e.Previous = e.Previous[:n]
	e.Opinion = e.Opinion[:n]
	e.N1 = e.N1[:n]
}

// add appends one event.
func (e *Events) add(t float64, node, source int32, previous, opinion int8, n1 int32) {
	i := len(e.T)
	e.resize(i + 1)
	e.T[i] = t
	e.Node[i] = node
	e.Source[i] = source
	e.Previous[i] = int32(previous)
	e.Opinion[i] = int32(opinion)
	e.N1[i] = n1
}

var isOne = [256]int32{1: 1}

// setOpinions fills Previous, Opinion and N1 from row first on, and returns N1 after the last. The columns need room for
// eight rows more.
func (e *Events) setOpinions(first int, previous, opinion *[blockSize]byte, n1 int32) int32 {
	ones := e.N1[first:]
	if accelerated && len(ones) > 0 {
		opinionsAVX2(e, first, len(ones), previous, opinion, n1)
		return ones[len(ones)-1]
	}
	for i := range ones {
		n1 += isOne[opinion[i]] - isOne[previous[i]]
		e.Previous[first+i], e.Opinion[first+i], ones[i] = int32(previous[i]), int32(opinion[i]), n1
	}
	return n1
}

func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		return append(s[:cap(s)], make([]T, n-cap(s))...)
	}
	return s[:n]
}

// Conversion records that an intervention made a node a zealot, or released it.
type Conversion struct {
	T            float64
	Node         int32
	Opinion      int32   // just after
	Cause        string  // Convert, Add, Backfire or Release
	Twin         int32   // for an added node, the member whose audience it shares; else None
	Stubbornness float64 // from then on
}
