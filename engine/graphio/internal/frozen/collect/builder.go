// Package collect gathers the nodes and edges that a reader finds, and makes the graph.
package collect

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/files"
	"github.com/zealot-sim/zealot/engine/graphio/internal/frozen/record"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// ErrTooManyEdges refuses a network past graph.MaxEdges.
var ErrTooManyEdges = fmt.Errorf("the network has more than the limit of %d edges; take a part of it", graph.MaxEdges)

// Builder collects what a reader finds, and holds every rule that the formats share.
type Builder struct {
	Options    record.Options
	Reading    record.Reading // as it was given, and then as it was guessed
	Summary    record.Summary
	Nodes      Names
	Attributes [][]graph.Attribute
	Edges      graph.Edges
	Ways       []record.Way
	DefaultWay record.Way      // the file's default, which may be found after its edges
	edgeKeys   map[string]bool // the attributes seen on edges
	zeros      int
	Extension  string // of the network's file, which settles what its content leaves open
	Doubts     []string
	marks      decimalMarks // of the weights or the times in a table
	Contacts   *Contacts    // nil unless the times count
}

// New returns an empty Builder that follows a reading.
func New(options record.Options, given record.Reading) *Builder {
	options.Unweighted = options.Unweighted || options.CountRepeats
	return &Builder{
		Options: options, Reading: given, edgeKeys: map[string]bool{},
		Nodes: Names{Index: map[string]int32{}, wholeNumbers: given.WholeNumbers},
	}
}

// Doubt warns of a guess. A recorded reading makes no guess, and so gives no such warning.
func (b *Builder) Doubt(format string, args ...any) {
	b.Warn(format, args...)
	b.Doubts = append(b.Doubts, fmt.Sprintf(format, args...))
}

// Warn adds a warning to the summary.
func (b *Builder) Warn(format string, args ...any) {
	b.Summary.Warnings = append(b.Summary.Warnings, fmt.Sprintf(format, args...))
}

// SetAttribute gives a node a value, in place of any that it had. An empty key or value is ignored.
func (b *Builder) SetAttribute(v int32, key, value string) error {
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	if key == "" || value == "" {
		return nil
	}
	if strings.EqualFold(key, "label") {
		key = "label"
	}
	b.Attributes = append(b.Attributes, make([][]graph.Attribute, max(0, int(v)+1-len(b.Attributes)))...)
	list := slices.DeleteFunc(b.Attributes[v], func(a graph.Attribute) bool { return a.Key == key })
	b.Attributes[v] = append(list, graph.Attribute{Key: key, Value: value})
	size := 0
	for _, a := range b.Attributes[v] {
		size += len(a.Key) + len(a.Value) + len(`"":"",`)
	}
	if size > files.MaxAttributeBytes {
		return fmt.Errorf("node %q has more than %d KiB of attributes; drop the long ones", problem.Clip(b.Nodes.List[v]), files.MaxAttributeBytes>>10)
	}
	return nil
}

// IsWeight notes an edge's attribute, and reports whether it holds the weight: the one that the options name, or else
// "weight" or one of the format's other usual names.
func (b *Builder) IsWeight(key string, usual ...string) bool {
	if !b.edgeKeys[key] && len(b.edgeKeys) < 100 {
		b.edgeKeys[key] = true
	}
	if b.Options.Weights != "" {
		return strings.EqualFold(key, b.Options.Weights)
	}
	return !b.Options.Unweighted && (strings.EqualFold(key, "weight") || slices.Contains(usual, strings.ToLower(key)))
}

// AddEdge adds an edge between named nodes. A nil weight means that the file gives none, which counts as 1.
func (b *Builder) AddEdge(from, to, weight []byte, w record.Way) error {
	u, err1 := b.Nodes.Intern(from)
	v, err2 := b.Nodes.Intern(to)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	value := 1.0
	if weight != nil && !b.Options.Unweighted {
		var err error
		value, err = ParseWeight(weight)
		if err != nil {
			return err
		}
		if !b.Summary.Weighted {
			b.Summary.Weighted, b.Edges.Weights = true, slices.Repeat([]float64{1}, len(b.Edges.To))
		}
	}
	switch {
	case value == 0:
		b.zeros++
	case u == v:
		b.Summary.SelfLoops++
	case len(b.Edges.To) == graph.MaxEdges:
		return ErrTooManyEdges
	default:
		b.Push(u, v, value)
		b.Ways = append(b.Ways, w)
		b.Summary.TotalWeight += value
	}
	return nil
}

// Push adds an edge between two known nodes, without any check.
func (b *Builder) Push(u, v int32, weight float64) {
	b.Edges.From, b.Edges.To = append(b.Edges.From, u), append(b.Edges.To, v)
	if b.Summary.Weighted {
		b.Edges.Weights = append(b.Edges.Weights, weight)
	}
}

