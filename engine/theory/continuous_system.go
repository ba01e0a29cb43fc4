package theory

import "slices"

// system builds the equations of continuous opinions. Each is divided by its node's speed, so that an undirected graph gives a
// symmetric matrix.
func (l *levels) system(held []int8, preferred []int32) system {
	a, n := l.law, len(held)
	_, arcs, _ := a.graph.Adjacency()
	m := &matrix{
		symmetric: !a.graph.Directed(), diagonal: make([]float64, n), offsets: make([]int32, n+1),
		columns: make([]int32, 0, len(arcs)), pulls: make([]float64, 0, len(arcs)),
	}
	sys := system{matrix: m, rhs: make([]float64, n), leak: make([]float64, n)}
	for v := range held {
		if held[v] == Free && a.follows(v) {
			l.addFollower(&sys, v, held)
		} else {
			l.addFixedNode(&sys, v, held[v])
		}
		m.offsets[v+1] = int32(len(m.columns))
	}

	if slices.Contains(sys.leak, 0) {
		l.anchorClosedGroups(&sys, preferred)
		return sys
	}
	for v, leak := range sys.leak { // at each step, the walk from a node ends with at least this chance
		sys.walk = max(sys.walk, sys.diagonal[v]/leak)
	}
	return sys
}

func (l *levels) addFollower(sys *system, v int, held []int8) {
	a := l.law
	sys.leak[v] = a.hold[v] / a.speed[v]
	sys.diagonal[v] = sys.leak[v]
	sys.rhs[v] = sys.leak[v] * a.target[v]
	for u, weight := range a.graph.Weighted(v) {
		sys.diagonal[v] += weight
		if held[u] == Free {
			sys.columns, sys.pulls = append(sys.columns, u), append(sys.pulls, weight)
			continue
		}
		sys.leak[v] += weight
		sys.rhs[v] += float64(weight * l.heldBy(int(u), held[u]))
	}
}

// addFixedNode states the level of a zealot, or of a free node that follows nobody.
func (l *levels) addFixedNode(sys *system, v int, held int8) {
	sys.diagonal[v], sys.leak[v] = 1, 1
	switch {
	case held != Free:
		sys.rhs[v] = l.heldBy(v, held)
		return
	case l.law.hold[v] > 0:
		sys.rhs[v] = l.law.target[v]
	default:
		sys.rhs[v] = l.own[v]
		sys.unreached++
	}
	if sources, _ := l.law.graph.Sources(v); len(sources) > 0 { // others follow it, and it does not follow them
		sys.symmetric = false
	}
}

// anchorClosedGroups finds the components that nothing outside them moves, and anchors each to the consensus that it comes to.
func (l *levels) anchorClosedGroups(sys *system, preferred []int32) {
	leaking := Setting{Graph: l.law.graph, Held: make([]int8, len(sys.leak))}
	for v, leak := range sys.leak {
		if leak == 0 {
			leaking.Held[v] = Free
		}
	}
	leaking.anchor(sys, preferred)
	if sys.anchors != nil {
		sys.settleAnchors(l.law.graph, l.own, func(v int) float64 { return 1 / l.law.speed[v] })
	}
}

// isPeriodic reports whether the lengths of all cycles through an anchor share a factor. Nodes that all move at once then never settle.
func (a *averaging) isPeriodic(anchors []int32) bool {
	depth := make([]int, a.graph.Len()) // from 1; no closed component reaches another
	for _, anchor := range anchors {
		period := 0
		depth[anchor] = 1
		for queue := []int32{anchor}; len(queue) > 0; queue = queue[1:] {
			for u := range a.graph.Weighted(int(queue[0])) {
				if depth[u] == 0 {
					depth[u] = depth[queue[0]] + 1
					queue = append(queue, u)
				}
				period = commonFactor(period, depth[queue[0]]+1-depth[u])
			}
		}
		if period > 1 {
			return true
		}
	}
	return false
}

func commonFactor(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
