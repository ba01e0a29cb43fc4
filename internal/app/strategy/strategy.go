// Package strategy compares the ways of choosing whom to convert.
package strategy

import (
	"context"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// Random draws the nodes. The other strategies have the names of a spec's placements.
const Random = "random"

// compared lists the strategies in the order in which they are shown.
var compared = []string{scenario.Optimal, scenario.HighestDegree, scenario.PageRank, Random}

// Applied returns a search with its candidates in a strategy's order. Optimal and Random leave the choice to the search.
func Applied(search theory.Search, strategy string) theory.Search {
	g := search.Setting.Graph
	switch {
	case len(search.Among) == 0:
	case strategy == scenario.HighestDegree:
		search.Among = g.ByDegree(slices.Clone(search.Among), true)
		search.InOrder = true
	case strategy == scenario.PageRank:
		search.Among = g.ByScore(search.Among, g.PageRank())
		search.InOrder = true
	}
	return search
}

// Reach is what a strategy does with so many conversions.
type Reach struct {
	Strategy      string
	Conversions   int
	Share, Stderr float64
	Nodes         []int32 // nil if they are drawn
}

// Comparison is what each strategy reaches with each budget.
type Comparison struct {
	Reaches     []Reach
	Approximate bool // the optimal nodes could not be chosen exactly
}

// Best returns the first reach with named nodes that no other beats.
func (c Comparison) Best() Reach {
	best := c.Reaches[0]
	for _, r := range c.Reaches {
		if r.Nodes != nil && r.Share > best.Share+1e-9 {
			best = r
		}
	}
	return best
}

// Progress is told the share of the work that is done, and what is under way.
type Progress func(done float64, doing string)

// Compare tries every strategy with every budget.
func Compare(ctx context.Context, search theory.Search, budgets []int, progress Progress) (Comparison, error) {
	optimal, approximate, err := chooseOptimal(ctx, search, slices.Max(budgets), progress)
	if err != nil {
		return Comparison{}, err
	}
	searches := map[string]theory.Search{}
	for _, strategy := range compared {
		searches[strategy] = Applied(search, strategy)
	}
	search.Among = optimal
	search.InOrder = true
	searches[scenario.Optimal] = search

	comparison := Comparison{Approximate: approximate}
	for i, budget := range budgets {
		progress(0.5+float64(i)/float64(2*len(budgets)), fmt.Sprint("comparing the strategies at ", budget))
		for _, strategy := range compared {
			reach, err := reachOf(ctx, searches[strategy], strategy, budget)
			if err != nil {
				return Comparison{}, err
			}
			comparison.Reaches = append(comparison.Reaches, reach)
		}
	}
	return comparison, nil
}

// Plan returns the optimal conversions that a budget pays for, each with what it and those before it reach.
func Plan(ctx context.Context, search theory.Search, budget int, progress Progress) (plan theory.Outcome, err error) {
	search.InOrder = true
	search.Among, plan.Approximate, err = chooseOptimal(ctx, search, budget, progress)
	if err != nil {
		return plan, err
	}

	for i, node := range search.Among {
		if ctx.Err() != nil {
			return plan, context.Cause(ctx)
		}
		progress(0.5+float64(i)/float64(2*budget), "finding what each step reaches")
		step := theory.Step{Node: node}
		step.Reached, step.Stderr, err = search.Reach(ctx, i+1)
		if err != nil {
			return plan, err
		}
		plan.Steps, plan.Reached = append(plan.Steps, step), step.Reached
	}
	return plan, nil
}

// chooseOptimal is the first half of the work of a comparison or a plan.
func chooseOptimal(ctx context.Context, search theory.Search, count int, progress Progress) (nodes []int32, approximate bool, _ error) {
	greedy := theory.NewGreedy(search.Setting, slices.Clone(search.Among))
	nodes = []int32{}
	for len(nodes) < count {
		node, err := greedy.NextContext(ctx)
		if err != nil {
			return nil, false, err
		}
		nodes = append(nodes, node)
		progress(float64(len(nodes))/float64(2*count), "choosing: "+english.Plural(len(nodes), "conversion", ""))
	}
	return nodes, greedy.Approximate(), nil
}

func reachOf(ctx context.Context, search theory.Search, strategy string, conversions int) (Reach, error) {
	reach := Reach{Strategy: strategy, Conversions: conversions}
	if search.InOrder {
		reach.Nodes = search.Among[:conversions]
	}
	var err error
	reach.Share, reach.Stderr, err = search.Reach(ctx, conversions)
	return reach, err
}

// Needed returns the fewest conversions with which a strategy meets the search's target, whatever its budget. It reports false if
// no number does.
func Needed(ctx context.Context, search theory.Search, strategy string) (_ Reach, met bool, _ error) {
	search = Applied(search, strategy)
	search.Max = nil
	conversions, met, err := search.Fewest(ctx)
	if err != nil || !met {
		return Reach{}, false, err
	}
	reach, err := reachOf(ctx, search, strategy, conversions)
	return reach, true, err
}
