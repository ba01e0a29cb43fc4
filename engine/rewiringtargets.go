package engine

// targets draws the node that another links to when it rewires.
type targets struct {
	toSame  bool
	sorted  bool   // holders is being kept; that begins when a node needs one of an opinion that few hold
	holders bins   // of each opinion
	barred  []bool // false between calls
}

func (t *targets) reset(s *state) {
	t.toSame, t.sorted = s.model.Rewiring.ToSame, false
	t.barred = resized(t.barred, len(s.opinion))
}

func (t *targets) sort(s *state) {
	t.sorted = true
	t.holders.reset(s.model.Opinions, len(s.opinion))
	for v, opinion := range s.opinion {
		t.holders.enter(int32(v), int32(opinion))
	}
}

// moved is told of a node's new opinion.
func (t *targets) moved(v int32, opinion int8) {
	if t.sorted {
		t.holders.leave(v)
		t.holders.enter(v, int32(opinion))
	}
}

// candidate draws uniformly among those that v could link to, itself and its neighbours included.
func (t *targets) candidate(s *state, v int32) int32 {
	if t.sorted {
		holders := t.holders.members[s.opinion[v]]
		return holders[s.random.Below(len(holders))]
	}
	for {
		if u := int32(s.random.Below(len(s.opinion))); !t.toSame || s.opinion[u] == s.opinion[v] {
			return u
		}
	}
}

// count returns how many nodes v can link to.
func (t *targets) count(s *state, v int32) int {
	degree := int(s.edges.Degree(v))
	if t.toSame {
		return s.counts[s.opinion[v]] - 1 - (degree - disagreeing(s, v))
	}
	return len(s.opinion) - 1 - degree
}

// draw returns one of those uniformly, or None. A few candidates mostly hold one. They fail only for a node whose neighbours are
// many of the candidates, and then it costs little more to draw until one is found than to go through those neighbours.
func (t *targets) draw(s *state, v int32) int32 {
	const fewHold, tries = 8, 8
	if t.toSame && !t.sorted && fewHold*s.counts[s.opinion[v]] < len(s.opinion) {
		t.sort(s)
	}
	for range tries {
		if u := t.candidate(s, v); u != v && s.edges.Find(v, u) < 0 {
			return u
		}
	}

	if t.count(s, v) == 0 {
		return None
	}
	t.bar(s, v, true)
	u := v
	for t.barred[u] {
		u = t.candidate(s, v)
	}
	t.bar(s, v, false)
	return u
}

func (t *targets) bar(s *state, v int32, barred bool) {
	t.barred[v] = barred
	for _, u := range s.edges.Neighbours(v) {
		t.barred[u] = barred
	}
}
