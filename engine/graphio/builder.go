package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// way is what a file says about the direction of an edge.
type way uint8

const (
	undeclared way = iota
	oneWay
	bothWays
)

var errTooManyEdges = fmt.Errorf("the network has more than the limit of %d edges; take a part of it", graph.MaxEdges)

// builder collects what a reader finds, and holds every rule that the formats share.
type builder struct {
	options    Options
	reading    reading // as it was given, and then as it was guessed
	summary    Summary
	names      names
	attributes [][]graph.Attribute
	edges      graph.Edges
	ways       []way
	declared   way             // the file's default, which may be found after its edges
	edgeKeys   map[string]bool // the attributes seen on edges
	zeros      int
	extension  string // of the network's file, which settles what its content leaves open
	doubts     []string
	marks      decimalMarks // of the weights in a table

	keepsPercents bool // a sheet's 36% comes as that, and not as 0.36
}

func newBuilder(options Options, given reading) *builder {
	options.Unweighted = options.Unweighted || options.CountRepeats
	return &builder{
		options: options, reading: given, edgeKeys: map[string]bool{},
		names: names{index: map[string]int32{}, wholeNumbers: given.WholeNumbers},
	}
}

// doubt warns of a guess. A recorded reading makes no guess, and so gives no such warning.
func (b *builder) doubt(format string, args ...any) {
	b.warn(format, args...)
	b.doubts = append(b.doubts, fmt.Sprintf(format, args...))
}

func (b *builder) warn(format string, args ...any) {
	b.summary.Warnings = append(b.summary.Warnings, fmt.Sprintf(format, args...))
}

func (b *builder) setAttribute(v int32, key, value string) error {
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	if key == "" || value == "" {
		return nil
	}
	if strings.EqualFold(key, "label") {
		key = "label"
	}
	b.attributes = append(b.attributes, make([][]graph.Attribute, max(0, int(v)+1-len(b.attributes)))...)
	list := slices.DeleteFunc(b.attributes[v], func(a graph.Attribute) bool { return a.Key == key })
	b.attributes[v] = append(list, graph.Attribute{Key: key, Value: value})
	size := 0
	for _, a := range b.attributes[v] {
		size += len(a.Key) + len(a.Value) + len(`"":"",`)
	}
	if size > maxAttributeBytes {
		return fmt.Errorf("node %q has more than %d KiB of attributes; drop the long ones", problem.Clip(b.names.list[v]), maxAttributeBytes>>10)
	}
	return nil
}

// isWeight notes an edge's attribute, and reports whether it holds the weight: the one that the options name, or else
// "weight" or one of the format's other usual names.
func (b *builder) isWeight(key string, usual ...string) bool {
	if !b.edgeKeys[key] && len(b.edgeKeys) < 100 {
		b.edgeKeys[key] = true
	}
	if b.options.Weights != "" {
		return strings.EqualFold(key, b.options.Weights)
	}
	return !b.options.Unweighted && (strings.EqualFold(key, "weight") || slices.Contains(usual, strings.ToLower(key)))
}

// edge adds an edge between named nodes. A nil weight means that the file gives none, which counts as 1.
func (b *builder) edge(from, to, weight []byte, w way) error {
	u, err1 := b.names.intern(from)
	v, err2 := b.names.intern(to)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	value := 1.0
	if weight != nil && !b.options.Unweighted {
		var err error
		value, err = parseWeight(weight)
		if err != nil {
			return err
		}
		if !b.summary.Weighted {
			b.summary.Weighted, b.edges.Weights = true, slices.Repeat([]float64{1}, len(b.edges.To))
		}
	}
	switch {
	case value == 0:
		b.zeros++
	case u == v:
		b.summary.SelfLoops++
	case len(b.edges.To) == graph.MaxEdges:
		return errTooManyEdges
	default:
		b.push(u, v, value)
		b.ways = append(b.ways, w)
		b.summary.TotalWeight += value
	}
	return nil
}

func (b *builder) push(u, v int32, weight float64) {
	b.edges.From, b.edges.To = append(b.edges.From, u), append(b.edges.To, v)
	if b.summary.Weighted {
		b.edges.Weights = append(b.edges.Weights, weight)
	}
}

