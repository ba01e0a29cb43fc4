package main

import (
	"context"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/internal/app/strategy"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// printBudgets prints what each strategy reaches with each budget.
func (q *inquiry) printBudgets(ctx context.Context, given []float64) error {
	var budgets []int
	for _, budget := range given {
		budgets = append(budgets, int(budget))
	}
	largest := slices.Max(budgets)
	if err := q.checkBudget(largest); err != nil {
		return err
	}

	meter := startMeter("choosing the first node")
	comparison, err := strategy.Compare(ctx, q.search, budgets, meter.set)
	meter.stop()
	if err != nil {
		return err
	}
	err = printRows(q.format, []string{"budget", "strategy", "reached", "stderr"}, func(out *output.Writer) error {
		for _, r := range comparison.Reaches {
			_ = out.Row(r.Conversions, r.Strategy, q.printed(r.Share), r.Stderr*q.unit()) // Close reports a failure
		}
		return nil
	})
	if err != nil {
		return err
	}

	if comparison.Approximate {
		notice(approximateNote)
	}
	best, limit := comparison.Best(), "the budget limits it"
	if best.Conversions < largest {
		limit = "the larger budgets gain nothing"
	}
	effect, err := q.effect(ctx, best.Nodes, best.Share, best.Stderr)
	if err == nil {
		notice("Convert %s to opinion %g %s: %s; %s.", count(best.Conversions, "node"), q.opinion, q.choiceOf(best), effect, limit)
	}
	return err
}

// choiceOf says how to get a strategy's nodes. A spec's `place: optimal` knows no deadline, so a plan for one names them.
func (q *inquiry) choiceOf(r strategy.Reach) string {
	const mostNamed = 10
	if q.within == 0 || r.Strategy != scenario.Optimal || len(r.Nodes) == 0 {
		return "with `place: " + r.Strategy + "`"
	}
	var names []string
	for _, v := range r.Nodes[:min(len(r.Nodes), mostNamed)] {
		names = append(names, q.search.Setting.Graph.Name(int(v)))
	}
	if len(r.Nodes) > mostNamed {
		names = append(names, "and those that --nodes lists")
	}
	return "(" + strings.Join(names, ", ") + ")"
}

func (q *inquiry) checkBudget(budget int) error {
	if most := q.search.Most(); budget > most {
		return problem.New("--budget %d is more than the %s that can be converted; lower it", budget, count(most, "node"))
	}
	return nil
}

// printOptimalNodes prints the optimal plan for a budget, step by step.
func (q *inquiry) printOptimalNodes(ctx context.Context, budget int) error {
	if err := q.checkBudget(budget); err != nil {
		return err
	}
	meter := startMeter("choosing the first node")
	outcome, err := strategy.Plan(ctx, q.search, budget, meter.set)
	meter.stop()
	if err != nil {
		return err
	}

	nodes, err := q.printOutcome(outcome)
	if err != nil || budget == 0 {
		return err
	}
	effect, err := q.effect(ctx, nodes, outcome.Reached, outcome.Steps[budget-1].Stderr)
	if err == nil {
		notice("Convert the %s above to opinion %g: %s.", count(budget, "node"), q.opinion, effect)
	}
	return err
}
