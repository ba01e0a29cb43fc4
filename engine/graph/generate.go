package graph

import (
	"slices"
	"strconv"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// ErdosRenyi joins each pair of n nodes with probability p; each ordered pair, if directed.
func ErdosRenyi(n int, p float64, directed bool, seed int64) *Graph {
	source := random.New(seed, "erdos_renyi", 0)
	var edges Edges
	trials := newTrials(&source, p)
	for v := range n {
		trials.row(&edges, v, 0, v)
		if directed {
			trials.row(&edges, v, v+1, n)
		}
	}
	return New(n, edges, directed)
}

// StochasticBlock joins two nodes with probability pIn inside a block and pOut between blocks. Each node gets the
// attribute "block", counted from 0.
func StochasticBlock(sizes []int, pIn, pOut float64, seed int64) *Graph {
	source := random.New(seed, "stochastic_block", 0)
	var edges Edges
	var attributes [][]Attribute
	inside, outside := newTrials(&source, pIn), newTrials(&source, pOut)
	for block, size := range sizes {
		start, label := len(attributes), []Attribute{{"block", strconv.Itoa(block)}}
		for v := start; v < start+size; v++ {
			outside.row(&edges, v, 0, start)
			inside.row(&edges, v, start, v)
			attributes = append(attributes, label)
		}
	}
	return New(len(attributes), edges, false).WithLabels(nil, attributes)
}

// trials is one long sequence of coin tosses that skips from success to success (Batagelj and Brandes, 2005).
type trials struct {
	skip func() float64
	gap  float64
}

func newTrials(source *random.Source, p float64) *trials {
	skip := source.Skipper(p)
	return &trials{skip, skip()}
}

// row tosses for the edges from each of the nodes in [from, to) to v.
func (t *trials) row(edges *Edges, v, from, to int) {
	for t.gap < float64(to-from) {
		from += int(t.gap)
		edges.add(from, v)
		from, t.gap = from+1, t.skip()
	}
	t.gap -= float64(to - from)
}

// WattsStrogatz joins each node of a ring to its k nearest (k even and below n), then moves the far end of each edge,
// with probability rewire, to a uniformly drawn node that is not yet a neighbour.
func WattsStrogatz(n, k int, rewire float64, seed int64) *Graph {
	source := random.New(seed, "watts_strogatz", 0)
	edges := Edges{From: make([]int32, 0, n*k/2), To: make([]int32, 0, n*k/2)}
	for step := 1; step <= k/2; step++ {
		for v := range n {
			edges.add(v, (v+step)%n)
		}
	}
	points := func(u, v int) bool {
		for i := u; i < len(edges.To); i += n {
			if int(edges.To[i]) == v {
				return true
			}
		}
		return false
	}
	degree := slices.Repeat([]int32{int32(k)}, n)
	for i, from := range edges.From {
		if source.Float() >= rewire || int(degree[from]) == n-1 {
			continue
		}
		v, u := int(from), source.Below(n)
		for u == v || points(u, v) || points(v, u) {
			u = source.Below(n)
		}
		degree[edges.To[i]]--
		degree[u]++
		edges.To[i] = int32(u)
	}
	return New(n, edges, false)
}

// BarabasiAlbert grows a star of m+1 nodes to n nodes. Each new node joins m distinct nodes, drawn by degree.
func BarabasiAlbert(n, m int, seed int64) *Graph {
	source := random.New(seed, "barabasi_albert", 0)
	edges := Edges{From: make([]int32, 0, (n-m)*m), To: make([]int32, 0, (n-m)*m)}
	for v := 1; v <= m; v++ {
		edges.add(v, 0)
	}
	ends := [2][]int32{edges.From[:cap(edges.From)], edges.To[:cap(edges.To)]}
	joinedBy := make([]int32, n)
	for v := m + 1; v < n; v++ {
		old := len(edges.To)
		for len(edges.To) < old+m {
			end := source.Below(2 * old)
			if u := ends[end&1][end>>1]; int(joinedBy[u]) != v {
				joinedBy[u] = int32(v)
				edges.add(v, int(u))
			}
		}
	}
	g := New(n, edges, false)
	g.connected = nil // it is, as every node has joined older ones
	return g
}

// Lattice returns a square grid, numbered row by row. A periodic one wraps around at its sides.
func Lattice(rows, columns int, periodic bool) *Graph {
	var edges Edges
	for r := range rows {
		for c := range columns {
			if periodic || c+1 < columns {
				edges.add(r*columns+c, r*columns+(c+1)%columns)
			}
			if periodic || r+1 < rows {
				edges.add(r*columns+c, (r+1)%rows*columns+c)
			}
		}
	}
	return New(rows*columns, edges, false)
}
