package contact

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Order says when the contacts of a list come.
type Order string

// The orders. Holme and Saramäki (2012) review them as null models.
const (
	Observed   Order = "observed"
	Reversed   Order = "reversed"   // each time t becomes last - t
	Shuffled   Order = "shuffled"   // the times are dealt out anew among the contacts, once for each run; a spell keeps its length
	Aggregated Order = "aggregated" // each pair meets at Poisson times, as often on average as in a round; for instants only
)

// Play is a list, and how the runs of a model play it.
type Play struct {
	List   *List
	Order  Order    // "" means Observed
	Repeat int      // the number of rounds; 0 means 1
	Chance *float64 // that an instant is a ring; nil means 1
}

// End returns when the last round ends.
func (p *Play) End() float64 { return float64(float64(p.rounds())*p.List.round) / p.List.unit }

func (p *Play) rounds() int { return max(p.Repeat, 1) }

// Validate returns the first thing that keeps p from being played on a graph, which must have the edges of the list's own.
func (p *Play) Validate(g *graph.Graph) error {
	switch {
	case p.List == nil || p.List.graph == nil:
		return errors.New("there is no List; make one with New, or read one with package graphio")
	case !haveSameEdges(g, p.List.graph):
		return errors.New("the graph is not that of the List; take the List's Graph")
	case !slices.Contains([]Order{"", Observed, Reversed, Shuffled, Aggregated}, p.Order):
		return fmt.Errorf("the Order is %q; use one of the package's constants", p.Order)
	case p.Repeat < 0 || (p.Chance != nil && !(*p.Chance >= 0 && *p.Chance <= 1)):
		return errors.New("the Repeat or the Chance is impossible; make the first at least 1, and the second from 0 to 1")
	case p.List.HasSpells() && p.Order == Aggregated:
		return errors.New("aggregated spells are a fixed graph; give the model the List's Graph, and no contacts")
	case p.List.HasSpells() && p.Chance != nil:
		return errors.New("spells have no Chance; remove it, and set the nodes' activity")
	}
	return nil
}

func haveSameEdges(g, h *graph.Graph) bool {
	isSame := func(a, b []int32) bool {
		return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
	}
	offsets, sources, _ := g.Adjacency()
	ownOffsets, ownSources, _ := h.Adjacency()
	return g.Directed() == h.Directed() && isSame(offsets, ownOffsets) && isSame(sources, ownSources)
}

// sequence is one round of a list in some order.
type sequence struct {
	starts []int64 // which ascend
	rows   []int32 // the contact that comes at each of them; nil for the list's own order
}

func (s sequence) row(position int) int {
	if s.rows == nil {
		return position
	}
	return int(s.rows[position])
}

func (l *List) reverse() sequence {
	ends := l.rows.Start
	if l.HasSpells() {
		ends = l.rows.End
	}
	s := sequence{starts: make([]int64, l.Len()), rows: make([]int32, l.Len())}
	for i := range s.rows {
		s.rows[i] = int32(l.Len() - 1 - i)
	}
	slices.SortFunc(s.rows, func(i, j int32) int { return cmp.Compare(ends[j], ends[i]) })

	last := ends[s.rows[0]]
	for i, row := range s.rows {
		s.starts[i] = last - ends[row]
	}
	l.sortTies(s)
	return s
}

// shuffle may use the memory of an earlier sequence's rows.
func (l *List) shuffle(memory []int32, source *random.Source) sequence {
	s := sequence{starts: l.rows.Start, rows: hot.Resized(memory, l.Len())}
	for i := range s.rows {
		j := source.Below(i + 1)
		s.rows[i] = s.rows[j]
		s.rows[j] = int32(i)
	}
	l.sortTies(s)
	return s
}

func (l *List) sortTies(s sequence) {
	for first, end := 0, 1; first < len(s.starts); first, end = end, end+1 {
		for end < len(s.starts) && s.starts[end] == s.starts[first] {
			end++
		}
		if end-first > 1 {
			slices.SortFunc(s.rows[first:end], func(i, j int32) int { return l.rows.compareTied(int(i), int(j)) })
		}
	}
}
