package main

import (
	"context"
	"slices"

	"github.com/zealot-sim/zealot/internal/app/strategy"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

// printBudgets prints what each strategy reaches with each budget.
func (q *inquiry) printBudgets(ctx context.Context, given []float64) error {
	var budgets []int
	for _, budget := range given {
		budgets = append(budgets, int(budget))
	}
	largest := slices.Max(budgets)
	if most := q.search.Most(); largest > most {
		return problem.New("--budget %d is more than the %s that can be converted; lower it", largest, count(most, "node"))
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
		notice("Convert %s to opinion %g with `place: %s`: %s; %s.", count(best.Conversions, "node"), q.opinion, best.Strategy, effect, limit)
	}
	return err
}
