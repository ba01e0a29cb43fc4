package theory

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/engine"
)

// Course is the exact mean of N1 at some times. Where one is not known it is NaN, and Note says why.
type Course struct {
	MeanN1 []float64
	Note   string
}

// tracker follows the means through a run.
type tracker interface {
	advance(context.Context, stretch) error
	// take reports false if the means after the turn are not known.
	take(engine.Turn) (bool, error)
	n1() float64
}

// MeansAt returns the mean of N1 at the times, which ascend. An intervention counts from its own time on.
func MeansAt(ctx context.Context, m engine.Model, times []float64) (Course, error) {
	if err := m.Validate(); err != nil {
		return Course{}, err
	}
	best := Course{MeanN1: slices.Repeat([]float64{math.NaN()}, len(times))}
	if obstacle := obstacleOnTheWay(m); obstacle != "" {
		best.Note = obstacle.String() + ", so there is no exact answer; simulate it with `zealot run`"
		return best, nil
	}
	if isShuffled(m.Contacts) {
		best.Note = shuffledNote
		return best, nil
	}

	known := 0
	best.Note = "the zealots are only partly stubborn or differ from run to run, so the mean has no exact value from then on; " +
		"simulate it with `zealot run`"
	for _, start := range []func(engine.Model) (tracker, error){startTotals, startNodes} {
		t, err := start(m)
		if err != nil {
			return Course{}, err
		}
		if t == nil {
			continue
		}
		means, err := follow(ctx, t, m.Schedule(), times)
		if errors.Is(err, errTooLong) {
			best.Note = tooLongNote(m)
		} else if err != nil {
			return Course{}, err
		}
		known = max(known, copy(best.MeanN1, means))
		if known == len(times) {
			return Course{MeanN1: best.MeanN1}, nil
		}
	}
	return best, nil
}

// obstacleOnTheWay says why the means of a model follow no linear law.
func obstacleOnTheWay(m engine.Model) Obstacle {
	m.StopAtConsensus = stoppingMatters(m)
	m.Activity, m.Contacts = nil, nil
	m.Interventions = nil // those that are not linear stop a tracker when their time comes
	return obstacleOf(m)
}

func tooLongNote(m engine.Model) string {
	if m.Contacts != nil {
		return errTooLong.Error() + "; simulate it with `zealot run`"
	}
	return errTooLong.Error() + "; without --at, predict gives the equilibrium"
}

// stoppingMatters reports whether a run ends at a consensus that noise or an intervention could have broken again.
func stoppingMatters(m engine.Model) bool {
	return m.StopAtConsensus && (m.Noise > 0 || m.Interventions != nil)
}

// follow returns the means at as many of the times as it can.
func follow(ctx context.Context, t tracker, turns []engine.Turn, times []float64) (means []float64, err error) {
	now := 0.0
	for _, time := range times {
		for ; len(turns) > 0 && turns[0].At <= time; turns = turns[1:] {
			turn := turns[0]
			if err := t.advance(ctx, stretch{from: now, to: turn.At}); err != nil {
				return means, err
			}
			now = turn.At
			if turn.Count == 0 {
				continue
			}
			if turn.Stubbornness > 0 && turn.Stubbornness < 1 {
				return means, nil
			}
			if known, err := t.take(turn); !known || err != nil {
				return means, err
			}
		}
		if err := t.advance(ctx, stretch{from: now, to: time, isClosed: true}); err != nil {
			return means, err
		}
		now = time
		means = append(means, t.n1())
	}
	return means, nil
}

// totals is the tracker of a complete graph whose nodes ring alike. It needs only the sum over the free nodes, and so serves
// any size, and zealots that are drawn.
type totals struct {
	nodes, free, z1 float64
	ones            float64 // the mean number of free nodes that hold 1
	noise, opinions float64
	alike           bool // all free nodes have the same mean
}

