package rewire

import (
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// targets draws the node that another links to when it rewires.
type targets struct {
	toSame  bool
	sorted  bool      // holders is being kept; that begins when a node needs one of an opinion that few hold
	holders draw.Bins // of each opinion
	barred  []bool    // false between calls
}

func (t *targets) reset(s *process.State) {
	t.toSame, t.sorted = s.Model.Rewiring.ToSame, false
	t.barred = hot.Resized(t.barred, len(s.Opinion))
}

func (t *targets) sort(s *process.State) {
	t.sorted = true
	t.holders.Reset(s.Model.Opinions, len(s.Opinion))
	for v, opinion := range s.Opinion {
		t.holders.Enter(int32(v), int32(opinion))
	}
}

// moved is told of a node's new opinion.
func (t *targets) moved(v int32, opinion int8) {
	if t.sorted {
		t.holders.Leave(v)
		t.holders.Enter(v, int32(opinion))
	}
}

// candidate draws uniformly among those that v could link to, itself and its neighbours included.
func (t *targets) candidate(s *process.State, v int32) int32 {
	if t.sorted {
		holders := t.holders.Members[s.Opinion[v]]
		return holders[s.Random.Below(len(holders))]
	}
	for {
		if u := int32(s.Random.Below(len(s.Opinion))); !t.toSame || s.Opinion[u] == s.Opinion[v] {
			return u
		}
	}
}

// count returns how many nodes v can link to.
func (t *targets) count(s *process.State, v int32) int {
	degree := int(s.Edges.Degree(v))
	if t.toSame {
		return s.Counts[s.Opinion[v]] - 1 - (degree - disagreeing(s, v))
	}
	return len(s.Opinion) - 1 - degree
}

// draw returns one of those uniformly, or None. A few candidates mostly hold one. They fail only for a node whose neighbours are
// many of the candidates, and then it costs little more to draw until one is found than to go through those neighbours.
func (t *targets) draw(s *process.State, v int32) int32 {
	const fewHold, tries = 8, 8
	if t.toSame && !t.sorted && fewHold*s.Counts[s.Opinion[v]] < len(s.Opinion) {
		t.sort(s)
	}
	for range tries {
		if u := t.candidate(s, v); u != v && s.Edges.Find(v, u) < 0 {
			return u
		}
	}

	if t.count(s, v) == 0 {
		return process.None
	}
	t.bar(s, v, true)
	u := v
	for t.barred[u] {
		u = t.candidate(s, v)
	}
	t.bar(s, v, false)
	return u
}

// relink moves the edge in a slot of v to a node that it draws, and returns that node or None.
func (t *targets) relink(s *process.State, v, slot int32) int32 {
	added := t.draw(s, v)
	if added != process.None {
		s.Edges.Move(v, slot, added)
	}
	return added
}

// canAct reports whether a node has a neighbour who disagrees, and can copy it or link to another.
func (t *targets) canAct(s *process.State, v int32) bool {
	p := s.Model.Rewiring.P
	return disagreeing(s, v) > 0 && ((p < 1 && s.Guard(v) > 0) || (p > 0 && t.count(s, v) > 0))
}

func (t *targets) bar(s *process.State, v int32, barred bool) {
	t.barred[v] = barred
	for _, u := range s.Edges.Neighbours(v) {
		t.barred[u] = barred
	}
}
