package observe

import (
	"math"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/runs/playback"
)

// Links follows the share of the edges' weight whose ends disagree.
type Links interface {
	start(opinions []int8)
	play(c *playback.Changes) error
	// share is NaN for a graph without edges.
	share() float64
}

// NewLinks prepares for a scenario's runs on one of its graphs.
func NewLinks(s *config.Scenario, g *graph.Graph) Links {
	network := playback.NewNetwork(g, s.About.Rewires)
	if network.Moves() {
		return &movingLinks{network: network}
	}
	return newFixedLinks(network, s.N-g.Len())
}

// fixedLinks serves a network that is not rewired. An undirected edge counts in both directions, as in the table edges. Weights
// are held as whole numbers of a tiny unit, so that the sums do not drift however long a run is.
type fixedLinks struct {
	graph   *graph.Graph
	network *playback.Network
	unit    float64 // in units for each unit of weight

	offsets, ends []int32 // each node's edges, in either direction
	weights       []int64
	allWeight     int64

	opinion       []int8
	counts        [engine.MaxOpinions]int64 // on a complete graph
	added         map[int32][]tie           // the edges of added nodes, from both ends
	active, total int64
}

type tie struct {
	end    int32
	weight int64
}

// newFixedLinks prepares for a graph, to which up to so many nodes may be added.
func newFixedLinks(network *playback.Network, added int) *fixedLinks {
	g := network.Graph
	l := &fixedLinks{graph: g, network: network}
	if g.IsComplete() {
		return l
	}
	audiences := g.Reversed()
	all, mostAdded := 0.0, 0.0
	for v := range g.Len() {
		audience := weightOfSources(audiences, v)
		all += audience
		mostAdded = max(mostAdded, audience+g.MeanWeight(v))
	}
	_, exponent := math.Frexp(all + float64(float64(added)*mostAdded))
	l.unit = math.Ldexp(1, 61-exponent)

	l.offsets = []int32{0}
	for v := range g.Len() {
		if g.Directed() {
			l.list(g, v, 1)
			l.list(audiences, v, 1)
		} else {
			l.list(g, v, 2)
		}
		l.offsets = append(l.offsets, int32(len(l.ends)))
	}
	for _, weight := range l.weights {
		l.allWeight += weight
	}
	l.allWeight /= 2
	return l
}

func weightOfSources(g *graph.Graph, v int) (sum float64) {
	for _, weight := range g.Weighted(v) {
		sum += weight
	}
	return sum
}

func (l *fixedLinks) inUnits(weight float64) int64 {
	return int64(math.Round(float64(weight * l.unit)))
}

func (l *fixedLinks) list(g *graph.Graph, v int, directions int64) {
	for u, weight := range g.Weighted(v) {
		l.ends = append(l.ends, u)
		l.weights = append(l.weights, directions*l.inUnits(weight))
	}
}

func (l *fixedLinks) start(opinions []int8) {
	l.opinion = append(l.opinion[:0], opinions[:l.graph.Len()]...)
	l.network.Reset()
	l.added = nil
	clear(l.counts[:])
	l.active, l.total = 0, l.allWeight
	for v, opinion := range l.opinion {
		l.counts[opinion]++
		if !l.graph.IsComplete() {
			l.active += l.gain(int32(v), opinion, engine.None) // the weight of those that agree
		}
	}
	l.active = l.total - l.active/2
}

// gain returns by how much the active weight grows as a node goes from one opinion to another.
func (l *fixedLinks) gain(v int32, from, to int8) (gain int64) {
	change := func(theirs int8) int64 { return oneIf(theirs == from) - oneIf(theirs == to) }
	if int(v) < l.graph.Len() {
		weights := l.weights[l.offsets[v]:l.offsets[v+1]]
		for i, end := range l.ends[l.offsets[v]:l.offsets[v+1]] {
			gain += weights[i] * change(l.opinion[end])
		}
	}
	for _, t := range l.added[v] {
		gain += t.weight * change(l.opinion[t.end])
	}
	return gain
}

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func (l *fixedLinks) play(c *playback.Changes) error {
	if err := l.network.Apply(c); err != nil {
		return err
	}
	for i, v := range c.Events.Node {
		l.apply(v, int8(c.Events.Opinion[i]))
	}
	return nil
}

func (l *fixedLinks) apply(v int32, opinion int8) {
	if int(v) == len(l.opinion) {
		l.addNode(v, opinion)
		return
	}
	if l.graph.IsComplete() {
		l.counts[l.opinion[v]]--
		l.counts[opinion]++
	} else {
		l.active += l.gain(v, l.opinion[v], opinion)
	}
	l.opinion[v] = opinion
}

// addNode gives the new node the edges that the engine gives it.
func (l *fixedLinks) addNode(v int32, opinion int8) {
	l.opinion = append(l.opinion, opinion)
	l.counts[opinion]++
	if l.graph.IsComplete() {
		return
	}
	if l.added == nil {
		l.added = map[int32][]tie{}
	}
	for listener, weight := range l.network.Audience(v) {
		units := l.inUnits(weight)
		l.added[v] = append(l.added[v], tie{end: listener, weight: units})
		l.added[listener] = append(l.added[listener], tie{end: v, weight: units})
		l.total += units
		l.active += units * oneIf(l.opinion[listener] != opinion)
	}
}

func (l *fixedLinks) share() float64 {
	if !l.graph.IsComplete() {
		return float64(l.active) / float64(l.total)
	}
	n := int64(len(l.opinion))
	disagreeing := n * n
	for _, count := range l.counts {
		disagreeing -= count * count
	}
	return float64(disagreeing) / float64(n*(n-1))
}
