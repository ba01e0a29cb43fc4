package theory

import (
	"context"
	"slices"
	"sort"
)

// shareTolerance keeps the solver's last digits from costing a further conversion.
const shareTolerance = 1e-9

// Search asks which nodes to convert, one after another, to bring a setting to a share of opinion 1.
type Search struct {
	Setting  Setting
	Target   float64
	Backfire float64
	Max      *int    // the budget of conversions; nil for none
	ByDegree bool    // take the best-connected nodes, and not those that raise the share most
	Among    []int32 // the candidates, of which those that are zealots are passed over; nil for all nodes
	InOrder  bool    // take those in their order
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
	before, err := s.Setting.Solve()
	if err != nil {
		return Outcome{}, err
	}
	start := before.N1() / float64(s.Setting.Graph.Len())
	best := Outcome{Start: start, Reached: start, Unreached: before.Unreached}

	candidates, isGreedy := s.candidates(), !s.ByDegree && !s.InOrder
	most, patience := s.Most(), 20
	if !isGreedy && s.Backfire == 0 { // nodes that bring nothing may be followed by one that does
		patience = most
	}
	greedy := NewGreedy(s.Setting, candidates)
	var nodes []int32
	var steps []Step
	for !s.meets(best.Reached) && len(steps) < most && len(steps) <= len(best.Steps)+patience {
		if ctx.Err() != nil {
			return Outcome{}, context.Cause(ctx)
		}
		step := Step{Node: candidates[len(steps)]}
		if isGreedy {
			step.Node, err = greedy.NextContext(ctx)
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
	best.Approximate = isGreedy && (greedy.Approximate() || before.stiff)
	return best, nil
}

// candidates returns the free ones, in the order in which they are taken if there is one.
func (s Search) candidates() []int32 {
	free := s.Setting.FreeNodes()
	if s.Among != nil {
		free = slices.DeleteFunc(slices.Clone(s.Among), func(v int32) bool { return s.Setting.Held[v] != Free })
	}
	if s.ByDegree && len(free) > 0 {
		return s.Setting.Graph.ByDegree(free, true)
	}
	return free
}

// Most returns how many conversions fit in the budget, among the candidates and, with those whom they radicalise, among the
// free nodes.
func (s Search) Most() int {
	free := len(s.Setting.FreeNodes())
	tooMany := func(k int) bool { return k+Radicalised(s.Backfire, k) > free || (s.Max != nil && k > *s.Max) }
	return sort.Search(len(s.candidates())+1, tooMany) - 1
}

// Limit says why a search that has ended with so many conversions has missed its target, in the words of Plan.LimitedBy.
func (s Search) Limit(conversions int) string {
	switch {
	case conversions < s.Most() && s.Backfire > 0:
		return "backfire"
	case s.Max != nil && conversions == *s.Max:
		return "budget"
	}
	return "group"
}
