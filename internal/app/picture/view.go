package picture

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// What a drawing has room for.
const (
	mostWhole   = 2000 // nodes of a network that is drawn whole
	sampleNodes = 500  // of a larger one, beside its zealots
	mostZealots = 3000
	mostAdded   = 200
	mostEdges   = 20_000
	mostSide    = 500 // of a lattice
)

// View is the part of a run's network that a drawing shows.
type View struct {
	Nodes   []int32 // those of the graph, and then those that are added later
	Members int     // how many are of the graph
	Columns int     // if they are drawn as a grid, row by row; else 0
	Notes   []string

	position []int32 // of each node among Nodes, or -1
}

// NewView takes all of a small network, and a corner of a large lattice. Of any other it takes the nodes that are ever zealots, the
// wanted ones, and the surroundings of the best-connected node.
func NewView(ctx context.Context, open Opener, wanted ...int32) (*View, error) {
	r, done, err := open()
	if err != nil {
		return nil, err
	}
	defer done()
	n := r.Network.Graph.Len()
	v := &View{position: slices.Repeat([]int32{-1}, r.Scenario.N)}
	switch columns := r.Scenario.Network.Columns; {
	case columns > 0 && !r.Network.Moves():
		v.takeGrid(n/columns, columns)
	case n <= mostWhole:
		v.takeRange(0, n)
	default:
		err = v.takeSample(ctx, r, wanted)
	}

	v.Members = len(v.Nodes)
	added := r.Scenario.N - n
	v.takeRange(n, n+min(added, mostAdded))
	if added > mostAdded {
		v.note("Shown: %s of the %s outsiders.", mostAdded, added)
	}
	if r.Network.Graph.IsComplete() {
		v.Notes = append(v.Notes, "Everyone hears everyone, so no edges are drawn.")
	}
	return v, err
}

func (v *View) note(message string, counts ...int) {
	var words []any
	for _, count := range counts {
		words = append(words, humanize.Comma(int64(count)))
	}
	v.Notes = append(v.Notes, fmt.Sprintf(message, words...))
}

// Find returns a node's position, or -1 if it is not shown or is none.
func (v *View) Find(node int32) int {
	if uint(node) >= uint(len(v.position)) {
		return -1
	}
	return int(v.position[node])
}

func (v *View) take(node int32) {
	if v.position[node] < 0 {
		v.position[node] = int32(len(v.Nodes))
		v.Nodes = append(v.Nodes, node)
	}
}

func (v *View) takeRange(from, to int) {
	for node := from; node < to; node++ {
		v.take(int32(node))
	}
}

func (v *View) takeGrid(rows, columns int) {
	v.Columns = min(columns, mostSide)
	for row := range min(rows, mostSide) {
		v.takeRange(row*columns, row*columns+v.Columns)
	}
	if len(v.Nodes) < rows*columns {
		v.note("Shown: the first %s rows and %s columns, of %s and %s.", min(rows, mostSide), v.Columns, rows, columns)
	}
}

// takeSurroundings fills a sample with the sources of its nodes. Whenever those run out, it goes on from the next root.
func (v *View) takeSurroundings(g *graph.Graph, roots []int32) {
	const fromEach = 12 // so that one hub's neighbours do not fill the picture
	for next := 0; len(v.Nodes) < sampleNodes; next++ {
		for ; next == len(v.Nodes); roots = roots[1:] {
			if len(roots) == 0 {
				return
			}
			v.take(roots[0])
		}
		sources, _ := g.Sources(int(v.Nodes[next]))
		for i := 0; i < len(sources) && len(v.Nodes) < sampleNodes; i += len(sources)/fromEach + 1 {
			v.take(sources[i])
		}
	}
}

func (v *View) takeSample(ctx context.Context, r *playback.Player, wanted []int32) error {
	v.takeSurroundings(r.Network.Graph, r.Network.Graph.ByDegree(nil, true))
	zealots, err := everZealots(ctx, r)
	shown := min(len(zealots), mostZealots)
	for i := range shown {
		v.take(zealots[i*len(zealots)/shown])
	}
	for _, node := range wanted {
		if uint(node) < uint(r.Network.Graph.Len()) {
			v.take(node)
		}
	}
	switch n := r.Network.Graph.Len(); {
	case len(zealots) > shown:
		v.note("Shown: %s of %s nodes: those around the best-connected one, and %s of the %s zealots.", len(v.Nodes), n, shown, len(zealots))
	case shown > 0:
		v.note("Shown: %s of %s nodes: those around the best-connected one, and all who are ever zealots.", len(v.Nodes), n)
	default:
		v.note("Shown: %s of %s nodes, around the best-connected one.", len(v.Nodes), n)
	}
	return err
}

// everZealots plays the run up to its last intervention.
func everZealots(ctx context.Context, r *playback.Player) (nodes []int32, err error) {
	add := func() {
		for v, held := range r.Held[:r.Network.Graph.Len()] {
			if held != engine.None {
				nodes = append(nodes, int32(v))
			}
		}
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
	}
	add()
	for _, t := range slices.Compact(r.Scenario.About.InterventionTimes()) {
		if err := r.PlayTo(ctx, t, nil); err != nil {
			return nil, err
		}
		add()
	}
	return nodes, nil
}

// Edges returns the pairs of positions that are joined as the run now stands. The note says so if some are left out.
func (v *View) Edges(r *playback.Player) (edges [][2]int32, note string) {
	return v.edgesAmong(r.Network.Graph, func(node int32) []int32 {
		sources, _ := r.Network.Sources(node)
		return sources
	})
}

func (v *View) edgesAmong(g *graph.Graph, sourcesOf func(node int32) []int32) (edges [][2]int32, note string) {
	edges = [][2]int32{}
	for i := 0; i < v.Members && v.Columns == 0; i++ {
		node := v.Nodes[i]
		for _, source := range sourcesOf(node) {
			// Each pair is listed once, also if its nodes hear each other.
			if j := v.Find(source); j >= 0 && (j < i || (g.Directed() && !g.Influences(int(node), int(source)))) {
				edges = append(edges, [2]int32{int32(j), int32(i)})
			}
		}
	}
	all := len(edges)
	if all <= mostEdges {
		return edges, ""
	}
	for i := range mostEdges {
		edges[i] = edges[i*all/mostEdges]
	}
	return edges[:mostEdges], fmt.Sprintf("Drawn: %s of the %s edges among them.", humanize.Comma(mostEdges), humanize.Comma(int64(all)))
}