func (b *builder) build() (*graph.Graph, error) {
	n := len(b.names.list)
	if n == 0 {
		return nil, errors.New("the file holds no nodes or edges; check that it is the network")
	}
	if name := b.options.Weights; name != "" && !b.summary.Weighted {
		return nil, fmt.Errorf("no edge has a column or attribute %q for `weights`%s", name,
			cmp.Or(problem.Suggest(name, slices.Values(slices.Sorted(maps.Keys(b.edgeKeys)))), "; remove the key"))
	}
	order := b.names.order()
	number, names := make([]int32, n), make([]string, n)
	var attributes [][]graph.Attribute
	if b.attributes != nil {
		attributes = make([][]graph.Attribute, n)
	}
	for i, v := range order {
		number[v], names[i] = int32(i), b.names.list[v]
		if int(v) < len(b.attributes) {
			attributes[i] = b.attributes[v]
			slices.SortFunc(attributes[i], func(x, y graph.Attribute) int { return strings.Compare(x.Key, y.Key) })
		}
	}
	for i := range b.edges.To {
		b.edges.From[i], b.edges.To[i] = number[b.edges.From[i]], number[b.edges.To[i]]
	}
	if b.options.CountRepeats {
		b.summary.Weighted, b.edges.Weights = true, slices.Repeat([]float64{1}, len(b.edges.To))
	}
	b.orient()
	g := graph.New(n, b.edges, b.summary.Direction != Undirected)
	b.summary.Duplicates = len(b.edges.To) - g.EdgeCount()
	if b.options.Direction == "" && b.declared == undeclared && b.summary.Duplicates > 0 && !g.Directed() {
		b.warnOfDirection(g)
	}
	if b.zeros > 0 {
		b.warn("%d lines have the weight 0, and make no edge", b.zeros)
	}
	return g.WithLabels(names, attributes), nil
}

// orient settles the direction. Where a file mixes the two kinds, its undirected edges run both ways.
func (b *builder) orient() {
	directed := slices.Contains(b.ways, oneWay) || (b.declared == oneWay && (len(b.ways) == 0 || slices.Contains(b.ways, undeclared)))
	b.summary.Direction = cmp.Or(b.options.Direction, Undirected)
	if directed && b.options.Direction == "" {
		b.summary.Direction = Influences
	}
	for i, w := range b.ways {
		if directed && b.summary.Direction != Undirected && cmp.Or(w, b.declared) == bothWays {
			weight := 1.0
			if b.summary.Weighted {
				weight = b.edges.Weights[i]
			}
			b.push(b.edges.To[i], b.edges.From[i], weight)
			if !b.reading.FirstRelease {
				b.summary.TotalWeight += weight
			}
		}
	}
	if b.summary.Direction == Follows {
		b.edges.From, b.edges.To = b.edges.To, b.edges.From
	}
}

func (b *builder) warnOfDirection(undirected *graph.Graph) {
	const remedy = "so the network may be directed, but it is read as undirected; " +
		"set `direction` (--direction) to influences, follows or undirected"
	pairs, directed := undirected.EdgeCount(), graph.New(undirected.Len(), b.edges, true)
	both := directed.EdgeCount() - pairs
	switch {
	case both > 0 && both < pairs:
		b.warn("%d pairs are listed both ways and %d one way, %s", both, pairs-both, remedy)
	case both > 0 && !isSymmetric(directed):
		b.warn("the weights of some pairs differ by direction and are added up, %s", remedy)
	}
}

// isSymmetric takes a graph in which every edge runs both ways, and reports whether it weighs the same in both.
func isSymmetric(g *graph.Graph) bool {
	_, _, weights := g.Adjacency()
	_, _, reversed := g.Reversed().Adjacency()
	return slices.EqualFunc(weights, reversed, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a })
}

func wayNamed(word string) way {
	switch strings.ToLower(word) {
	case "directed":
		return oneWay
	case "undirected", "mutual":
		return bothWays
	}
	return undeclared
}

// nodes adds nodes, with or without edges.
func (b *builder) nodes(names ...[]byte) error {
	for _, name := range names {
		if _, err := b.names.intern(name); err != nil {
			return err
		}
	}
	return nil
}
