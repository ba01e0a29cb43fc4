package theory

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"sort"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/engine/internal/random"
)

// Reach returns the share once so many of the candidates are converted: the first ones under ByDegree or InOrder, and else ones
// that are drawn at random. It is exact if stderr is 0, and otherwise a mean over draws that are the same on every CPU.
func (s Search) Reach(ctx context.Context, conversions int) (share, stderr float64, err error) {
	const work, fewestDraws, mostDraws = 1_000_000, 16, 400
	const mostAtOnce = 4 // each has a system of its own in memory
	candidates, g := s.candidates(), s.Setting.Graph
	if s.ByDegree || s.InOrder || conversions == 0 || conversions == len(candidates) || s.Setting.nodesAreAlike() {
		return s.Setting.Share(candidates[:conversions], s.Backfire)
	}

	_, arcs, _ := g.Adjacency()
	shares := make([]float64, max(fewestDraws, min(work/(g.Len()+len(arcs)), mostDraws)))
	var draws errgroup.Group
	draws.SetLimit(min(runtime.GOMAXPROCS(0), mostAtOnce))
	for i := range shares {
		draws.Go(func() error {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			source := random.New(1, "conversions", i) // each draw's nodes are the first of those for a larger number
			converted := source.Choose(slices.Clone(candidates), conversions)
			e, err := s.Setting.after(converted, s.Backfire, &source).Solve()
			shares[i] = e.N1() / float64(g.Len())
			return err
		})
	}
	if err := draws.Wait(); err != nil {
		return 0, 0, err
	}
	share, stderr = meanWithError(shares)
	return share, stderr, nil
}

// after returns the setting once some nodes are converted, with one draw of whom they radicalise.
func (s Setting) after(converted []int32, backfire float64, source *random.Source) Setting {
	s.Held = slices.Clone(s.Held)
	for _, v := range converted {
		s.Held[v] = 1
	}
	free := s.FreeNodes()
	for _, v := range source.Choose(free, min(Radicalised(backfire, len(converted)), len(free))) {
		s.Held[v] = 0
	}
	return s
}

func meanWithError(values []float64) (mean, stderr float64) {
	n, squares := float64(len(values)), 0.0
	mean = sum(values) / n
	for _, x := range values {
		squares += float64((x - mean) * (x - mean))
	}
	return mean, math.Sqrt(squares / max(n-1, 1) / n)
}

// Fewest returns the least number of conversions for which Reach meets the target. If none does, it returns the best that it
// has tried.
func (s Search) Fewest(ctx context.Context) (count int, met bool, err error) {
	best := -1.0
	enough := func(k int) bool {
		if err != nil {
			return false
		}
		var share float64
		share, _, err = s.Reach(ctx, k)
		if err == nil {
			err = context.Cause(ctx)
		}
		if share > best+shareTolerance {
			best, count = share, k
		}
		return s.meets(share)
	}

	firstAfter := func(low, high int) int {
		return low + 1 + sort.Search(high-low-1, func(i int) bool { return enough(low + 1 + i) })
	}

	most := s.Most()
	for low, high := -1, 0; low < most; low, high = high, min(2*high+1, most) {
		if enough(high) {
			fewest := firstAfter(low, high)
			return fewest, true, err
		}
	}

	// Under backfire the share rises and falls again, and the doubling may have stepped over its peak.
	for step := (count + 1) / 2; step > 0 && s.Backfire > 0; step /= 2 {
		for _, k := range []int{count - step, count + step} {
			if k >= 0 && k <= most && enough(k) {
				fewest := firstAfter(0, k)
				return fewest, true, err
			}
		}
	}
	return count, false, err
}

// SettleTime returns how long the mean share takes to come 95% of the way to its new equilibrium, once the nodes are converted in a
// group that stands at its present one. It is right to 1% if stderr is 0, and otherwise a mean over draws of the backfire.
func (s Setting) SettleTime(ctx context.Context, converted []int32, backfire float64) (time, stderr float64, err error) {
	s.deadline = 0
	before, err := s.Solve()
	if err != nil {
		return 0, 0, err
	}
	times := make([]float64, 1)
	if Radicalised(backfire, len(converted)) > 0 && !s.nodesAreAlike() {
		times = make([]float64, 8)
	}
	f := s.flow()
	for i := range times {
		source := random.New(1, "settling", i)
		times[i], err = s.after(converted, backfire, &source).settle(ctx, f, before.Means)
		if err != nil {
			return 0, 0, err
		}
	}
	time, stderr = meanWithError(times)
	return time, stderr, nil
}

// settle goes on in steps that double until it has passed the mark, and then halves them. It gives NaN if that takes too long.
func (s Setting) settle(ctx context.Context, f *flow, start []float64) (time float64, _ error) {
	const longest = 1e7
	end, err := s.Solve()
	if err != nil {
		return 0, err
	}
	means := slices.Clone(start)
	for v, opinion := range s.Held {
		if opinion != Free {
			means[v] = end.Means[v]
		}
	}
	gap := end.N1() - sum(means)
	if math.Abs(gap) < shareTolerance*float64(len(means)) {
		return 0, nil
	}

	finest := 1e-9
	if f.inSteps {
		finest = 0.5
	}
	for step, passed := 1.0, false; !passed || step > max(time/200, finest); {
		later := slices.Clone(means)
		err := f.advance(ctx, later, s.Held, step)
		switch {
		case errors.Is(err, errTooLong) || time > longest:
			return math.NaN(), nil
		case err != nil:
			return 0, err
		case (end.N1()-sum(later))/gap <= 0.05:
			passed = true
		default:
			means, time = later, time+step
		}
		if passed {
			step /= 2
		} else {
			step *= 2
		}
	}
	if f.inSteps { // the step after the last that falls short
		time++
	}
	return time, nil
}
