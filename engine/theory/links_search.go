package theory

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Up to so many nodes, the search inverts the system and rates every pair. The second is for the laws that need a new inverse at every step.
const mostDenseNodes, mostReinvertedNodes = 3000, 500

// linkSearch finds each step's best link. It rates pairs by their response, and then solves the setting for the best of them.
type linkSearch struct {
	ends        []int32
	room        int       // for more links
	whole       *response // of all ends; nil if it must be found afresh
	approximate bool
}

// ratedPair has its nodes' places in a response.
type ratedPair struct {
	a, b   int
	effect float64
}

func (s *linkSearch) next(ctx context.Context, now linked) (linked, error) {
	const work, enough, agreement = 200_000, 4, 1e-7
	_, arcs, _ := now.Graph.Adjacency()
	tries, isRatedExactly := max(work/(len(now.Held)+len(arcs)+100), 1), now.changesTwoEquations()
	if isRatedExactly {
		tries = min(tries, enough)
	}

	r, err := s.responseOf(ctx, now)
	if err != nil {
		return linked{}, err
	}
	rated := r.best(now.Setting, tries)
	pairs := make([]pair, len(rated))
	for i, p := range rated {
		pairs[i] = pair{r.nodes[p.a], r.nodes[p.b]}
	}
	if len(pairs) == 0 { // the shortlist has a link between any two
		pairs = now.mostOpposed(s.ends)
	}
	best, err := now.bestOf(ctx, slices.SortedFunc(slices.Values(pairs), func(p, q pair) int { return slices.Compare(p[:], q[:]) }))
	if err != nil {
		return linked{}, err
	}

	wasForeseen := isRatedExactly && s.whole != nil && math.Abs(now.variance+rated[0].effect-best.variance) < agreement
	s.approximate = s.approximate || (!wasForeseen && len(pairs) < s.room)
	s.room--
	if chosen := slices.Index(pairs, best.last); wasForeseen && r.add(rated[chosen].a, rated[chosen].b) {
		r.sys = best.linkSystem(denseLeak)
	} else {
		s.whole = nil
	}
	return best, nil
}

// denseLeak is as small a leak of the unreached nodes as the inverse can bear.
const denseLeak = 1e-9

func (s *linkSearch) responseOf(ctx context.Context, now linked) (_ *response, err error) {
	n := len(now.Held)
	if n > mostDenseNodes || (n > mostReinvertedNodes && !now.changesTwoEquations()) {
		return shortlistedResponse(ctx, now.Setting, s.ends)
	}
	if s.whole == nil {
		s.whole, err = wholeResponse(ctx, now.Setting, s.ends)
	}
	return s.whole, err
}

// best returns so many open pairs, with the one that lowers the variance most first.
func (r *response) best(s Setting, count int) (best []ratedPair) {
	for b, target := range r.nodes {
		for a, source := range r.nodes {
			if !r.directed && source >= target { // the nodes ascend
				break
			}
			p := ratedPair{a: a, b: b, effect: r.effect(a, b)}
			if math.IsNaN(p.effect) {
				p.effect = math.Inf(1)
			}
			if (len(best) < count || p.effect < best[count-1].effect) && s.isOpen(pair{source, target}) {
				place, _ := slices.BinarySearchFunc(best, p, func(p, q ratedPair) int { return cmp.Or(cmp.Compare(p.effect, q.effect), -1) })
				best = slices.Insert(best, place, p)
				best = best[:min(len(best), count)]
			}
		}
	}
	return best
}

// wholeResponse inverts the system. That cannot be interrupted, so it is left to itself if the context ends.
func wholeResponse(ctx context.Context, s Setting, ends []int32) (*response, error) {
	found := make(chan *response, 1)
	go func() { found <- invert(s, ends) }()
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case r := <-found:
		if r == nil {
			return nil, errUnsolved
		}
		return r, nil
	}
}

// invert returns nil if the matrix is singular to the last digit.
func invert(s Setting, ends []int32) *response {
	sys, n := s.linkSystem(denseLeak), len(s.Held)
	inverse := mat.NewDense(n, n, nil) // of the transposed matrix, so that a column lies in one row
	for v := range n {
		inverse.Set(v, v, sys.diagonal[v])
		for i := sys.offsets[v]; i < sys.offsets[v+1]; i++ {
			inverse.Set(int(sys.columns[i]), v, -sys.pulls[i])
		}
	}
	if condition, _ := errors.AsType[mat.Condition](inverse.Inverse(inverse)); math.IsInf(float64(condition), 1) {
		return nil
	}

	means, columns := make([]float64, n), mat.NewDense(len(ends), n, nil)
	for v, rhs := range sys.rhs {
		floats.AddScaled(means, rhs, inverse.RawRowView(v))
	}
	for a, v := range ends {
		columns.SetRow(a, inverse.RawRowView(int(v)))
	}
	return newResponse(sys, s.Graph.Directed(), ends, means, columns)
}
