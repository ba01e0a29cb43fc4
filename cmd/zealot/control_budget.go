package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

const randomPlace = "random"

// reach is what a strategy does with a budget.
type reach struct {
	budget        int
	strategy      string
	share, stderr float64
	nodes         []int32 // nil if they are drawn
}

// printBudgets prints what each strategy reaches with each budget.
func (q *inquiry) printBudgets(ctx context.Context, budgets []float64) error {
	largest := int(slices.Max(budgets))
	if most := q.search.Most(); largest > most {
		return problem.New("--budget %d is more than the %s that can be converted; lower it", largest, count(most, "node"))
	}
	meter := startMeter("choosing the first node")
	reaches, approximate, err := q.compareStrategies(ctx, budgets, meter)
	meter.stop()
	if err != nil {
		return err
	}

	best := reaches[0]
	err = printRows(q.format, []string{"budget", "strategy", "reached", "stderr"}, func(out *output.Writer) error {
		for _, r := range reaches {
			_ = out.Row(r.budget, r.strategy, r.share, r.stderr) // Close reports a failure
			if r.nodes != nil && r.share > best.share+1e-9 {
				best = r
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if approximate {
		notice(approximateNote)
	}

	limit := "the budget limits it"
	if best.budget < largest {
		limit = "the larger budgets gain nothing"
	}
	effect, err := q.effect(ctx, best.nodes, best.share, best.stderr)
	if err == nil {
		notice("Convert %s to opinion %d with `place: %s`: %s; %s.", count(best.budget, "node"), q.opinion, best.strategy, effect, limit)
	}
	return err
}

func (q *inquiry) compareStrategies(ctx context.Context, budgets []float64, meter *meter) (reaches []reach, approximate bool, _ error) {
	largest := int(slices.Max(budgets))
	greedy, chosen := theory.NewGreedy(q.search.Setting, slices.Clone(q.search.Among)), []int32{}
	for len(chosen) < largest {
		node, err := greedy.Next()
		if err != nil || ctx.Err() != nil {
			return nil, false, cmp.Or(err, context.Cause(ctx))
		}
		chosen = append(chosen, node)
		meter.set(float64(len(chosen))/float64(2*largest), "choosing: "+count(len(chosen), "conversion"))
	}

	strategies := []string{scenario.Optimal, scenario.HighestDegree, scenario.PageRank, randomPlace}
	searches := make([]theory.Search, len(strategies))
	for i, strategy := range strategies {
		searches[i] = q.placing(strategy)
		if strategy == scenario.Optimal {
			searches[i].Among, searches[i].InOrder = chosen, true
		}
	}

	for i, budget := range budgets {
		meter.set(0.5+float64(i)/float64(2*len(budgets)), fmt.Sprintf("comparing the strategies at %.0f", budget))
		for j, search := range searches {
			r := reach{budget: int(budget), strategy: strategies[j]}
			if search.InOrder {
				r.nodes = search.Among[:r.budget]
			}
			var err error
			r.share, r.stderr, err = search.Reach(ctx, r.budget)
			if err != nil {
				return nil, false, err
			}
			reaches = append(reaches, r)
		}
	}
	return reaches, greedy.Approximate(), nil
}
