package rewire

import (
	"math/bits"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/process"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// awakeNodes lets only some nodes of a rewiring network ring. The others could change nothing, so the law is the same without them.
// A node that finds that all its neighbours agree dozes off, and a change beside it wakes it. Noise has a clock of its own.
type awakeNodes struct {
	listed  []int32 // in no order
	isAwake []bool
	stuck   bool    // none of them can change anything, so none rings until noise has struck
	noisy   []int32 // the nodes that noise can change
}

func (a *awakeNodes) reset(s *process.State) {
	*a = awakeNodes{listed: a.listed[:0], noisy: a.noisy[:0], isAwake: hot.Resized(a.isAwake, len(s.Opinion))}
	clear(a.isAwake)
	for v := range int32(len(s.Opinion)) {
		if !isContent(s, v) {
			a.wake(v)
		}
		if s.Model.Noise > 0 && s.Stubbornness[v] < 1 {
			a.noisy = append(a.noisy, v)
		}
	}
}

func (a *awakeNodes) step(s *process.State, t *targets, out *process.Events, end float64) {
	firstEvent, elapsed := len(out.T), 0.0
	noiseRate := float64(s.Model.Noise * float64(len(a.noisy)))
	for range process.BlockSize {
		rate := noiseRate + float64((1-s.Model.Noise)*float64(len(a.listed)*hot.OneIf(!a.stuck)))
		elapsed += max(0, random.NegativeLog(random.Unit(s.Random.Uint64()))) / rate
		if rate == 0 || elapsed >= end-s.Now {
			s.Now = end
			return
		}
		isNoise := noiseRate == rate || (noiseRate > 0 && float64(s.Random.Float()*rate) < noiseRate)
		r, did := a.ring(s, t, isNoise)
		was := s.Opinion[r.node]
		if did.added == process.None && did.opinion == was {
			continue
		}

		a.stuck = false
		s.Latest = min(max(process.NextTick(s.Now+elapsed), s.Latest), end)
		if did.added != process.None {
			s.Rewirings.Add(s.EventCount+int64(len(out.T)-firstEvent), s.Latest, r.node, r.neighbour, did.added)
			a.wake(did.added)
			continue
		}
		s.N1 += process.IsOne[uint8(did.opinion)] - process.IsOne[uint8(was)]
		out.Add(s.Latest, r.node, r.neighbour, was, did.opinion, s.N1)
		a.wakeAround(s, r.node)
		if adopt(s, t, r.node, did.opinion) {
			break
		}
	}
	s.Now = min(end, s.Now+elapsed)
}

// ring draws one, and reacts to it.
func (a *awakeNodes) ring(s *process.State, t *targets, isNoise bool) (r ring, did reaction) {
	if isNoise {
		v := a.noisy[s.Random.Below(len(a.noisy))]
		return ring{node: v, neighbour: process.None}, reactToNoise(s, v)
	}
	which, rest := bits.Mul64(s.Random.Uint64(), uint64(len(a.listed)))
	r.node = a.listed[which]
	r.slot, r.neighbour = s.Edges.Draw(r.node, rest)
	own := s.Opinion[r.node]
	if s.Opinion[r.neighbour] != own && !isInert(s, r.node) {
		return r, react(s, t, r)
	}

	const lookingSlots = 4 // a node with many neighbours looks at them seldom, so that a ring costs the same whatever its degree
	if r.slot < lookingSlots && isContent(s, r.node) {
		last := len(a.listed) - 1
		a.listed[which] = a.listed[last]
		a.listed = a.listed[:last]
		a.isAwake[r.node] = false
	}
	return r, reaction{added: process.None, opinion: own}
}

// isInert reports whether a node neither copies nor rewires.
func isInert(s *process.State, v int32) bool {
	return s.Model.Rewiring.P == 0 && s.Stubbornness[v] == 1
}

// isContent reports whether a node can change nothing for as long as it and its neighbours stay as they are.
func isContent(s *process.State, v int32) bool { return isInert(s, v) || disagreeing(s, v) == 0 }

// disagreeing counts the neighbours that disagree with a node.
func disagreeing(s *process.State, v int32) (count int) {
	own := s.Opinion[v]
	for _, u := range s.Edges.Neighbours(v) {
		count += hot.OneIf(s.Opinion[u] != own)
	}
	return count
}

func (a *awakeNodes) wake(v int32) {
	if !a.isAwake[v] {
		a.isAwake[v] = true
		a.listed = append(a.listed, v)
	}
}

func (a *awakeNodes) wakeAround(s *process.State, v int32) {
	a.wake(v)
	for _, u := range s.Edges.Neighbours(v) {
		a.wake(u)
	}
}

// seeIfStuck finds out whether those that are awake only lack someone to link to.
func (a *awakeNodes) seeIfStuck(s *process.State, t *targets) {
	a.stuck = !slices.ContainsFunc(a.listed, func(v int32) bool { return t.canAct(s, v) })
}