func startTotals(m engine.Model) (tracker, error) {
	given := m.Initial.Opinions
	if !m.Graph.IsComplete() || m.Activity != nil || len(given) > 1 {
		return nil, nil
	}
	n := float64(m.Graph.Len())
	t := &totals{nodes: n, free: n, noise: m.Noise, opinions: float64(max(m.Opinions, 2)), alike: true}
	ordinary := n // the nodes of no group
	for _, group := range m.Zealots {
		count, ones := float64(group.Count), float64(group.Count)*chanceOf(group.Opinion == 1)
		ordinary -= count
		if group.Stubbornness > 0 {
			t.free -= count
			t.z1 += ones
		} else {
			t.ones += ones
			t.alike = t.alike && count == 0
		}
	}
	start := 1 / t.opinions
	if given != nil {
		start = chanceOf(given[0] == 1)
	}
	t.ones += float64(m.Initial.Ones) + (ordinary-float64(m.Initial.Ones))*start
	return t, nil
}

func (t *totals) n1() float64 { return t.z1 + t.ones }

func (t *totals) advance(_ context.Context, s stretch) error {
	copying := (1 - t.noise) / (t.nodes - 1)
	rate := copying*(t.nodes-t.free) + t.noise
	if rate > 0 {
		goal := t.free * (copying*t.z1 + t.noise/t.opinions) / rate
		t.ones += (goal - t.ones) * -math.Expm1(-rate*(s.to-s.from))
	}
	return nil
}

func (t *totals) take(turn engine.Turn) (bool, error) {
	count := float64(turn.Count)
	ones := count * chanceOf(turn.Opinion == 1)
	switch {
	case turn.Cause == engine.Add:
		t.nodes += count
	case turn.Cause == engine.Release:
		t.z1 -= ones
	case isChosen(turn.Place) && !t.alike:
		return false, nil
	default:
		t.ones *= 1 - count/t.free
		t.free -= count
	}
	if turn.Stubbornness > 0 {
		t.z1 += ones
		return true, nil
	}
	t.free += count
	t.ones += ones
	t.alike = false
	return true, nil
}

// nodeMeans is the tracker of any graph, for zealots that are the same in every run.
type nodeMeans struct {
	Setting
	mover   mover
	opinion int // of which the means are
	means   []float64
	made    map[int][]int32 // by intervention
}

func startNodes(m engine.Model) (tracker, error) {
	t, err := startMeansOf(m, 1)
	if t == nil {
		return nil, err
	}
	t.mover = t.Setting.mover()
	return t, nil
}

// startMeansOf returns each node's chance of an opinion at the time 0, without a mover. It returns nil if the zealots are drawn.
func startMeansOf(m engine.Model, opinion int) (*nodeMeans, error) {
	n := m.Graph.Len()
	t := &nodeMeans{Setting: newSetting(m, slices.Repeat([]int8{Free}, n)), opinion: opinion, means: make([]float64, n), made: map[int][]int32{}}
	var unstubborn []int32
	for _, group := range m.Zealots {
		known, err := t.take(engine.Turn{Count: group.Count, Opinion: group.Opinion, Stubbornness: 1, Place: group.Place, Intervention: -1})
		if !known || err != nil {
			return nil, err
		}
		if group.Stubbornness == 0 {
			unstubborn = append(unstubborn, t.made[-1]...)
		}
	}

	starts := t.startsFrom(m.Initial, opinion)
	for _, v := range t.FreeNodes() {
		t.means[v] = starts[v]
	}
	for _, v := range unstubborn {
		t.Held[v] = Free
	}
	return t, nil
}

func (t *nodeMeans) n1() float64 { return sum(t.means) }

func (t *nodeMeans) advance(ctx context.Context, s stretch) error {
	return t.mover.move(ctx, t.means, t.Held, s)
}

func (t *nodeMeans) take(turn engine.Turn) (bool, error) {
	if turn.Cause == engine.Release {
		for _, v := range t.made[turn.Intervention] {
			t.Held[v] = Free
		}
		return true, nil
	}
	nodes, fixed, err := turn.Place.Fixed(t.Graph, t.Held, turn.Count)
	if turn.Cause == engine.Add || !fixed || err != nil {
		return false, err
	}
	if turn.Cause != engine.Backfire {
		t.made[turn.Intervention] = nodes
	}
	for _, v := range nodes {
		t.means[v] = chanceOf(turn.Opinion == t.opinion)
		if turn.Stubbornness > 0 {
			t.Held[v] = int8(turn.Opinion)
		}
	}
	return true, nil
}
