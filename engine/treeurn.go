package engine

import "github.com/zealot-sim/zealot/engine/graph"

// treeUrn is the urn of a graph whose edges are listed. An event changes the rates of its node and of those who hear it.
type treeUrn struct {
	law       *law
	tracker   tracker
	tree      sumTree
	audiences *graph.Graph
}

// tracker follows what each node hears as opinions change.
type tracker interface {
	reset(s *state, l *law)
	// rate returns how fast a node changes, without its guard and activity.
	rate(s *state, v int32) float64
	move(v int32, from, to int8)
}

func (u *treeUrn) eventCost() float64 {
	const fixedCost, updateCost = 100, 20
	l := u.law
	if l.table() != nil {
		return fixedCost + float64(l.affected()*updateCost)
	}
	return fixedCost + float64(l.affected()*(updateCost+l.weighingCost()))
}

func (u *treeUrn) reset(s *state) {
	l := u.law
	if u.tracker == nil {
		u.tree = newSumTree(l.nodes)
		u.audiences = l.audiences()
		u.tracker = new(tallies)
		if l.table() != nil {
			u.tracker = new(cells)
		}
	}
	u.tracker.reset(s, l)
	leaves := u.tree.leaves()
	for v := range int32(l.nodes) {
		leaves[v] = u.rateOf(s, v)
	}
	u.tree.sumUp()
}

// rateOf never asks the rule about a node that cannot change.
func (u *treeUrn) rateOf(s *state, v int32) float64 {
	speed := u.law.speed(s, v)
	if speed == 0 {
		return 0
	}
	return float64(speed * u.tracker.rate(s, v))
}

func (u *treeUrn) total() float64 { return u.tree.total() }

func (u *treeUrn) draw(s *state) (node int32, to int8, source int32) {
	node = u.tree.pick(float64(s.random.Float() * u.total()))
	at := u.law.listen(s, node)
	to, hasSource := u.law.drawChange(s, at)
	if !hasSource {
		return node, to, None
	}
	return node, to, u.sourceOf(s, at, to)
}

// sourceOf draws, by their weights, one of a node's sources that hold an opinion.
func (u *treeUrn) sourceOf(s *state, at *situation, opinion int8) (source int32) {
	sources, weights := u.law.network.sourcesOf(at.node)
	target := float64(s.random.Float() * at.heard[opinion])
	for i, v := range sources {
		if s.opinion[v] != opinion {
			continue
		}
		source = v
		target -= weightAt(weights, i)
		if target < 0 {
			break
		}
	}
	return source
}

func (u *treeUrn) moved(s *state, v int32, from int8) {
	u.tracker.move(v, from, s.opinion[v])
	u.tree.set(v, u.rateOf(s, v))
	listeners, _ := u.audiences.Sources(int(v))
	for _, listener := range listeners {
		u.tree.set(listener, u.rateOf(s, listener))
	}
}
