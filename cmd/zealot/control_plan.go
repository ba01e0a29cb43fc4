package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/zealot-sim/zealot/engine/graph"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/app/strategy"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/model/scenario"
)

// printPlan prints whom to convert for the target, and what other strategies would take.
func (q *inquiry) printPlan(ctx context.Context, place string) error {
	search, meter := strategy.Applied(q.search, place), startMeter("choosing the first node")
	search.Progress = func(done float64, steps []theory.Step) {
		reached := q.printed(steps[len(steps)-1].Reached)
		meter.set(done, fmt.Sprintf("%s, at %.4f for %.4g", count(len(steps), "conversion"), reached, q.printed(search.Target)))
	}
	outcome, err := search.Run(ctx)
	meter.stop()
	if err != nil {
		return err
	}

	nodes, err := q.printOutcome(outcome)
	if err != nil {
		return err
	}
	if len(nodes) > 0 {
		if err := q.printComparison(ctx); err != nil {
			return err
		}
	}
	return q.conclude(ctx, outcome, nodes)
}

// printOutcome prints the steps and who their nodes are, and returns those.
func (q *inquiry) printOutcome(outcome theory.Outcome) (nodes []int32, _ error) {
	for _, step := range outcome.Steps {
		nodes = append(nodes, step.Node)
	}
	keys := attributeKeys(q.search.Setting.Graph, nodes)
	if err := q.printSteps(outcome.Steps, keys); err != nil {
		return nil, err
	}
	if outcome.Approximate {
		notice(approximateNote)
	}
	describeChosen(q.search.Setting.Graph, nodes, keys)
	return nodes, nil
}

// attributeKeys returns those that any of the nodes has, with a label first.
func attributeKeys(g *graph.Graph, nodes []int32) (keys []string) {
	for _, v := range nodes {
		for _, a := range g.Attributes(int(v)) {
			switch {
			case slices.Contains(keys, a.Key):
			case strings.EqualFold(a.Key, "label"):
				keys = slices.Insert(keys, 0, a.Key)
			default:
				keys = append(keys, a.Key)
			}
		}
	}
	return keys
}

func (q *inquiry) printSteps(steps []theory.Step, keys []string) error {
	g, columns := q.search.Setting.Graph, []string{"step", "node", "name", "reached"}
	if q.search.Backfire > 0 {
		columns = append(columns, "radicalised", "stderr")
	}
	fixed := len(columns)
	for _, key := range keys {
		for slices.Contains(columns, key) {
			key = "node_" + key
		}
		columns = append(columns, key)
	}

	return printRows(q.format, columns, func(out *output.Writer) error {
		for i, s := range steps {
			node := int(s.Node)
			row := []any{i + 1, node, g.Name(node), q.printed(s.Reached), theory.Radicalised(q.search.Backfire, i+1), s.Stderr * q.unit()}[:fixed]
			for _, key := range keys {
				var cell any
				if value, ok := g.Attribute(node, key); ok {
					cell = value
				}
				row = append(row, cell)
			}
			_ = out.Row(row...) // Close reports a failure
		}
		return nil
	})
}

// describeChosen counts the nodes by each attribute that divides the network into a few groups.
func describeChosen(g *graph.Graph, nodes []int32, keys []string) {
	const mostGroups = 8
	for _, key := range keys {
		chosen := map[string]int{}
		for v := 0; v < g.Len() && len(chosen) <= mostGroups; v++ {
			if value, ok := g.Attribute(v, key); ok {
				chosen[value] = 0
			}
		}
		if len(chosen) < 2 || len(chosen) > min(mostGroups, g.Len()/2) {
			continue
		}
		for _, v := range nodes {
			if value, ok := g.Attribute(int(v), key); ok {
				chosen[value]++
			}
		}
		var groups []string
		for _, value := range slices.Sorted(maps.Keys(chosen)) {
			groups = append(groups, fmt.Sprintf("%d with %s=%s", chosen[value], key, value))
		}
		notice("The plan takes %s.", strings.Join(groups, ", "))
	}
}

// printComparison says how many conversions the two usual strategies take on this network, without a budget.
func (q *inquiry) printComparison(ctx context.Context) error {
	meter := startMeter("comparing with placing by degree and at random")
	byDegree, err1 := q.needs(ctx, scenario.HighestDegree)
	atRandom, err2 := q.needs(ctx, strategy.Random)
	meter.stop()
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	notice("For the target, placing by degree %s, and placing at random %s.", byDegree, atRandom)
	return nil
}

func (q *inquiry) needs(ctx context.Context, place string) (string, error) {
	reach, met, err := strategy.Needed(ctx, q.search, place)
	switch {
	case err != nil || !met:
		return "never reaches it", err
	case reach.Stderr > 0:
		return fmt.Sprintf("takes about %d, which reach %s", reach.Conversions, withError(q.printed(reach.Share), reach.Stderr*q.unit(), 4)), nil
	}
	return fmt.Sprint("takes ", reach.Conversions), nil
}

func (q *inquiry) conclude(ctx context.Context, outcome theory.Outcome, nodes []int32) error {
	limit := "that meets the target, and nothing limits it"
	if !outcome.Met {
		limit = fmt.Sprintf("the target %.6g is not reached, as %s", q.printed(q.search.Target), map[string]string{
			"backfire": "more would backfire",
			"budget":   "the budget is spent",
			"group":    "no candidate is left who would add to it",
		}[q.search.Limit(len(nodes))])
	}
	if len(nodes) == 0 {
		notice("Convert nobody: %s stays at %.4g; %s.", q.measure, q.start, limit)
		return nil
	}

	effect, err := q.effect(ctx, nodes, outcome.Reached, outcome.Steps[len(nodes)-1].Stderr)
	if err == nil {
		notice("Convert the %s above to opinion %g: %s; %s.", count(len(nodes), "node"), q.opinion, effect, limit)
	}
	return err
}
