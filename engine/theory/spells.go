package theory

import (
	"context"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/timeline"
)

// spellMover lets the means flow from each change of the edges to the next, among the nodes that have an edge then. Only noise moves
// the others, and that is made up for when they are needed.
type spellMover struct {
	setting  Setting
	presence *timeline.Presence
	alone    *flow // of all nodes, without an edge
	work     float64

	awake    []int32   // the nodes that hear someone, and some that have just ceased to
	isListed []bool    // among those
	movedTo  []float64 // the time for which each node's mean holds
	places   []int32   // of each node in the present graph, from 1; 0 for the others
}

func newSpellMover(s Setting) *spellMover {
	n := s.Graph.Len()
	m := &spellMover{
		setting: s, presence: timeline.NewPresence(s.contacts, false),
		isListed: make([]bool, n), movedTo: make([]float64, n), places: make([]int32, n),
	}
	everyone := make([]int32, n)
	for v := range everyone {
		everyone[v] = int32(v)
	}
	m.alone = s.flowAmong(everyone, graph.New(n, graph.Edges{}, false))

	m.presence.Woke = func(v int32, isAwake bool) {
		if isAwake && !m.isListed[v] {
			m.isListed[v] = true
			m.awake = append(m.awake, v)
		}
	}
	m.presence.Start(0, "", 0)
	return m
}

func (m *spellMover) move(ctx context.Context, means []float64, held []int8, s stretch) error {
	if m.alone.inSteps {
		s = s.inWholeSteps()
	}
	for now := s.from; now < s.to; {
		next := min(m.changeEdges(now), s.to)
		if err := m.moveAwake(ctx, means, held, stretch{from: now, to: next}); err != nil {
			return err
		}
		now = next
	}

	for v := range means {
		m.catchUp(means, held, int32(v), s.to)
	}
	return nil
}

// changeEdges puts those there that count next. It returns up to when they do.
func (m *spellMover) changeEdges(now float64) (until float64) {
	if m.alone.inSteps {
		m.presence.MoveTo(now + 1)
		return math.Ceil(m.presence.NextChange()) - 1
	}
	m.presence.MoveTo(now)
	return m.presence.NextChange()
}

func (m *spellMover) moveAwake(ctx context.Context, means []float64, held []int8, s stretch) error {
	const mostWork = 5e8
	nodes, edges := m.present()
	if len(nodes) == 0 {
		return nil
	}
	m.work += float64(len(nodes) + len(edges.To))
	if m.work > mostWork {
		return errTooLong
	}

	for _, v := range nodes {
		m.catchUp(means, held, v, s.from)
	}
	theirs := pick(means, nodes)
	f := m.setting.flowAmong(nodes, graph.New(len(nodes), edges, m.setting.Graph.Directed()))
	if err := f.advance(ctx, theirs, pick(held, nodes), s.to-s.from); err != nil {
		return err
	}
	for i, v := range nodes {
		means[v], m.movedTo[v] = theirs[i], s.to
	}
	return nil
}

// present returns the nodes that have an edge now, and the edges between their positions in that list.
func (m *spellMover) present() (nodes []int32, edges graph.Edges) {
	network := m.presence.Network
	m.awake = slices.DeleteFunc(m.awake, func(v int32) bool {
		m.isListed[v] = network.Clocks[v].Degree > 0
		return !m.isListed[v]
	})
	placeOf := func(v int32) int32 {
		if m.places[v] == 0 {
			nodes = append(nodes, v)
			m.places[v] = int32(len(nodes))
		}
		return m.places[v] - 1
	}

	for _, v := range m.awake {
		clock := network.Clocks[v]
		for _, u := range network.Sources[clock.Offset:][:clock.Degree] {
			edges.From, edges.To = append(edges.From, placeOf(u)), append(edges.To, placeOf(v))
		}
	}
	for _, v := range nodes {
		m.places[v] = 0
	}
	return nodes, edges
}

// catchUp brings the mean of a node that has been alone to a time.
func (m *spellMover) catchUp(means []float64, held []int8, v int32, t float64) {
	time, noise := t-m.movedTo[v], m.alone.noise[v]
	m.movedTo[v] = t
	if noise == 0 || held[v] != Free {
		return
	}

	left := math.Exp(-noise * time)
	if m.alone.inSteps {
		left = math.Pow(1-noise, time)
	}
	means[v] = m.alone.drift[v] + float64(left*(means[v]-m.alone.drift[v]))
}

// flowAmong returns the law of some nodes, on a graph that has them at their positions in that list.
func (s Setting) flowAmong(nodes []int32, g *graph.Graph) *flow {
	if s.levels == nil {
		s.Graph, s.Activity = g, pick(s.Activity, nodes)
		return s.flow()
	}
	m := s.levels.law.model
	m.Cast.Graph, m.Cast.Activity, m.Anchor = g, pick(m.Cast.Activity, nodes), pick(m.Anchor, nodes)
	return newAveraging(m, pick(s.levels.law.first, nodes)).flow()
}

// pick returns the values of some nodes, where those are given for each node. If there is one for all, or none, it returns that.
func pick[T any](values []T, nodes []int32) []T {
	if len(values) <= 1 {
		return values
	}
	picked := make([]T, len(nodes))
	for i, v := range nodes {
		picked[i] = values[v]
	}
	return picked
}
