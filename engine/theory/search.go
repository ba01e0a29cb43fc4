package theory

import (
	"cmp"
	"context"
	"math"
	"sort"
)

// shareTolerance keeps the solver's last digits from costing a further conversion.
const shareTolerance = 1e-9

// Search asks which nodes to convert, one after another, to bring a setting to a share of opinion 1.
type Search struct {
	Setting  Setting
	Target   float64
	Backfire float64
	Max      *int // the budget of conversions; nil for none
	ByDegree bool // take the best-connected nodes, and not those that raise the share most
	// Progress, if set, is told after each step how far the search has come, from 0 to 1.
	Progress func(done float64, steps []Step)
}

// Step is one conversion, with the share that it and those before it reach. Stderr is 0 where that share is exact.
type Step struct {
	Node            int32
	Reached, Stderr float64
}

// Outcome is the answer to a Search.
type Outcome struct {
	Start, Reached float64 // the share before the first step, and after the last
	Steps          []Step
	Met            bool // the target is reached
	Unreached      int  // as in Equilibrium, before the first step
	Approximate    bool // the nodes may not be the best at each step; their shares are right all the same
}

func (s Search) meets(share float64) bool { return share >= s.Target-shareTolerance }

// Run converts nodes until the target or the budget is reached. Under backfire the share can fall again, so it also
// stops when many steps have brought nothing, and ends at its best step.
func (s Search) Run(ctx context.Context) (Outcome, error) {
	const patience = 20
	before, err := s.Setting.Solve()
	if err != nil {
		return Outcome{}, err
	}
	start := before.N1() / float64(s.Setting.Graph.Len())
	best := Outcome{Start: start, Reached: start, Unreached: before.Unreached}

	free := s.Setting.FreeNodes()
	most := s.mostConversions(len(free))
	byDegree := s.Setting.Graph.ByDegree(free, true)
	greedy := NewGreedy(s.Setting, free)
	var nodes []int32
	var steps []Step
	for !s.meets(best.Reached) && len(steps) < most && len(steps) <= len(best.Steps)+patience {
		if ctx.Err() != nil {
			return Outcome{}, context.Cause(ctx)
		}
		step := Step{Node: byDegree[len(steps)]}
		if !s.ByDegree {
			step.Node, err = greedy.Next()
		}
		if err != nil {
			return Outcome{}, err
		}
		nodes = append(nodes, step.Node)
		step.Reached, step.Stderr, err = s.Setting.Share(nodes, s.Backfire)
		if err != nil {
			return Outcome{}, err
		}

		steps = append(steps, step)
		if step.Reached > best.Reached+shareTolerance {
			best.Reached, best.Steps = step.Reached, steps
		}
		if s.Progress != nil {
			s.Progress(max((step.Reached-start)/(s.Target-start), float64(len(steps))/float64(most)), steps)
		}
	}
	best.Met = s.meets(best.Reached)
	best.Approximate = !s.ByDegree && (greedy.Approximate() || before.stiff)
	return best, nil
}

// mostConversions returns how many fit in the budget and, with those whom they radicalise, among the free nodes.
func (s Search) mostConversions(free int) int {
	tooMany := func(k int) bool { return k+Radicalised(s.Backfire, k) > free || (s.Max != nil && k > *s.Max) }
	return sort.Search(free+1, tooMany) - 1
}

// CountByDegree returns how many of the best-connected nodes the target takes without a budget, or -1 if no number does.
func (s Search) CountByDegree(ctx context.Context) (count int, err error) {
	byDegree := s.Setting.Graph.ByDegree(s.Setting.FreeNodes(), true)
	enough := func(k int) bool {
		if err != nil || ctx.Err() != nil {
			return false
		}
		var share float64
		share, _, err = s.Setting.Share(byDegree[:k], s.Backfire)
		return s.meets(share)
	}

	most := int(float64(len(byDegree)) / (1 + s.Backfire))
	high := 1
	for high < most && !enough(high) {
		high *= 2
	}
	high = min(high, most)
	count = -1
	if enough(high) {
		low := high / 2
		count = low + sort.Search(high-low, func(i int) bool { return enough(low + i) })
	}
	return count, cmp.Or(err, context.Cause(ctx))
}

// CountAtRandom returns how many conversions the paper's formula asks for without a budget, or -1 if no number does. The
// formula takes all zealots to be placed at random. applies is false where it would not hold even then.
func (s Search) CountAtRandom() (count int, applies bool) {
	goal := Goal{N: len(s.Setting.Held), Target: s.Target, Backfire: s.Backfire}
	for _, held := range s.Setting.Held {
		if held == 1 {
			goal.Z1++
		} else if held != Free {
			goal.Z0++
		}
	}
	if !s.Setting.Graph.Connected() || s.Setting.Noise > 0 || goal.Z0 == 0 {
		return -1, false
	}
	plan := Control(goal)
	if plan.LimitedBy != "none" {
		return -1, true
	}
	return int(math.Ceil(plan.Z1Real - shareTolerance)), true
}
