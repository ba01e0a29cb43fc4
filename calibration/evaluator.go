package calibration

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/zealot-sim/zealot/internal/base/problem"
)

// evaluator shares evaluations among the workers. The random numbers of each go by its number alone.
type evaluator struct {
	*question
	particles  int
	done, left int     // evaluations; the second is 0 while it is not known
	work       float64 // of all that are done
	refusal    error   // why the first values that made no valid spec did not
}

// evaluateAll returns the draws of those points whose values make a valid spec.
func (e *evaluator) evaluateAll(ctx context.Context, points [][]float64) ([]*draw, error) {
	draws, refusals := make([]*draw, len(points)), make([]error, len(points))
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(e.Workers)
	tell := e.teller()
	for i, point := range points {
		workers.Go(func() (err error) {
			defer tell()
			draws[i], refusals[i], err = e.evaluateAt(ctx, point, e.done+i)
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}

	for i, d := range draws {
		if d != nil {
			e.work += d.work
		} else if e.refusal == nil {
			e.refusal = refusals[i]
		}
	}
	e.done += len(points)
	return slices.DeleteFunc(draws, func(d *draw) bool { return d == nil }), nil
}

// evaluateAt returns a draw, or why the values make no valid spec, or why a run of a valid one has failed.
func (e *evaluator) evaluateAt(ctx context.Context, point []float64, number int) (_ *draw, refusal, err error) {
	if ctx.Err() != nil {
		return nil, nil, context.Cause(ctx)
	}
	d := &draw{point: point, values: e.valuesAt(point)}
	s, rate, refusal := e.scenarioWith(d.values)
	if refusal != nil {
		return nil, refusal, nil
	}

	random := rand.New(rand.NewPCG(uint64(e.scenario.Seed), uint64(number)+1))
	d.evaluation, err = e.evaluate(ctx, s, rate, e.particles, random)
	if err != nil && ctx.Err() == nil {
		err = problem.New("with %s: %w", e.describe(d.values), err)
	}
	return d, nil, err
}

// teller returns what a worker calls after each evaluation of a round.
func (e *evaluator) teller() func() {
	var mutex sync.Mutex
	p := Progress{Evaluations: e.done, Particles: e.particles, Left: min(e.left, e.Evaluations-e.done)}
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		p.Evaluations++
		if p.Left > 1 {
			p.Left--
		}
		if e.Progress != nil {
			e.Progress(p)
		}
	}
}
