package playback

import (
	"errors"
	"iter"
	"sync"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/edgeset"
)

// Network is a run's network as it stands at one time. Its members are the nodes of the graph. The outsiders follow them, and
// hear nobody unless the graph is complete.
type Network struct {
	Graph *graph.Graph // at time 0
	Twins []int32      // of the outsiders that have arrived

	edges     *edgeset.Set // nil unless they move
	audiences func() *graph.Graph
}

// NewNetwork returns the network at time 0.
func NewNetwork(g *graph.Graph, rewired bool) *Network {
	n := &Network{Graph: g, audiences: sync.OnceValue(g.Reversed)}
	if rewired {
		offsets, neighbours, _ := g.Adjacency()
		n.edges = edgeset.New(offsets, neighbours)
	}
	return n
}

// Reset goes back to time 0, for another run on the same graph.
func (n *Network) Reset() {
	n.Twins = n.Twins[:0]
	if n.Moves() {
		n.edges.Reset()
	}
}

// Moves reports whether the edges among the members can change.
func (n *Network) Moves() bool { return n.edges != nil }

// Len returns the number of nodes that are there.
func (n *Network) Len() int { return n.Graph.Len() + len(n.Twins) }

var errMisfit = errors.New("a stored change does not fit its network; check the dataset with `zealot verify`")

// Apply takes the network to the end of a stretch.
func (n *Network) Apply(c *Changes) error {
	for _, made := range c.Conversions {
		if made.Cause == engine.Add && !n.Add(made.Twin) {
			return errMisfit
		}
	}
	for i, node := range c.Rewirings.Node {
		if !n.Rewire(node, c.Rewirings.Dropped[i], c.Rewirings.Added[i]) {
			return errMisfit
		}
	}
	return nil
}

// Add lets an outsider arrive. It reports false, and changes nothing, unless the twin is a member.
func (n *Network) Add(twin int32) bool {
	if uint(twin) >= uint(n.Graph.Len()) {
		return false
	}
	n.Twins = append(n.Twins, twin)
	return true
}

// Rewire moves a node's edge from one neighbour to another node. It reports false, and changes nothing, if that cannot be.
func (n *Network) Rewire(node, dropped, added int32) bool {
	return n.Moves() && n.edges.Rewire(node, dropped, added)
}

// Sources returns the members that a member hears, and their weights or nil. A complete graph lists none.
func (n *Network) Sources(member int32) ([]int32, []float64) {
	if n.Moves() {
		return n.edges.Neighbours(member), nil
	}
	return n.Graph.Sources(int(member))
}

// Audience yields the members that hear an outsider, with the weights: those who hear its twin, and then the twin. It is for a
// graph that is not complete.
func (n *Network) Audience(outsider int32) iter.Seq2[int32, float64] {
	twin := n.Twins[int(outsider)-n.Graph.Len()]
	return func(yield func(int32, float64) bool) {
		for listener, weight := range n.audiences().Weighted(int(twin)) {
			if !yield(listener, weight) {
				return
			}
		}
		yield(twin, n.Graph.MeanWeight(int(twin)))
	}
}

// Hears reports whether a node can copy another.
func (n *Network) Hears(node, source int32) bool {
	members := int32(n.Graph.Len())
	switch {
	case n.Moves():
		return n.edges.Find(node, source) >= 0
	case n.Graph.IsComplete():
		return node != source
	case node >= members:
		return false
	case source >= members:
		twin := n.Twins[source-members]
		return twin == node || n.Graph.Influences(int(twin), int(node))
	}
	return n.Graph.Influences(int(source), int(node))
}

// Members returns the graph of the members as it now stands.
func (n *Network) Members() *graph.Graph {
	if !n.Moves() {
		return n.Graph
	}
	from, to := n.edges.Edges()
	return graph.New(n.Graph.Len(), graph.Edges{From: from, To: to}, false)
}
