package quiet

import (
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/network"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// treeUrn is the urn of a graph whose edges are listed. An event changes the rates of its node and of those who hear it.
type treeUrn struct {
	law       *law.Law
	tracker   tracker
	tree      draw.SumTree
	audiences *graph.Graph
}

// tracker follows what each node hears as opinions change.
type tracker interface {
	Reset(s *process.State, l *law.Law)
	// Rate returns how fast a node changes, without its guard and activity.
	Rate(s *process.State, v int32) float64
	Move(v int32, from, to int8)
}

func (u *treeUrn) EventCost() float64 {
	const fixedCost, updateCost = 100, 20
	l := u.law
	if l.Table() != nil {
		return fixedCost + float64(l.Affected()*updateCost)
	}
	return fixedCost + float64(l.Affected()*(updateCost+l.WeighingCost()))
}

func (u *treeUrn) reset(s *process.State) {
	l := u.law
	if u.tracker == nil {
		u.tree = draw.NewSumTree(l.Nodes)
		u.audiences = l.Audiences()
		u.tracker = new(law.Tallies)
		if l.Table() != nil {
			u.tracker = new(law.Cells)
		}
	}
	u.tracker.Reset(s, l)
	leaves := u.tree.Leaves()
	for v := range int32(l.Nodes) {
		leaves[v] = u.rateOf(s, v)
	}
	u.tree.SumUp()
}

// rateOf never asks the rule about a node that cannot change.
func (u *treeUrn) rateOf(s *process.State, v int32) float64 {
	speed := u.law.Speed(s, v)
	if speed == 0 {
		return 0
	}
	return float64(speed * u.tracker.Rate(s, v))
}

func (u *treeUrn) Total() float64 { return u.tree.Total() }

func (u *treeUrn) draw(s *process.State) (node int32, to int8, source int32) {
	node = u.tree.Pick(float64(s.Random.Float() * u.Total()))
	at := u.law.Listen(s, node)
	to, hasSource := u.law.DrawChange(s, at)
	if !hasSource {
		return node, to, process.None
	}
	return node, to, u.sourceOf(s, at, to)
}

// sourceOf draws, by their weights, one of a node's sources that hold an opinion.
func (u *treeUrn) sourceOf(s *process.State, at *law.Situation, opinion int8) (source int32) {
	sources, weights := u.law.Network.SourcesOf(at.Node)
	target := float64(s.Random.Float() * at.Heard[opinion])
	for i, v := range sources {
		if s.Opinion[v] != opinion {
			continue
		}
		source = v
		target -= network.WeightAt(weights, i)
		if target < 0 {
			break
		}
	}
	return source
}

func (u *treeUrn) moved(s *process.State, v int32, from int8) {
	u.tracker.Move(v, from, s.Opinion[v])
	u.tree.Set(v, u.rateOf(s, v))
	listeners, _ := u.audiences.Sources(int(v))
	for _, listener := range listeners {
		u.tree.Set(listener, u.rateOf(s, listener))
	}
}
