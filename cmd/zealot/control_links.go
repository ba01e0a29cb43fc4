package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/queries/report"
)

// controlLinks lowers the variance among the nodes' means with new edges.
func (f *controlFlags) controlLinks(ctx context.Context, spec string) error {
	if flag := f.firstGiven("target", "budget", "max", "place", "backfire", "within"); flag != "" {
		return problem.New("--links converts nobody, and plans for the equilibrium; drop %s", flag)
	}
	counts, err := parseCounts("links", *f.links)
	if err != nil {
		return err
	}
	if f.given("output") {
		if err := report.CheckFigurePath(*f.picture); err != nil {
			return err
		}
	}
	s, err := chooseScenario(spec, *f.overrides, *f.scenario)
	if err != nil {
		return err
	}
	if s.About.Contacts != nil {
		return problem.New("%s plays contacts, and a new link has no times; remove `contacts` to plan for the fixed network", spec)
	}
	q, err := f.inquire(s, spec, 0)
	if err != nil {
		return err
	}

	linking := theory.Linking{Setting: q.search.Setting, Among: append([]int32{}, q.search.Among...)}
	plan, err := withMeter(linking, "choosing the optimal links", func(l theory.Linking) (theory.LinkPlan, error) {
		return l.Optimal(ctx, int(slices.Max(counts)))
	})
	if err != nil {
		return err
	}
	if f.nodes {
		err = q.printLinks(plan)
	} else {
		err = q.compareLinks(ctx, linking, plan, counts)
	}
	if err != nil {
		return err
	}

	concludeLinks(plan)
	if !f.given("output") {
		return nil
	}
	defer explainWait("drawing the network")()
	label := fmt.Sprint("Chance of opinion ", q.opinion)
	if s.About.Continuous != nil {
		label = "Mean opinion"
	}
	return report.WriteLinks(*f.picture, linking.Setting, plan, label)
}

// withMeter shows the progress of one of a linking's methods.
func withMeter[T any](linking theory.Linking, doing string, work func(theory.Linking) (T, error)) (T, error) {
	meter := startMeter(doing)
	defer meter.stop()
	linking.Progress = func(done float64) { meter.set(done, fmt.Sprintf("%s: %.0f%%", doing, 100*done)) }
	return work(linking)
}

func (q *inquiry) printLinks(plan theory.LinkPlan) error {
	g := q.search.Setting.Graph
	return printRows(q.format, []string{"source", "target", "variance"}, func(out *output.Writer) error {
		for _, link := range plan.Links {
			_ = out.Row(g.Name(int(link.Source)), g.Name(int(link.Target)), link.Variance) // Close reports a failure
		}
		return nil
	})
}

// compareLinks prints what each strategy leaves with each number of links.
func (q *inquiry) compareLinks(ctx context.Context, linking theory.Linking, optimal theory.LinkPlan, counts []float64) error {
	opposed, err := withMeter(linking, "linking the most opposed", func(l theory.Linking) (theory.LinkPlan, error) {
		return l.MostOpposed(ctx, len(optimal.Links))
	})
	if err != nil {
		return err
	}

	var rows [][]any
	for _, links := range counts {
		links := int(links)
		random, err := withMeter(linking, "drawing "+count(links, "link")+" at random", func(l theory.Linking) ([]any, error) {
			variance, stderr, err := l.Random(ctx, links)
			return []any{links, "random", variance, stderr}, err
		})
		if err != nil {
			return err
		}
		rows = append(rows, []any{links, "optimal", optimal.Variance(links), 0.0}, []any{links, "most_opposed", opposed.Variance(links), 0.0}, random)
	}
	return printRows(q.format, []string{"links", "strategy", "variance", "stderr"}, func(out *output.Writer) error {
		for _, row := range rows {
			_ = out.Row(row...) // Close reports a failure
		}
		return nil
	})
}

func concludeLinks(plan theory.LinkPlan) {
	const nothing = 1e-14
	if plan.Approximate {
		notice("note: at this size or under this model, not every pair can be compared exactly, so the links come from a shortlist; " +
			"the variances are exact")
	}

	best := 0
	for links := range len(plan.Links) + 1 {
		if plan.Variance(links) < plan.Variance(best)-nothing {
			best = links
		}
	}
	before, after := plan.Variance(0), plan.Variance(best)
	switch {
	case before < nothing:
		notice("All nodes have the same mean already, so there is no echo chamber to open.")
	case best == 0:
		notice("The variance among the nodes' mean opinions stays at %.4g.", before)
	default:
		notice("With %s and no conversion, the variance among the nodes' mean opinions falls by %.3g%%, from %.4g to %.4g.",
			count(best, "new link"), 100*(1-after/before), before, after)
	}
}
