package continuous

import (
	"math"
	"slices"
)

// watcher finds out whether a ring could still move a node.
type watcher struct {
	witness int32 // the node whose ring could when it last looked; most likely it still can
}

// canMove reports whether some ring at the time t, other than one of noise, would move a node by more than a distance.
func (w *watcher) canMove(c *crowd, a *averager, t, distance float64) bool {
	nodes := int32(len(c.opinion))
	if c.isComplete() && c.Rule == HegselmannKrause {
		for v, opinion := range a.averageAll(c) {
			if math.Abs(opinion-c.opinion[v]) > distance && c.activityOf(int32(v)) > 0 {
				return true
			}
		}
		return false
	}

	if w.witness < nodes && c.ringCanMove(w.witness, t, distance) {
		return true
	}
	if c.isComplete() && c.Rule == Deffuant && !slices.Contains(c.Cast.Activity, 0) {
		return w.anyMeetingCanMove(c, a, distance)
	}
	for range nodes {
		w.witness = (w.witness + 1) % nodes
		if c.ringCanMove(w.witness, t, distance) {
			return true
		}
	}
	return false
}

func (c *crowd) ringCanMove(v int32, t, distance float64) bool {
	if c.activityOf(v) == 0 {
		return false
	}
	if !c.Rule.Meets() {
		return math.Abs(c.afterAveraging(v)-c.opinion[v]) > distance
	}

	moves := func(u int32) bool {
		return c.meetingMoves(v, u, t, distance) || (c.Mutual && c.meetingMoves(u, v, t, distance))
	}
	for u := int32(0); c.isComplete() && int(u) < len(c.opinion); u++ {
		if u != v && moves(u) {
			return true
		}
	}
	sources, _ := c.network.SourcesOf(v)
	return slices.ContainsFunc(sources, moves)
}

func (c *crowd) meetingMoves(v, other int32, t, distance float64) bool {
	return math.Abs(c.afterMeeting(v, other, t)-c.opinion[v]) > distance
}

// anyMeetingCanMove tries each node of a complete graph with the two furthest within its bound.
func (w *watcher) anyMeetingCanMove(c *crowd, a *averager, distance float64) bool {
	a.sort(c)
	var s stretch
	for position, h := range a.sorted {
		s = a.stretchOf(c, position, s)
		if c.meetingMoves(h.node, a.sorted[s.from].node, 0, distance) || c.meetingMoves(h.node, a.sorted[s.to-1].node, 0, distance) {
			w.witness = h.node
			return true
		}
	}
	return false
}
