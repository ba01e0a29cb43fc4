package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
)

// placement is the question of `zealot control SPEC`.
type placement struct {
	spec     string
	settings []string
	scenario string
	optimal  bool
	goal     theory.Goal
}

type step struct {
	node            int32
	reached, stderr float64
}

// tolerance keeps the solver's last digits from costing a further conversion.
const tolerance = 1e-9

func (p placement) load() (*config.Scenario, theory.Setting, error) {
	e, err := config.Load(p.spec, p.settings...)
	if err != nil {
		return nil, theory.Setting{}, err
	}
	introduceNetworks(e)
	var names []string
	for _, s := range e.Scenarios {
		if names = append(names, s.Name); s.Name == p.scenario || (p.scenario == "" && len(e.Scenarios) == 1) {
			setting, err := s.Setting()
			return s, setting, err
		}
	}
	return nil, theory.Setting{}, problem.New("%s has %s; choose one with --scenario%s", p.spec, count(len(names), "scenario"), problem.Suggest(p.scenario, slices.Values(names)))
}

func planPlacement(ctx context.Context, p placement, format string) error {
	scenario, setting, err := p.load()
	if err != nil {
		return err
	}
	g, free, goal := setting.Graph, setting.FreeNodes(), p.goal
	before, err := setting.Solve()
	if err != nil {
		return err
	} else if before.Unreached > 0 {
		notice("note: no zealot reaches %s, so the shares depend on the start, and hold for the spec's `initial`", count(before.Unreached, "node"))
	}
	most := sort.Search(len(free)+1, func(k int) bool {
		return k+theory.Radicalised(goal.Backfire, k) > len(free) || (goal.Max != nil && k > *goal.Max)
	}) - 1
	byDegree, greedy := g.ByDegree(free, true), theory.NewGreedy(setting, free)
	next := func(k int) (int32, error) { return byDegree[k], nil }
	if p.optimal {
		next = func(int) (int32, error) { return greedy.Next() }
	}
	start := before.N1() / float64(g.Len())
	steps, err := convert(ctx, setting, goal, start, most, next)
	if err != nil {
		return err
	}
	columns := []string{"step", "node", "name", "reached"}
	if goal.Backfire > 0 {
		columns = append(columns, "radicalised", "stderr")
	}
	reached := start
	err = printRows(format, columns, func(out *output.Writer) error {
		for i, s := range steps {
			reached = s.reached
			_ = out.Row([]any{i + 1, int(s.node), g.Name(int(s.node)), s.reached, theory.Radicalised(goal.Backfire, i+1), s.stderr}[:len(columns)]...) // Close reports a failure
		}
		return nil
	})
	if err != nil {
		return err
	}
	if greedy.Approximate() {
		notice("note: at this size only the most promising nodes are compared at each step, so the choice is approximate; the shares are not")
	}
	if reached < goal.Target-tolerance {
		notice("The target %g is not reached: the best is %.4g, from %.4g, with %s.", goal.Target, reached, start, count(len(steps), "conversion"))
	} else {
		notice("The share goes from %.4g to %.4g with %s.", start, reached, count(len(steps), "conversion"))
	}
	if len(steps) == 0 {
		return nil
	}
	return compare(ctx, scenario, setting, goal, byDegree)
}

// convert takes nodes until the target or the limit is reached. Under backfire the share can fall again, so it also
// stops when many steps have brought nothing, and ends the plan at its best step.
func convert(ctx context.Context, setting theory.Setting, goal theory.Goal, start float64, most int, next func(k int) (int32, error)) (steps []step, err error) {
	const patience = 20
	var shown atomic.Pointer[[]step]
	defer showProgress(func() (float64, string) {
		so := shown.Load()
		if so == nil {
			return 0, "choosing the first node"
		}
		share := (*so)[len(*so)-1].reached
		return max((share-start)/(goal.Target-start), float64(len(*so))/float64(most)), fmt.Sprintf("%s, share %.4f of %g", count(len(*so), "conversion"), share, goal.Target)
	})()
	var nodes []int32
	for best, length := start, 0; ; {
		if best >= goal.Target-tolerance || len(steps) == most || len(steps) > length+patience || ctx.Err() != nil {
			return steps[:length], context.Cause(ctx)
		}
		var s step
		if s.node, err = next(len(steps)); err != nil {
			return nil, err
		}
		nodes = append(nodes, s.node)
		if s.reached, s.stderr, err = setting.Share(nodes, goal.Backfire); err != nil {
			return nil, err
		}
		if steps = append(steps, s); s.reached > best+tolerance {
			best, length = s.reached, len(steps)
		}
		shown.Store(new(steps))
	}
}

// compare says how many conversions the two usual strategies take, with no budget.
func compare(ctx context.Context, scenario *config.Scenario, setting theory.Setting, goal theory.Goal, byDegree []int32) (err error) {
	enough := func(k int) bool {
		var share float64
		if err == nil && ctx.Err() == nil {
			share, _, err = setting.Share(byDegree[:k], goal.Backfire)
		}
		return share >= goal.Target-tolerance
	}
	most, high := int(float64(len(byDegree))/(1+goal.Backfire)), 1
	for high < most && !enough(high) {
		high *= 2
	}
	degree, random := "never reaches it", ""
	if high = min(high, most); enough(high) {
		degree = fmt.Sprint("takes ", high/2+sort.Search(high-high/2, func(i int) bool { return enough(high/2 + i) }))
	}
	goal.N, goal.Max = len(setting.Held), nil
	for _, held := range setting.Held {
		if held == 1 {
			goal.Z1++
		} else if held != theory.Free {
			goal.Z0++
		}
	}
	if scenario.Network.Connected && setting.Noise == 0 && goal.Z0 > 0 {
		random = ", and placing at random never does"
		if plan := theory.Control(goal); plan.LimitedBy == "none" {
			random = fmt.Sprintf(", and the paper's formula for placing at random takes %.0f, if the other zealots are random too", math.Ceil(plan.Z1Real-tolerance))
		}
	}
	if err == nil && ctx.Err() == nil {
		notice("For the target, placing by degree %s%s.", degree, random)
		return nil
	}
	return cmp.Or(err, context.Cause(ctx))
}
