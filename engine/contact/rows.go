package contact

import (
	"cmp"
	"errors"
	"fmt"
	"sort"
)

// Rows holds contacts as columns of equal length, in any order. Times are whole numbers of ticks, so that they keep their order and
// their ties however large they are.
type Rows struct {
	Start, End     []int64 // End is nil for instants
	Source, Target []int32
}

func (r Rows) check(nodes int) error {
	count := len(r.Start)
	switch {
	case len(r.Source) != count || len(r.Target) != count || (r.End != nil && len(r.End) != count):
		return errors.New("the contacts' columns differ in length; give each contact a start, a source and a target")
	case count > MaxContacts:
		return fmt.Errorf("there are more than the limit of %d contacts; take a part of them", MaxContacts)
	}

	for i, source := range r.Source {
		if target := r.Target[i]; source == target || max(uint(source), uint(target)) >= uint(nodes) {
			return fmt.Errorf("contact %d is between %d and %d; give two of the nodes 0 to %d", i, source, target, nodes-1)
		}
		if r.End != nil && r.End[i] < r.Start[i] {
			return fmt.Errorf("contact %d ends before it starts; correct it", i)
		}
	}
	return nil
}

func (r Rows) length(i int) int64 {
	if r.End == nil {
		return 0
	}
	return r.End[i] - r.Start[i]
}

func (r Rows) putLowerFirst() {
	for i, source := range r.Source {
		r.Source[i], r.Target[i] = min(source, r.Target[i]), max(source, r.Target[i])
	}
}

// compareTied orders two contacts that come at the same time.
func (r *Rows) compareTied(i, j int) int {
	if order := cmp.Or(cmp.Compare(r.Source[i], r.Source[j]), cmp.Compare(r.Target[i], r.Target[j])); order != 0 {
		return order
	}
	return cmp.Compare(r.length(i), r.length(j))
}

// byTime sorts the columns where they are, as a long list fills much of the memory.
type byTime struct{ Rows }

func (r *byTime) Len() int { return len(r.Start) }

func (r *byTime) Less(i, j int) bool {
	if r.Start[i] != r.Start[j] {
		return r.Start[i] < r.Start[j]
	}
	return r.compareTied(i, j) < 0
}

func (r *byTime) Swap(i, j int) {
	r.Start[i], r.Start[j] = r.Start[j], r.Start[i]
	r.Source[i], r.Source[j] = r.Source[j], r.Source[i]
	r.Target[i], r.Target[j] = r.Target[j], r.Target[i]
	if r.End != nil {
		r.End[i], r.End[j] = r.End[j], r.End[i]
	}
}

// sorted returns the rows in order and without repeats, in the same memory.
func (r Rows) sorted() Rows {
	order := &byTime{r}
	sort.Sort(order)

	kept := min(len(r.Start), 1)
	for i := 1; i < len(r.Start); i++ {
		if order.Less(kept-1, i) {
			order.Swap(kept, i)
			kept++
		}
	}
	r.Start, r.Source, r.Target = r.Start[:kept], r.Source[:kept], r.Target[:kept]
	if r.End != nil {
		r.End = r.End[:kept]
	}
	return r
}

// startAtZero takes the first start of sorted rows from all their times. It reports false if one of them does not fit then.
func (r Rows) startAtZero() bool {
	first := r.Start[0]
	for _, column := range [][]int64{r.Start, r.End} {
		for i := range column {
			column[i] -= first
			if column[i] < 0 {
				return false
			}
		}
	}
	return true
}

// renumbered returns a copy of those rows in which both nodes have a new number. One that has none has -1.
func (r Rows) renumbered(numbers []int32) (kept Rows) {
	for i, start := range r.Start {
		source, target := numbers[r.Source[i]], numbers[r.Target[i]]
		if min(source, target) < 0 {
			continue
		}
		kept.Start = append(kept.Start, start)
		kept.Source = append(kept.Source, source)
		kept.Target = append(kept.Target, target)
		if r.End != nil {
			kept.End = append(kept.End, r.End[i])
		}
	}
	return kept
}
