// Package contact holds a list of who met whom and when, and the orders in which a run can play it. docs/contacts.md has the rules.
//
// The contacts of a run decide its events. So their order, their times and their random numbers belong to engine 3, and are frozen with it.
package contact

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/zealot-sim/zealot/engine/graph"
)

// MaxContacts is the length of the longest list.
const MaxContacts = 50_000_000

// List is some instants, or some spells, in order of time. It does not change once made, so goroutines may share it.
type List struct {
	rows     Rows // sorted, and from the tick 0 on
	graph    *graph.Graph
	unit     float64 // in ticks
	round    float64 // likewise
	reversed func() sequence
}

// New makes the list of some contacts among the nodes 0 to n-1. A unit of the model's time lasts so many ticks. The list takes the
// rows' memory over, and drops those that are repeated.
func New(n int, rows Rows, directed bool, unit float64) (*List, error) {
	if !(unit > 0 && unit <= math.MaxFloat64) {
		return nil, fmt.Errorf("a unit of time lasts %g ticks; make that a positive number", unit)
	}
	if err := rows.check(n); err != nil {
		return nil, err
	}
	if !directed {
		rows.putLowerFirst()
	}

	l, err := newList(rows.sorted(), unit)
	if err != nil {
		return nil, err
	}
	l.graph = graph.New(n, l.pairs(), directed)
	return l, nil
}

// newList takes sorted rows, and leaves the graph to its caller.
func newList(rows Rows, unit float64) (*List, error) {
	if len(rows.Start) == 0 {
		return nil, errors.New("there is no contact between two nodes; check that this is the list, and which of its columns are the ends")
	}
	if !rows.startAtZero() {
		return nil, errors.New("the times lie too far apart; count them in longer ticks")
	}

	l := &List{rows: rows, unit: unit}
	l.reversed = sync.OnceValue(l.reverse)
	if !l.HasSpells() {
		l.round = float64(rows.Start[l.Len()-1]) + l.leastGap()
		return l, nil
	}
	if slices.Equal(rows.Start, rows.End) {
		return nil, errors.New("every spell ends when it starts, so no edge is ever there; read them as instants, or give them a duration")
	}
	l.round = float64(slices.Max(rows.End))
	return l, nil
}

// leastGap returns that between two different times, or one unit if all are the same.
func (l *List) leastGap() float64 {
	least := int64(math.MaxInt64)
	for i, start := range l.rows.Start[1:] {
		if gap := start - l.rows.Start[i]; gap > 0 {
			least = min(least, gap)
		}
	}
	if least == math.MaxInt64 {
		return l.unit
	}
	return float64(least)
}

// pairs returns an edge for each contact, which weighs 1 or as much as it is long.
func (l *List) pairs() graph.Edges {
	if !l.HasSpells() {
		return graph.Edges{From: l.rows.Source, To: l.rows.Target, Weights: slices.Repeat([]float64{1}, l.Len())}
	}

	edges := graph.Edges{From: l.rows.Source, To: slices.Clone(l.rows.Target), Weights: make([]float64, l.Len())}
	for i := range edges.To {
		edges.Weights[i] = float64(l.rows.length(i)) / l.unit
		if edges.Weights[i] == 0 {
			edges.To[i] = edges.From[i] // a graph drops its loops
		}
	}
	return edges
}

// WithLabels returns the list with names and attributes for the nodes of its Graph, as that one's method takes them.
func (l *List) WithLabels(names []string, attributes [][]graph.Attribute) *List {
	labelled := *l
	labelled.graph = l.graph.WithLabels(names, attributes)
	return &labelled
}

// LargestComponent returns the contacts within that of the Graph. Time 0 is then the first of those.
func (l *List) LargestComponent() (*List, error) {
	component := l.graph.LargestComponent()
	if component == l.graph {
		return l, nil
	}

	numbers, next := slices.Repeat([]int32{-1}, l.graph.Len()), 0
	for v := range numbers { // the nodes keep their order, and their names
		if next < component.Len() && component.Name(next) == l.graph.Name(v) {
			numbers[v] = int32(next)
			next++
		}
	}
	kept, err := newList(l.rows.renumbered(numbers), l.unit)
	if err != nil {
		return nil, err
	}
	kept.graph = component
	return kept, nil
}

// Len returns the number of contacts.
func (l *List) Len() int { return len(l.rows.Start) }

// HasSpells reports whether the contacts last for a while.
func (l *List) HasSpells() bool { return l.rows.End != nil }

// Round returns how long it takes to play the list once, in the model's time.
func (l *List) Round() float64 { return l.round / l.unit }

// Span returns the model's time from the first contact to the last, or to the last end.
func (l *List) Span() float64 {
	if l.HasSpells() {
		return l.Round()
	}
	return float64(l.rows.Start[l.Len()-1]) / l.unit
}

// Graph returns the pairs that are ever in contact. Each weighs as much as it has instants, or as its spells are long.
func (l *List) Graph() *graph.Graph { return l.graph }

// Burstiness measures the gaps between a pair's contacts, over all pairs, by (sd - mean) / (sd + mean), as Goh and Barabási (2008) do.
// That is -1 for even gaps, 0 for those of a Poisson process, and near 1 for bursts. It is NaN with fewer than two gaps.
func (l *List) Burstiness() float64 {
	offsets, sources, _ := l.graph.Adjacency()
	latest := slices.Repeat([]int64{-1}, len(sources)) // for each pair, at its place among the sources

	var gaps, mean, squares float64
	for i, start := range l.rows.Start {
		first, end := offsets[l.rows.Target[i]], offsets[l.rows.Target[i]+1]
		place, isPair := slices.BinarySearch(sources[first:end], l.rows.Source[i])
		if !isPair {
			continue
		}
		pair := int(first) + place
		if latest[pair] >= 0 {
			gap := float64(start - latest[pair])
			gaps++
			surprise := gap - mean
			mean += surprise / gaps
			squares += surprise * (gap - mean)
		}
		latest[pair] = start
	}

	if gaps < 2 {
		return math.NaN()
	}
	sd := math.Sqrt(squares / gaps)
	return (sd - mean) / (sd + mean)
}
