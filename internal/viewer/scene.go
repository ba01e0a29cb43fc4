package viewer

import (
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/producer/tables"
)

// What the page draws of a network, at most.
const (
	mostNodes   = 500
	mostAdded   = 200
	mostEdges   = 3000
	mostFlashes = 60
)

// view is the part of a network that the page draws: all of a small one, and of a large one the surroundings of its
// best-connected node. Nodes that are added later follow those.
type view struct {
	Names    []string   `json:"names"`
	Edges    [][2]int32 `json:"edges"`
	Total    int        `json:"total"`
	Complete bool       `json:"complete"`
	nodes    []int32
	position map[int32]int
}

func newView(g *graph.Graph) *view {
	v := &view{Total: g.Len(), Complete: g.IsComplete(), Edges: [][2]int32{}, position: map[int32]int{}}
	add := func(node int32) {
		if _, known := v.position[node]; !known && len(v.nodes) < mostNodes {
			v.position[node], v.nodes, v.Names = len(v.nodes), append(v.nodes, node), append(v.Names, g.Name(int(node)))
		}
	}
	if g.Len() > mostNodes {
		const fromEach = 12 // so that one hub's neighbours do not fill the picture
		roots := g.ByDegree(nil, true)
		for next := 0; len(v.nodes) < mostNodes; next++ {
			for ; next == len(v.nodes); roots = roots[1:] {
				add(roots[0])
			}
			sources, _ := g.Sources(int(v.nodes[next]))
			for i := 0; i < len(sources); i += len(sources)/fromEach + 1 {
				add(sources[i])
			}
		}
	}
	for node := range int32(min(g.Len(), mostNodes)) {
		add(node)
	}
	for i, node := range v.nodes {
		sources, _ := g.Sources(int(node))
		for _, source := range sources {
			if j, shown := v.position[source]; shown && (j < i || !g.Influences(int(node), int(source))) {
				v.Edges = append(v.Edges, [2]int32{int32(j), int32(i)})
			}
		}
	}
	if all := v.Edges; len(all) > mostEdges {
		for i := range mostEdges {
			all[i] = all[i*len(all)/mostEdges]
		}
		v.Edges = all[:mostEdges]
	}
	return v
}

// find returns a node's position in the picture, or -1.
func (v *view) find(node int32) int {
	if i, shown := v.position[node]; shown {
		return i
	} else if added := int(node) - v.Total; added >= 0 && added < mostAdded {
		return len(v.nodes) + added
	}
	return -1
}

// scene is the state of a view's nodes in one run. An opinion of -1 means that the node is not there, or not known yet.
type scene struct {
	T       float64 `json:"t"`
	N1      int     `json:"n1"`
	Opinion []int   `json:"opinion"`
	Zealot  []bool  `json:"zealot"`
	Flashes []flash `json:"flashes"`

	view  *view
	turns [][]turn // for each node, when it becomes a zealot or free
}

type turn struct {
	t      float64
	zealot bool
}

type flash struct {
	Seq    int64 `json:"seq"`
	Source int   `json:"source"` // -1 if it is not shown
	Node   int   `json:"node"`
}

func (b *Board) newScene(scenario, run int) (*scene, error) {
	s := b.experiment.Scenarios[scenario]
	v, hasOwnGraph := b.views[s.Network], s.Network.Redrawn && run > 0
	if v == nil || hasOwnGraph {
		g, err := s.Network.Draw(run)
		if err != nil {
			return nil, err
		}
		v = newView(g)
	}
	if !hasOwnGraph {
		b.views[s.Network] = v
	}
	size := len(v.nodes) + min(s.N-v.Total, mostAdded)
	return &scene{
		N1: -1, Opinion: slices.Repeat([]int{-1}, size), Zealot: make([]bool, size), Flashes: []flash{}, view: v, turns: make([][]turn, size),
	}, nil
}

// scene returns the live state of a scenario's run 0.
func (b *Board) scene(scenario int) (*scene, error) {
	if s := b.scenes[scenario]; s != nil {
		return s, nil
	}
	s, err := b.newScene(scenario, 0)
	if err == nil {
		b.scenes[scenario] = s
	}
	return s, err
}

func (s *scene) find(node int32) int {
	if i := s.view.find(node); i < len(s.Opinion) {
		return i
	}
	return -1
}

// add takes the rows of run 0 from a frame. The tables may come in any order.
func (s *scene) add(f stream.Frame) {
	rows, _ := slices.BinarySearch(table.RunNumbers(f.Batch), 1)
	firstRun := f.Slice(0, rows)
	switch f.Schema.Name {
	case table.Events:
		s.apply(firstRun)
	case table.Initial:
		s.start(table.InitialOf(firstRun))
	case table.Interventions:
		made := table.InterventionsOf(firstRun)
		for row, node := range made.Node {
			if i := s.find(node); i >= 0 {
				s.turns[i] = append(s.turns[i], turn{t: made.T[row], zealot: made.StubbornnessAt(row) > 0})
			}
		}
	}
	for i, turns := range s.turns {
		for len(turns) > 0 && turns[0].t <= s.T {
			s.Zealot[i] = turns[0].zealot
			turns = turns[1:]
		}
		s.turns[i] = turns
	}
}

func (s *scene) start(initial table.InitialRows) {
	for row, node := range initial.Node {
		i := s.find(node)
		if i < 0 {
			continue
		}
		if s.Opinion[i] < 0 { // else an event has come first
			s.Opinion[i] = int(initial.Opinion[row])
		}
		if initial.Stubbornness[row] > 0 {
			s.Zealot[i] = true
		}
	}
}

func (s *scene) apply(b *tables.Batch) {
	events := table.EventsOf(b)
	for row, node := range events.Node {
		s.T = max(s.T, events.T[row])
		s.N1 = int(events.N1[row])
		i := s.find(node)
		if i < 0 {
			continue
		}
		s.Opinion[i] = int(events.Opinion[row])
		if len(s.Flashes) == 2*mostFlashes {
			s.Flashes = append(s.Flashes[:0], s.Flashes[mostFlashes:]...)
		}
		s.Flashes = append(s.Flashes, flash{Seq: events.Seq[row], Source: s.find(events.Source[row]), Node: i})
	}
}
