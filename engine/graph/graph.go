// Package graph holds the networks on which opinions spread, and generates the usual random ones.
package graph

import (
	"cmp"
	"iter"
	"slices"
	"sync"
)

// The largest graph that Zealot makes or reads.
const (
	MaxNodes = 100_000_000
	MaxEdges = 500_000_000
)

// Graph says whom each node can copy. It does not change once made, so goroutines may share it.
type Graph struct {
	n                  int
	complete, directed bool
	offsets, sources   []int32
	weights            []float64
	names              []string
	namesakes          *namesakes // set with the names
	attributes         [][]Attribute
	original           *Graph // nil unless WithEdges has made it

	degrees   func() []int32
	pageRank  func() []float64
	connected func() bool // nil for a graph that is known to be
}

// Edges lists the edges of a graph: From[i] influences To[i]. Weights is nil when all edges weigh the same.
type Edges struct {
	From, To []int32
	Weights  []float64
}

func (e *Edges) add(from, to int) {
	e.From, e.To = append(e.From, int32(from)), append(e.To, int32(to))
}

// Complete returns the complete graph on n nodes, which is never stored.
func Complete(n int) *Graph { return &Graph{n: n, complete: true} }

// New makes a graph of the nodes 0 to n-1. It drops self-loops, and merges repeated edges by adding their weights.
// The order of the edges does not matter. Weights must be positive.
func New(n int, edges Edges, directed bool) *Graph {
	g := &Graph{n: n, directed: directed, offsets: make([]int32, n+2)}
	for i, to := range edges.To {
		if from := edges.From[i]; from != to {
			g.offsets[to+2]++
			if !directed {
				g.offsets[from+2]++
			}
		}
	}
	for v := range n {
		g.offsets[v+2] += g.offsets[v+1]
	}
	g.sources = make([]int32, g.offsets[n+1])
	if edges.Weights != nil {
		g.weights = make([]float64, len(g.sources))
	}
	put := func(from, to int32, i int) {
		at := g.offsets[to+1]
		g.offsets[to+1]++
		g.sources[at] = from
		if g.weights != nil {
			g.weights[at] = edges.Weights[i]
		}
	}
	for i, to := range edges.To {
		if from := edges.From[i]; from != to {
			put(from, to, i)
			if !directed {
				put(to, from, i)
			}
		}
	}
	g.offsets = g.offsets[:n+1]
	g.mergeRepeats()
	g.degrees = sync.OnceValue(func() []int32 {
		degrees := make([]int32, n)
		for _, u := range g.sources {
			degrees[u]++
		}
		return degrees
	})
	g.pageRank = sync.OnceValue(g.findPageRank)
	g.connected = sync.OnceValue(func() bool {
		_, sizes := g.Components()
		return len(sizes) <= 1
	})
	return g
}

// mergeRepeats sorts each node's sources. Repeated weights are added in ascending order, so that rounding does not
// depend on the order of the input.
func (g *Graph) mergeRepeats() {
	type arc struct {
		source int32
		weight float64
	}
	var arcs []arc
	kept := 0
	for v := range g.n {
		start, end := g.offsets[v], g.offsets[v+1]
		g.offsets[v] = int32(kept)
		if g.weights == nil {
			slices.Sort(g.sources[start:end])
			kept += copy(g.sources[kept:], slices.Compact(g.sources[start:end]))
			continue
		}
		arcs = arcs[:0]
		for i := start; i < end; i++ {
			arcs = append(arcs, arc{g.sources[i], g.weights[i]})
		}
		slices.SortFunc(arcs, func(a, b arc) int {
			return cmp.Or(cmp.Compare(a.source, b.source), cmp.Compare(a.weight, b.weight))
		})
		for i, a := range arcs {
			if i > 0 && a.source == arcs[i-1].source {
				g.weights[kept-1] += a.weight
				continue
			}
			g.sources[kept], g.weights[kept] = a.source, a.weight
			kept++
		}
	}
	g.offsets[g.n], g.sources = int32(kept), g.sources[:kept]
	if g.weights != nil {
		g.weights = g.weights[:kept]
	}
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return g.n }

