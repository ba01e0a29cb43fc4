package main

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
)

func controlCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "control [SPEC]",
		Short: "Say how many zealots bring a group to a target share or, with a spec, which nodes to convert",
		Example: `  zealot control --n 100 --z0 20 --target 0.5 --backfire 0.1
  zealot control --n 100 --z0 1..99 --target 0.1,0.5,0.9 --format csv
  zealot control examples/village/study.yaml --target 0.5 --place optimal`,
		Args: cobra.MaximumNArgs(1),
	}
	n, budget, flags := 0, -1, cmd.Flags()
	numberFlag(cmd, &n, "n", 2, 1e12, "the size of the group")
	numberFlag(cmd, &budget, "max", 0, 1e12, "the budget: at most so many new zealots")
	z0 := flags.String("z0", "", "its zealots of opinion 0: a number, a list such as 1,5,10 or a range such as 1..99")
	target := flags.String("target", "", "the share of opinion 1 to reach, or a list")
	backfire := flags.String("backfire", "0", "free nodes that each new zealot radicalises, or a list")
	mode := choiceFlag(cmd, "mode", "convert", "convert members or add outsiders", "convert", "add")
	place := choiceFlag(cmd, "place", "optimal", "with a spec, how to choose the nodes", "optimal", "highest_degree")
	scenario := flags.String("scenario", "", "with a spec of several scenarios, which one")
	format, overrides := formatFlag(cmd, "table"), setFlag(cmd)
	_ = cmd.MarkFlagRequired("target")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		targets, err1 := parseList("target", *target, "a share strictly between 0 and 1: nobody's opinion can be ruled out while both sides have zealots",
			func(x float64) bool { return x > 0 && x < 1 })
		backfires, err2 := parseList("backfire", *backfire, "from 0 to below 1: the model has each zealot radicalise less than one other node",
			func(x float64) bool { return x >= 0 && x < 1 })
		if err := cmp.Or(err1, err2); err != nil {
			return err
		}
		goal := theory.Goal{N: n, Target: targets[0], Backfire: backfires[0], Add: *mode == "add"}
		if budget >= 0 {
			goal.Max = &budget
		}
		given := flags.Changed
		switch {
		case len(args) == 1 && (given("n") || given("z0") || goal.Add || len(targets)*len(backfires) > 1):
			return problem.New("with a spec, the group is the spec's and members are converted; drop --n, --z0 and --mode, and give one target and one backfire")
		case len(args) == 1:
			s, err := chooseScenario(args[0], *overrides, *scenario)
			if err != nil {
				return err
			}
			search := theory.Search{Target: goal.Target, Backfire: goal.Backfire, Max: goal.Max, ByDegree: *place == "highest_degree"}
			return printSearch(cmd.Context(), s, search, *format)
		case given("place") || given("scenario") || given("set"):
			return problem.New("--place, --scenario and --set need a network; give a spec, as in `zealot control study.yaml --target 0.5`")
		case !given("n") || !given("z0"):
			return problem.New("the group is not described; give --n and --z0, or a spec")
		}
		z0s, err := parseList("z0", *z0, "a whole number from 1 to --n: without zealots of opinion 0, one new zealot wins everyone",
			func(x float64) bool { return x >= 1 && x <= float64(n) && x == math.Trunc(x) })
		if err != nil {
			return err
		}
		return printPlans(goal, z0s, targets, backfires, *format)
	}
	return cmd
}

const mostPlans = 10_000_000

func parseList(flag, list, rule string, valid func(float64) bool) (values []float64, err error) {
	for item := range strings.SplitSeq(list, ",") {
		first, last, isRange := strings.Cut(item, "..")
		low, err1 := strconv.ParseFloat(strings.TrimSpace(first), 64)
		high, err2 := strconv.ParseFloat(strings.TrimSpace(cmp.Or(last, first)), 64)
		switch {
		case cmp.Or(err1, err2) != nil || (isRange && (flag != "z0" || last == "" || high < low)):
			return nil, problem.New("--%s: %q is not a number; separate a list by commas. Only --z0 takes a range, as in 1..99", flag, item)
		case !valid(low) || !valid(high):
			return nil, problem.New("--%s %s is outside the model; make it %s", flag, item, rule)
		case high-low+float64(len(values)) > mostPlans:
			return nil, problem.New("--%s has more than %d values; narrow the range", flag, mostPlans)
		}
		for x := low; x <= high; x++ {
			values = append(values, x)
		}
	}
	return values, nil
}

func printPlans(goal theory.Goal, z0s, targets, backfires []float64, format string) error {
	const mostExplained = 5
	var missed []func()
	unreachable := 0
	columns := []string{"n", "z0", "target", "backfire", "z1_real", "reached_real", "z1", "radicalised", "reached", "limited_by"}
	err := printRows(format, columns, func(out *output.Writer) error {
		for _, goal.Target = range targets {
			for _, goal.Backfire = range backfires {
				for _, z0 := range z0s {
					goal.Z0 = int(z0)
					g, p := goal, theory.Control(goal)
					if err := out.Row(g.N, g.Z0, g.Target, g.Backfire, p.Z1Real, p.ReachedReal, p.Z1, p.Radicalised, p.Reached, p.LimitedBy); err != nil {
						return err
					}
					if p.LimitedBy != "none" {
						unreachable++
						if unreachable <= mostExplained {
							missed = append(missed, func() { explainMiss(g, p) })
						}
					}
				}
			}
		}
		return nil
	})
	for _, explain := range missed {
		explain()
	}
	if unreachable > mostExplained {
		notice("In %d more rows the target cannot be reached; limited_by says why, and reached is the best that can.", unreachable-mostExplained)
	}
	return err
}

func explainMiss(g theory.Goal, p theory.Plan) {
	why := map[string]string{
		"group": "the group has too few free members", "budget": "the budget is too small",
		"backfire": "under backfire " + strconv.FormatFloat(g.Backfire, 'g', -1, 64) + " the share stays below " + strconv.FormatFloat(1/(1+g.Backfire), 'g', 4, 64),
	}[p.LimitedBy]
	notice("The target %g cannot be reached against z0 = %d, as %s. The best is %.4g, with %s.", g.Target, g.Z0, why, p.Reached, count(p.Z1, "new zealot"))
}
