package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
)

// chooseScenario loads the scenario that `zealot control SPEC` asks about.
func chooseScenario(spec string, overrides []string, name string) (*config.Scenario, error) {
	e, err := config.Load(spec, overrides...)
	if err != nil {
		return nil, err
	}
	introduceInputs(e)
	var names []string
	for _, s := range e.Scenarios {
		if s.Name == name || (name == "" && len(e.Scenarios) == 1) {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return nil, problem.New("%s has %s; choose one with --scenario%s",
		spec, count(len(names), "scenario"), problem.Suggest(name, slices.Values(names)))
}

// printSearch runs a search on a scenario, and prints whom to convert.
func printSearch(ctx context.Context, s *config.Scenario, search theory.Search, format string) (err error) {
	search.Setting, err = s.Setting()
	if err != nil {
		return err
	}
	meter := startMeter("choosing the first node")
	search.Progress = func(done float64, steps []theory.Step) {
		meter.set(done, fmt.Sprintf("%s, share %.4f of %g", count(len(steps), "conversion"), steps[len(steps)-1].Reached, search.Target))
	}
	outcome, err := search.Run(ctx)
	meter.stop()
	if err != nil {
		return err
	}

	if outcome.Unreached > 0 {
		notice("note: no zealot reaches %s, so the shares depend on the start, and hold for the spec's `initial`",
			count(outcome.Unreached, "node"))
	}
	if err := printSteps(search, outcome.Steps, format); err != nil {
		return err
	}
	if outcome.Approximate {
		notice("note: at this size, or with weights so far apart, not all nodes can be compared exactly; the choice is approximate, the shares are not")
	}
	conversions := count(len(outcome.Steps), "conversion")
	if outcome.Met {
		notice("The share goes from %.4g to %.4g with %s.", outcome.Start, outcome.Reached, conversions)
	} else {
		notice("The target %g is not reached: the best is %.4g, from %.4g, with %s.", search.Target, outcome.Reached, outcome.Start, conversions)
	}
	if len(outcome.Steps) == 0 {
		return nil
	}
	return printComparison(ctx, search)
}

func printSteps(search theory.Search, steps []theory.Step, format string) error {
	columns := []string{"step", "node", "name", "reached"}
	if search.Backfire > 0 {
		columns = append(columns, "radicalised", "stderr")
	}
	return printRows(format, columns, func(out *output.Writer) error {
		for i, s := range steps {
			node := int(s.Node)
			row := []any{i + 1, node, search.Setting.Graph.Name(node), s.Reached, theory.Radicalised(search.Backfire, i+1), s.Stderr}
			_ = out.Row(row[:len(columns)]...) // Close reports a failure
		}
		return nil
	})
}

// printComparison says how many conversions the two usual strategies take.
func printComparison(ctx context.Context, search theory.Search) error {
	byDegree, err := search.CountByDegree(ctx)
	if err != nil {
		return err
	}
	sentence := "For the target, placing by degree never reaches it"
	if byDegree >= 0 {
		sentence = fmt.Sprint("For the target, placing by degree takes ", byDegree)
	}
	switch atRandom, applies := search.CountAtRandom(); {
	case applies && atRandom >= 0:
		sentence += fmt.Sprintf(", and the paper's formula for placing at random takes %d, if the other zealots are random too", atRandom)
	case applies:
		sentence += ", and placing at random never does"
	}
	notice("%s.", sentence)
	return nil
}
