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
	unsettled []demand      // the placements from the first one on whose nodes differ between runs, or are costly to find
	freedFrom map[int32]int // for a node that has been released, the first of those that could have taken it
}

type demand struct {
	among []int32 // nil for all nodes
	count int     // 0 once it is released
}

// claim is what a placement has taken.
type claim struct {
	nodes  []int32 // those that it has in every run
	demand int     // its position among the unsettled ones, or -1
}

var noClaim = claim{demand: -1}

func (r *room) isTaken(node int) bool { return r.taken != nil && r.taken[node] }

// open returns those of the nodes that are not taken in every run.
func (r *room) open(nodes []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return r.isTaken(int(v)) })
}

// take makes room for the next placement. The caller has checked that the graph as a whole has enough free nodes.
func (r *room) take(place engine.Placement, count int, line Line) (claim, error) {
	if count == 0 {
		return noClaim, nil
	}
	candidates := r.open(place.Among)
	if place.Among != nil && len(place.Among) < r.graph.Len() {
		if sure := r.sureToBeFree(candidates); sure < count {
			return noClaim, line.errorf("%d zealots are wanted, and of the %d nodes that match only %d are sure to be free; "+
				"lower the count, or put this group first", count, len(place.Among), sure)
		}
	}
	if place.Among == nil && r.takenSize+count == r.graph.Len() {
		candidates = r.open(r.graph.ByDegree(nil, true))
	}

	takesAll := len(candidates) == count
	if r.unsettled == nil && (takesAll || (place.InOrder && len(candidates) > count)) {
		r.mark(candidates[:count], true)
		return claim{nodes: candidates[:count], demand: -1}, nil
	}
	r.unsettled = append(r.unsettled, demand{place.Among, count})
	taken := claim{demand: len(r.unsettled) - 1}
	if takesAll {
		taken.nodes = candidates
	}
	return taken, nil
}

func (r *room) mark(nodes []int32, taken bool) {
	if r.taken == nil {
		r.taken = make([]bool, r.graph.Len())
	}
	for _, v := range nodes {
		r.taken[v] = taken
	}
	if taken {
		r.takenSize += len(nodes)
	} else {
		r.takenSize -= len(nodes)
	}
}

// release frees the nodes of a claim.
func (r *room) release(c claim) {
	if c.demand >= 0 {
		r.unsettled[c.demand].count = 0
	} else if c.nodes != nil {
		r.mark(c.nodes, false)
	}
	if !slices.ContainsFunc(r.unsettled, func(d demand) bool { return d.count > 0 }) {
		r.unsettled, r.freedFrom = nil, nil
		return
	}

	if r.freedFrom == nil {
		r.freedFrom = map[int32]int{}
	}
	for _, v := range c.nodes {
		r.freedFrom[v] = len(r.unsettled)
	}
}

// sureToBeFree returns how many of the open candidates are left if every unsettled placement takes as many as it can.
func (r *room) sureToBeFree(candidates []int32) int {
	isCandidate := map[int32]bool{}
	for _, v := range candidates {
		isCandidate[v] = true
	}
	sure := len(candidates)
	for position, earlier := range r.unsettled {
		among := earlier.among
		if among == nil {
			among = candidates
		}
		overlap := 0
		for _, v := range among {
			if overlap == earlier.count {
				break
			}
			if isCandidate[v] && r.freedFrom[v] <= position {
				overlap++
			}
		}
		sure -= overlap
	}
	return max(sure, 0)
}
