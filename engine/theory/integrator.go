package theory

import (
	"context"
	"errors"
	"math"
	"slices"
)

var errStiff = errors.New("the approximation would take too long to follow to so late a time; ask for an earlier one")

// integrator follows the equations of an approximation, by the classical Runge–Kutta method. It takes each step also as two halves, and
// their difference decides how long the next may be.
type integrator struct {
	state     []classState
	slope     func(dst, state []classState)
	now, step float64
	steps     int
	steepest  float64 // of the slopes so far
}

func newIntegrator(start []classState, slope func(dst, state []classState)) *integrator {
	return &integrator{state: start, slope: slope, step: 1e-3}
}

// advance goes on to a time. It stops early once the state stands still.
func (n *integrator) advance(ctx context.Context, t float64) error {
	const tolerance, still, mostSteps = 1e-13, 1e-11, 200_000
	for ; n.now < t; n.steps++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if n.steps > mostSteps {
			return errStiff
		}
		speed := distance(n.slopeAt(n.state), make([]classState, len(n.state)))
		n.steepest = max(n.steepest, speed)
		if speed <= still*min(n.steepest, 1) {
			break
		}

		step := min(n.step, t-n.now)
		halves := n.after(n.after(n.state, step/2), step/2)
		mistake := distance(n.after(n.state, step), halves) / 15
		if mistake <= tolerance {
			n.state, n.now = halves, n.now+step
		}
		if math.IsNaN(mistake) {
			mistake = math.Inf(1)
		}
		if step == n.step || mistake > tolerance {
			n.step = step * min(max(0.9*math.Pow(tolerance/mistake, 0.2), 0.1), 4)
		}
	}
	return nil
}

func (n *integrator) slopeAt(state []classState) []classState {
	slope := make([]classState, len(state))
	n.slope(slope, state)
	return slope
}

// after returns the state one step later.
func (n *integrator) after(state []classState, step float64) []classState {
	first := n.slopeAt(state)
	second := n.slopeAt(along(state, first, step/2))
	third := n.slopeAt(along(state, second, step/2))
	fourth := n.slopeAt(along(state, third, step))
	return along(along(along(along(state, first, step/6), second, step/3), third, step/3), fourth, step/6)
}

func along(state, slope []classState, time float64) []classState {
	later := slices.Clone(state)
	for i, s := range slope {
		for own := range 2 {
			later[i].nodes[own] += time * s.nodes[own]
			later[i].hearOne[own] += time * s.hearOne[own]
		}
	}
	return later
}

// distance adds up the differences of two states.
func distance(a, b []classState) (all float64) {
	for i := range a {
		for own := range 2 {
			all += math.Abs(a[i].nodes[own]-b[i].nodes[own]) + math.Abs(a[i].hearOne[own]-b[i].hearOne[own])
		}
	}
	return all
}