// Build makes the graph of all that has been collected, and completes the summary.
func (b *Builder) Build() (*graph.Graph, error) {
	n := len(b.Nodes.List)
	if n == 0 {
		return nil, errors.New("the file holds no nodes or edges; check that it is the network")
	}
	if name := b.Options.Weights; name != "" && !b.Summary.Weighted {
		return nil, fmt.Errorf("no edge has a column or attribute %q for `weights`%s", name,
			cmp.Or(problem.Suggest(name, slices.Values(slices.Sorted(maps.Keys(b.edgeKeys)))), "; remove the key"))
	}
	names, attributes := b.numberNodes()
	if b.Options.CountRepeats {
		b.Summary.Weighted, b.Edges.Weights = true, slices.Repeat([]float64{1}, len(b.Edges.To))
	}
	b.orient()
	g := graph.New(n, b.Edges, b.Summary.Direction != record.Undirected)
	b.Summary.Duplicates = len(b.Edges.To) - g.EdgeCount()
	if b.Options.Direction == "" && b.DefaultWay == record.Undeclared && b.Summary.Duplicates > 0 && !g.Directed() {
		b.warnOfDirection(g)
	}
	if b.zeros > 0 {
		b.Warn("%d lines have the weight 0, and make no edge", b.zeros)
	}
	return g.WithLabels(names, attributes), nil
}

// numberNodes gives the nodes their numbers in the order of their names, and the edges those numbers.
func (b *Builder) numberNodes() (names []string, attributes [][]graph.Attribute) {
	order := b.Nodes.order()
	n := len(order)
	number, names := make([]int32, n), make([]string, n)
	if b.Attributes != nil {
		attributes = make([][]graph.Attribute, n)
	}
	for i, v := range order {
		number[v], names[i] = int32(i), b.Nodes.List[v]
		if int(v) < len(b.Attributes) {
			attributes[i] = b.Attributes[v]
			slices.SortFunc(attributes[i], func(x, y graph.Attribute) int { return strings.Compare(x.Key, y.Key) })
		}
	}
	for i := range b.Edges.To {
		b.Edges.From[i], b.Edges.To[i] = number[b.Edges.From[i]], number[b.Edges.To[i]]
	}
	return names, attributes
}

// orient settles the direction. Where a file mixes the two kinds, its undirected edges run both ways.
func (b *Builder) orient() {
	directed := slices.Contains(b.Ways, record.OneWay) || (b.DefaultWay == record.OneWay && (len(b.Ways) == 0 || slices.Contains(b.Ways, record.Undeclared)))
	b.Summary.Direction = cmp.Or(b.Options.Direction, record.Undirected)
	if directed && b.Options.Direction == "" {
		b.Summary.Direction = record.Influences
	}
	for i, w := range b.Ways {
		if directed && b.Summary.Direction != record.Undirected && cmp.Or(w, b.DefaultWay) == record.BothWays {
			weight := 1.0
			if b.Summary.Weighted {
				weight = b.Edges.Weights[i]
			}
			b.Push(b.Edges.To[i], b.Edges.From[i], weight)
			if !b.Reading.FirstRelease {
				b.Summary.TotalWeight += weight
			}
		}
	}
	if b.Summary.Direction == record.Follows {
		b.Edges.From, b.Edges.To = b.Edges.To, b.Edges.From
	}
}

func (b *Builder) warnOfDirection(undirected *graph.Graph) {
	const remedy = "so the network may be directed, but it is read as undirected; " +
		"set `direction` (--direction) to influences, follows or undirected"
	pairs, directed := undirected.EdgeCount(), graph.New(undirected.Len(), b.Edges, true)
	both := directed.EdgeCount() - pairs
	switch {
	case both > 0 && both < pairs:
		b.Warn("%d pairs are listed both ways and %d one way, %s", both, pairs-both, remedy)
	case both > 0 && !isSymmetric(directed):
		b.Warn("the weights of some pairs differ by direction and are added up, %s", remedy)
	}
}

// isSymmetric takes a graph in which every edge runs both ways, and reports whether it weighs the same in both.
func isSymmetric(g *graph.Graph) bool {
	_, _, weights := g.Adjacency()
	_, _, reversed := g.Reversed().Adjacency()
	return slices.EqualFunc(weights, reversed, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a })
}

// AddNodes adds nodes, with or without edges.
func (b *Builder) AddNodes(names ...[]byte) error {
	for _, name := range names {
		if _, err := b.Nodes.Intern(name); err != nil {
			return err
		}
	}
	return nil
}
