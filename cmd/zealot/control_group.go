package main

import (
	"fmt"
	"strings"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
)

// printPlans prints the paper's strategy for every combination, and explains a single plan, or the first that miss.
func printPlans(goal theory.Goal, z0s, targets, backfires []float64, format string) error {
	const mostExplained = 5
	var sentences []string
	unreachable, single := 0, len(z0s)*len(targets)*len(backfires) == 1
	columns := []string{"n", "z0", "target", "backfire", "z1_real", "reached_real", "z1", "radicalised", "reached", "limited_by", "settle_time"}
	err := printRows(format, columns, func(out *output.Writer) error {
		for _, goal.Target = range targets {
			for _, goal.Backfire = range backfires {
				for _, z0 := range z0s {
					goal.Z0 = int(z0)
					g, p := goal, theory.Control(goal)
					err := out.Row(g.N, g.Z0, g.Target, g.Backfire,
						p.Z1Real, p.ReachedReal, p.Z1, p.Radicalised, p.Reached, p.LimitedBy, p.SettleTime)
					if err != nil {
						return err
					}
					if p.LimitedBy != "none" {
						unreachable++
					}
					if single || (p.LimitedBy != "none" && unreachable <= mostExplained) {
						sentences = append(sentences, explainPlan(g, p))
					}
				}
			}
		}
		return nil
	})
	for _, sentence := range sentences {
		notice("%s", sentence)
	}
	if unreachable > mostExplained {
		notice("In %d more rows the target cannot be reached; limited_by says why, and reached is the best that can.", unreachable-mostExplained)
	}
	return err
}

func explainPlan(g theory.Goal, p theory.Plan) string {
	present := float64(g.Z1) / float64(g.Z0+g.Z1)
	if p.Z1 == 0 && g.Within == 0 && present > g.Target {
		return fmt.Sprintf("Make no new zealots: the share settles at %.4g, above the target. To lower it, count the sides the other way: "+
			"--z0 %d --z1 %d --target %.6g.", present, g.Z1, g.Z0, 1-g.Target)
	}

	when := fmt.Sprintf("at equilibrium, and comes 95%% of the way in %.3g time units", p.SettleTime)
	if g.Within > 0 {
		when = fmt.Sprintf("at t = %g, and comes 95%% of the way to its equilibrium in %.3g time units", g.Within, p.SettleTime)
	}
	if p.LimitedBy == "none" {
		limit := "nothing limits the plan"
		if p.Reached < g.Target-1e-9 {
			limit = "that is just below the target, but the nearest to it in whole people"
		}
		return fmt.Sprintf("Make %s at random: the mean share is %.4g %s; %s.", count(p.Z1, "new zealot"), p.Reached, when, limit)
	}
	return fmt.Sprintf("The target %g cannot be reached against z0 = %d, as %s. The best is %.4g, with %s. The mean is there %s.",
		g.Target, g.Z0, limitsOf(g, p), p.Reached, count(p.Z1, "new zealot"), when)
}

// limitsOf names all that holds a plan back, of which LimitedBy is the first.
func limitsOf(g theory.Goal, p theory.Plan) string {
	var limits []string
	switch p.LimitedBy {
	case "backfire":
		limits = append(limits, fmt.Sprintf("under backfire %g the share stays below %.4g", g.Backfire, 1/(1+g.Backfire)))
	case "deadline":
		limits = append(limits, "the deadline is too near")
	}

	taken := theory.Radicalised(g.Backfire, p.Z1+1) // by one more zealot
	if !g.Add {
		taken += p.Z1 + 1
	}
	if p.LimitedBy == "budget" || (g.Max != nil && p.Z1 == *g.Max) {
		limits = append(limits, "the budget is too small")
	} else if p.LimitedBy == "group" || taken > g.N-g.Z0-g.Z1 {
		limits = append(limits, "the group has run out of free members")
	}
	return strings.Join(limits, ", and ")
}
