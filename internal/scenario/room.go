package scenario

import (
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
)

// room checks that each placement finds enough free nodes in every run, however the earlier ones fall.
type room struct {
	graph *graph.Graph

	taken     []bool // the nodes that are taken in every run; nil while there is none
	takenSize int
	unsettled []demand // the placements from the first one on whose nodes differ between runs, or are costly to find
}

type demand struct {
	among []int32 // nil for all nodes
	count int
}

func (r *room) isTaken(node int) bool { return r.taken != nil && r.taken[node] }

// open returns those of the nodes that are not taken in every run.
func (r *room) open(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return r.isTaken(int(v)) })
}

// checkFree is for nodes that a group names.
func (r *room) checkFree(nodes []int32, names []Literal) error {
	for i, v := range nodes {
		if r.isTaken(int(v)) {
			return names[i].Line.errorf("node %q is in two groups of zealots; remove it from one", r.graph.Name(int(v)))
		}
	}
	return nil
}

// take makes room for the next placement. The caller has checked that the graph as a whole has enough free nodes.
func (r *room) take(place engine.Placement, count int, line Line) error {
	if count == 0 {
		return nil
	}
	candidates := r.open(place.Among)
	if place.Among != nil && len(place.Among) < r.graph.Len() {
		if sure := r.sureToBeFree(candidates); sure < count {
			return line.errorf("%d zealots are wanted, and of the %d nodes that match only %d are sure to be free; "+
				"lower the count, or put this group first", count, len(place.Among), sure)
		}
	}

	switch {
	case r.unsettled == nil && place.Among == nil && r.takenSize+count == r.graph.Len():
		r.taken = slices.Repeat([]bool{true}, r.graph.Len())
		r.takenSize += count
	case r.unsettled == nil && (place.InOrder || len(candidates) == count):
		r.settle(candidates[:count])
	default:
		r.unsettled = append(r.unsettled, demand{place.Among, count})
	}
	return nil
}

func (r *room) settle(nodes []int32) {
	if r.taken == nil {
		r.taken = make([]bool, r.graph.Len())
	}
	for _, v := range nodes {
		r.taken[v] = true
	}
	r.takenSize += len(nodes)
}

// sureToBeFree returns how many of the open candidates are left if every unsettled placement takes as many as it can.
func (r *room) sureToBeFree(candidates []int32) int {
	isCandidate := map[int32]bool{}
	for _, v := range candidates {
		isCandidate[v] = true
	}
	sure := len(candidates)
	for _, earlier := range r.unsettled {
		overlap := len(candidates)
		if earlier.among != nil {
			overlap = 0
			for _, v := range earlier.among {
				if isCandidate[v] {
					overlap++
				}
			}
		}
		sure -= min(overlap, earlier.count)
	}
	return max(sure, 0)
}
