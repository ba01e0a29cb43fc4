package theory

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/engine/continuous"
)

const drawnNote = "the zealots differ from run to run, or come from outside, so there is no exact answer; " +
	"give them as `nodes` or with `place: highest_degree`, or simulate it with `zealot run`"

// ContinuousMeansAt returns the mean opinion at the times, which ascend. An intervention counts from its own time on. Where a mean is
// not known it is NaN, and the note says why.
func ContinuousMeansAt(ctx context.Context, m continuous.Model, times []float64) (means []float64, note string, err error) {
	if err := m.Validate(); err != nil {
		return nil, "", err
	}
	means = slices.Repeat([]float64{math.NaN()}, len(times))
	if obstacle := ContinuousObstacle(m); obstacle != "" {
		return means, obstacle + ", so there is no exact answer; simulate it with `zealot run`", nil
	}
	if isShuffled(m.Cast.Contacts) {
		return means, shuffledNote, nil
	}
	t, known, err := startLevels(m)
	if err != nil || !known {
		return means, drawnNote, err
	}

	sums, err := follow(ctx, t, m.Cast.Schedule(), times)
	for i, sum := range sums {
		means[i] = t.levels.opinionAt(sum / float64(len(t.Held)))
	}
	switch {
	case errors.Is(err, errTooLong):
		return means, tooLongNote(m.Cast), nil
	case len(sums) < len(times):
		return means, drawnNote, err
	}
	return means, "", nil
}

// levelMeans is the tracker of continuous opinions, for zealots that are the same in every run. It moves its setting's own levels.
type levelMeans struct {
	Setting
	model continuous.Model
	kinds []int8          // of the zealots, as a placement takes them
	made  map[int][]int32 // by intervention
	mover mover           // nil until it is needed
}

// startLevels reports false if the groups of zealots are drawn.
func startLevels(m continuous.Model) (t *levelMeans, known bool, err error) {
	t = &levelMeans{Setting: freeSetting(m), model: m, made: map[int][]int32{}}
	t.kinds = slices.Clone(t.Held)

	var unstubborn []int32
	for _, group := range m.Cast.Zealots {
		known, err := t.take(engine.Turn{Count: group.Count, Opinion: group.Opinion, Stubbornness: 1, Place: group.Place, Intervention: -1})
		if !known || err != nil {
			return nil, false, err
		}
		if group.Stubbornness == 0 {
			unstubborn = append(unstubborn, t.made[-1]...)
		}
	}
	t.release(unstubborn)
	t.levels.law = newAveraging(m, t.levels.own)
	return t, true, nil
}

func (t *levelMeans) release(nodes []int32) {
	for _, v := range nodes {
		t.Held[v], t.kinds[v] = Free, Free
	}
}

func (t *levelMeans) n1() float64 { return sum(t.levels.own) }

func (t *levelMeans) take(turn engine.Turn) (bool, error) {
	switch turn.Cause {
	case engine.Release:
		t.release(t.made[turn.Intervention])
		return true, nil
	case engine.Add:
		return false, nil
	}
	nodes, fixed, err := turn.Place.Fixed(t.Graph, t.kinds, turn.Count)
	if !fixed || err != nil {
		return false, err
	}

	if turn.Cause != engine.Backfire {
		t.made[turn.Intervention] = nodes
	}
	for _, v := range nodes {
		t.levels.own[v] = t.levels.of(t.model.OpinionOf(turn))
		if turn.Stubbornness > 0 {
			t.Held[v], t.kinds[v] = ownLevel, int8(turn.Opinion)
		}
	}
	return true, nil
}

func (t *levelMeans) advance(ctx context.Context, s stretch) error {
	if s.to == 0 && t.contacts == nil {
		return nil
	}
	if t.mover == nil {
		t.mover = t.Setting.mover()
	}
	return t.mover.move(ctx, t.levels.own, t.Held, s)
}

// step lets all nodes ring at once, so many times. It stops early once they stand still.
func (f *flow) step(ctx context.Context, x []float64, held []int8, steps float64) error {
	const mostWork = 1e10
	next := make([]float64, len(x))
	for done := 0.0; done < steps; done++ {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if done*float64(len(x)+len(f.sources)+100) > mostWork {
			return errTooLong
		}

		f.ring(next, x, held, 1)
		moved := 0.0
		for v := range x {
			moved = max(moved, math.Abs(next[v]-x[v]))
		}
		copy(x, next)
		if moved < 1e-15 {
			return nil
		}
	}
	return nil
}