// IsComplete reports whether g came from Complete, and so stores no edges.
func (g *Graph) IsComplete() bool { return g.complete }

// Directed reports whether influence may run one way only.
func (g *Graph) Directed() bool { return g.directed }

// Adjacency returns g's own arrays, which the caller must not change: node v copies sources[offsets[v]:offsets[v+1]],
// in ascending order, with the weights at the same positions. All are nil for a complete graph.
func (g *Graph) Adjacency() (offsets, sources []int32, weights []float64) {
	return g.offsets, g.sources, g.weights
}

// Sources returns the nodes that v copies and their weights, which are nil if all are 1. A complete graph lists none.
func (g *Graph) Sources(v int) ([]int32, []float64) {
	if g.complete {
		return nil, nil
	}
	start, end := g.offsets[v], g.offsets[v+1]
	if g.weights == nil {
		return g.sources[start:end], nil
	}
	return g.sources[start:end], g.weights[start:end]
}

// Weighted yields each of the Sources with its weight.
func (g *Graph) Weighted(v int) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		sources, weights := g.Sources(v)
		for i, u := range sources {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			if !yield(u, weight) {
				return
			}
		}
	}
}

// MeanWeight returns the mean weight of v's sources, or 1 if it has none. The engine's rounding of it is frozen.
func (g *Graph) MeanWeight(v int) float64 {
	_, weights := g.Sources(v)
	mean := 1.0
	for i, weight := range weights {
		mean += (weight - mean) / float64(i+1)
	}
	return mean
}

// Reversed returns the graph in which each node's sources are those who copy it in g. It may lack names and attributes.
func (g *Graph) Reversed() *Graph {
	if !g.directed {
		return g
	}
	edges := Edges{From: make([]int32, 0, len(g.sources)), To: g.sources, Weights: g.weights}
	for v := range int32(g.n) {
		for range g.offsets[v+1] - g.offsets[v] {
			edges.From = append(edges.From, v)
		}
	}
	return New(g.n, edges, true)
}

// Influences reports whether v can copy u.
func (g *Graph) Influences(u, v int) bool {
	if g.complete {
		return u != v
	}
	sources, _ := g.Sources(v)
	_, found := slices.BinarySearch(sources, int32(u))
	return found
}

// Degree returns the number of nodes that can copy v.
func (g *Graph) Degree(v int) int {
	switch {
	case g.complete:
		return g.n - 1
	case g.directed:
		return int(g.degrees()[v])
	}
	return int(g.offsets[v+1] - g.offsets[v])
}

// EdgeCount returns the number of edges. An undirected edge counts once.
func (g *Graph) EdgeCount() int {
	switch {
	case g.complete:
		return g.n * (g.n - 1) / 2
	case g.directed:
		return len(g.sources)
	}
	return len(g.sources) / 2
}

// ByDegree orders the nodes, or all of g's if nodes is nil, by how many can copy them. Ties go to the lower number.
func (g *Graph) ByDegree(nodes []int32, highestFirst bool) []int32 {
	nodes = g.allIfNil(nodes)
	keys := make([]uint64, len(nodes))
	for i, v := range nodes {
		degree := uint32(g.Degree(int(v)))
		if highestFirst {
			degree = ^degree
		}
		keys[i] = uint64(degree)<<32 | uint64(v)
	}
	slices.Sort(keys)
	ordered := make([]int32, len(keys))
	for i, key := range keys {
		ordered[i] = int32(uint32(key))
	}
	return ordered
}

func (g *Graph) allIfNil(nodes []int32) []int32 {
	if nodes != nil {
		return nodes
	}
	nodes = make([]int32, g.Len())
	for v := range nodes {
		nodes[v] = int32(v)
	}
	return nodes
}
