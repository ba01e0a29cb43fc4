package engine

import "github.com/zealot-sim/zealot/engine/internal/process"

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
func (e *Events) Reset() { (*process.Events)(e).Resize(0) }

// Conversion records that an intervention made a node a zealot, or released it.
type Conversion struct {
	T            float64
	Node         int32
	Opinion      int32   // just after
	Cause        string  // Convert, Add, Backfire or Release
	Twin         int32   // for an added node, the member whose audience it shares; else None
	Stubbornness float64 // from then on
}
