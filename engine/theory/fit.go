package theory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// Series is N1 in a group of N, observed at times that ascend and are in units of one ring for each node.
type Series struct {
	N     int
	Times []float64
	Ones  []int
}

// Fit is the zealots on a complete graph under which a series is likeliest (Vendeville, Guedj and Zhou, 2021).
type Fit struct {
	Z0, Z1        int
	LogLikelihood float64
	// Share is z1 / (z0 + z1). Low and High span it over all pairs within 1.92 of the best log-likelihood, which makes a 95% interval.
	// They are NaN if all those pairs have one share, as whole numbers or a bound then hide how uncertain it is.
	Share, ShareLow, ShareHigh float64
	OnBound                    bool // a number of zealots is 1, or the most that the series allows
	// Backtest has, from the third point on, the mean share that a fit of the points before each gives for it.
	Backtest []float64

	series Series
}

// zealotPair is a candidate, with the log-likelihood of the series up to each point for as long as it is possible.
type zealotPair struct {
	z0, z1 int
	upTo   []float64
}

func (c zealotPair) share() float64 { return float64(c.z1) / float64(c.z0+c.z1) }

// ErrTooMuchWork is in the error for a series that would take more than some minutes to fit.
var ErrTooMuchWork = errors.New("the fit would take too long")

// FitSeries tries every pair of whole numbers from 1 on. progress may be nil, and is told the share of the work that is done.
func FitSeries(ctx context.Context, s Series, progress func(done float64)) (Fit, error) {
	if err := s.check(); err != nil {
		return Fit{}, err
	}
	var candidates []zealotPair
	for z0 := 1; z0 <= s.N-slices.Max(s.Ones[:2]); z0++ {
		for z1 := 1; z1 <= slices.Min(s.Ones[:2]); z1++ {
			candidates = append(candidates, zealotPair{z0: z0, z1: z1})
		}
	}
	if s.work(len(candidates)) > 1e12 {
		return Fit{}, ErrTooMuchWork
	}

	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < len(candidates) && ctx.Err() == nil; i++ {
		group.Go(func() error { candidates[i].score(s); return nil })
		if progress != nil {
			progress(float64(i) / float64(len(candidates)))
		}
	}
	if err := errors.Join(group.Wait(), context.Cause(ctx)); err != nil {
		return Fit{}, err
	}
	return s.choose(candidates)
}

func (s Series) check() error {
	if len(s.Times) < 2 || len(s.Times) != len(s.Ones) {
		return errors.New("a fit needs at least two points, each with a time")
	}
	for i, ones := range s.Ones {
		if ones < 1 || ones >= s.N || (i > 0 && !(s.Times[i] > s.Times[i-1])) {
			return fmt.Errorf("point %d has no later time than the one before, or leaves no room for zealots on both sides", i+1)
		}
	}
	return nil
}

// work returns about how many multiplications the candidates take at most.
func (s Series) work(candidates int) (work float64) {
	n, seen := float64(s.N), map[step]bool{}
	for i := range s.Times[1:] {
		if at := s.step(i); !seen[at] {
			seen[at] = true
			work += float64(candidates) * n * (n + n/2*min(at.time, 2*forgottenAfter))
		}
	}
	return work
}

// step is the start of a move from one point to the next, and how long it takes.
type step struct {
	from int
	time float64
}

func (s Series) step(i int) step { return step{from: s.Ones[i], time: s.Times[i+1] - s.Times[i]} }

func (c *zealotPair) score(s Series) {
	possible := slices.IndexFunc(s.Ones, func(ones int) bool { return ones < c.z1 || ones > s.N-c.z0 })
	if possible < 0 {
		possible = len(s.Ones)
	}
	moves := map[int][]move{} // by their start
	for i := range possible - 1 {
		moves[s.Ones[i]] = append(moves[s.Ones[i]], move{to: s.Ones[i+1], time: s.step(i).time})
	}

	process, chances := newChain(s.N, c.z0, c.z1), map[int][]float64{}
	for start := range moves {
		chances[start] = process.chances(start, moves[start])
	}

	c.upTo = []float64{0}
	for i, start := range s.Ones[:possible-1] {
		c.upTo = append(c.upTo, c.upTo[i]+math.Log(chances[start][0]))
		chances[start] = chances[start][1:]
	}
}

// likeliest returns the best candidate for the series up to a point. That with one zealot on each side is always possible.
func likeliest(candidates []zealotPair, point int) zealotPair {
	best := candidates[0]
	for _, c := range candidates {
		if point < len(c.upTo) && c.upTo[point] > best.upTo[point] {
			best = c
		}
	}
	return best
}

func (s Series) choose(candidates []zealotPair) (Fit, error) {
	const interval = 1.92
	last := len(s.Ones) - 1
	best := likeliest(candidates, last)
	if math.IsInf(best.upTo[last], -1) {
		return Fit{}, errors.New("the series moves faster than the model can")
	}
	f := Fit{
		Z0: best.z0, Z1: best.z1, LogLikelihood: best.upTo[last], Share: best.share(), ShareLow: best.share(), ShareHigh: best.share(),
		OnBound: best.z0 == 1 || best.z1 == 1 || best.z1 == slices.Min(s.Ones) || best.z0 == s.N-slices.Max(s.Ones),
		series:  s,
	}
	for _, c := range candidates {
		if last < len(c.upTo) && c.upTo[last] >= f.LogLikelihood-interval {
			f.ShareLow, f.ShareHigh = min(f.ShareLow, c.share()), max(f.ShareHigh, c.share())
		}
	}
	if f.ShareLow == f.ShareHigh {
		f.ShareLow, f.ShareHigh = math.NaN(), math.NaN()
	}
	for point := 1; point < last; point++ {
		c, at := likeliest(candidates, point), s.step(point)
		f.Backtest = append(f.Backtest, newChain(s.N, c.z0, c.z1).meanAfter(at.from, at.time)/float64(s.N))
	}
	return f, nil
}

// Forecast returns the mean share some time after the last point, with its 5% and 95% quantiles. They take the fitted zealots
// for certain.
func (f Fit) Forecast(after float64) (mean, low, high float64) {
	s := f.series
	process, start, n := newChain(s.N, f.Z0, f.Z1), s.Ones[len(s.Ones)-1], float64(s.N)
	below := 0.0
	for i, chance := range process.lawAfter(start, after) {
		if below < 0.05 {
			low = float64(f.Z1+i) / n
		}
		if below < 0.95 {
			high = float64(f.Z1+i) / n
		}
		below += chance
	}
	return process.meanAfter(start, after) / n, low, high
}
