package observe

import (
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// EdgesOf returns the edges of a graph that can be rewired, as they stand at time 0.
func EdgesOf(g *graph.Graph) *edgeset.Set {
	offsets, neighbours, _ := g.Adjacency()
	return edgeset.New(offsets, neighbours)
}

// movingLinks serves a network that is rewired. Its count follows from the opinions and the edges alone, so between two samples it
// may take all the events first and then all the rewirings.
type movingLinks struct {
	edges         *edgeset.Set
	opinion       []int8
	active, total int64 // each edge counts at both its ends
}

func (l *movingLinks) start(opinions []int8) {
	l.edges.Reset()
	l.opinion = append(l.opinion[:0], opinions...)
	l.active, l.total = 0, 0
	for v := range int32(l.edges.Len()) {
		l.active += l.disagreeing(v)
		l.total += int64(l.edges.Degree(v))
	}
}

func (l *movingLinks) disagreeing(v int32) (count int64) {
	for _, u := range l.edges.Neighbours(v) {
		count += oneIf(l.opinion[u] != l.opinion[v])
	}
	return count
}

func (l *movingLinks) apply(v int32, opinion int8, _ []int32) {
	l.active -= 2 * l.disagreeing(v)
	l.opinion[v] = opinion
	l.active += 2 * l.disagreeing(v)
}

func (l *movingLinks) rewire(v, dropped, added int32) bool {
	if !l.edges.Rewire(v, dropped, added) {
		return false
	}
	l.active += 2 * (oneIf(l.opinion[added] != l.opinion[v]) - oneIf(l.opinion[dropped] != l.opinion[v]))
	return true
}

func (l *movingLinks) share() float64 { return float64(l.active) / float64(l.total) }

// Rewire applies rewirings to a network.
func Rewire(edges *edgeset.Set, r *engine.Rewirings) error {
	for i, v := range r.Node {
		if !edges.Rewire(v, r.Dropped[i], r.Added[i]) {
			return errNoSuchEdge
		}
	}
	return nil
}
