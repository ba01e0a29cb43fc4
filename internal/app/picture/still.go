package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/zealot-sim/zealot/engine/graph"
)

// Still is a layout of a network that does not change, within the square from -1 to 1.
type Still struct {
	Places map[int32]r2.Vec // of the nodes that are shown
	Nodes  []int32
	Edges  [][2]int32 // between those
}

// NewStill takes all of a small network. Of a large one it takes the wanted nodes, and as much of their surroundings as has room.
func NewStill(g *graph.Graph, wanted []int32) Still {
	v := &View{position: slices.Repeat([]int32{-1}, g.Len())}
	if g.Len() <= mostWhole {
		v.takeRange(0, g.Len())
	}
	for _, node := range wanted[:min(len(wanted), mostWhole)] {
		v.take(node)
	}
	v.takeSurroundings(g, nil)
	v.Members = len(v.Nodes)

	edges, _ := v.edgesAmong(g, func(node int32) []int32 {
		sources, _ := g.Sources(int(node))
		return sources
	})
	l := newLayout(v.Members)
	l.relax(edges, 250, math.Sqrt(float64(v.Members))/4)

	still, reach := Still{Places: map[int32]r2.Vec{}, Nodes: v.Nodes}, l.reach()
	for i, node := range v.Nodes {
		still.Places[node] = r2.Scale(1/reach, l[i].Vec)
	}
	for _, e := range edges {
		still.Edges = append(still.Edges, [2]int32{v.Nodes[e[0]], v.Nodes[e[1]]})
	}
	return still
}
