package main

import (
	"cmp"
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/theory"
	"github.com/zealot-sim/zealot/internal/base/output"
)

func predictCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict SPEC",
		Short: "Compute the exact equilibrium, its spread or the way to it, without simulating",
		Example: `  zealot predict paper
  zealot predict examples/village/study.yaml --nodes
  zealot predict examples/village/study.yaml --at 0.5,1,2
  zealot predict examples/village/study.yaml --by-zealot
  zealot predict starter --set rule=majority --at 0.5,1,2 --method pair`,
		Args: cobra.ExactArgs(1),
	}
	format, overrides := typedFormatFlag(cmd), setFlag(cmd)
	f := newPredictFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		p, err := f.predictor()
		if err != nil {
			return err
		}
		e, err := loadSpec(args[0], *overrides)
		if err != nil {
			return err
		}
		introduceInputs(e)
		columns, printScenario, err := p.tableFor(e.Scenarios[0])
		if err != nil {
			return err
		}

		defer p.notes.print("note")
		return printRows(*format, columns, func(out *output.Writer) error {
			meter := startMeter("solving")
			defer meter.stop()
			for i, s := range e.Scenarios {
				meter.set(float64(i)/float64(len(e.Scenarios)), "solving "+s.Name)
				if err := cmp.Or(printScenario(cmd.Context(), out, s), context.Cause(cmd.Context())); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return cmd
}

// predictor prints one scenario's rows, and collects why some are null.
type predictor struct {
	table   string // the flag that has chosen it; "" for the equilibrium
	times   []float64
	method  *theory.Method // nil unless it is given
	opinion *int           // likewise
	notes   remarks
}

// scenarioPrinter prints one scenario's rows.
type scenarioPrinter func(context.Context, *output.Writer, *config.Scenario) error

// tableFor returns the columns for a spec with such scenarios, and what prints their rows.
func (p *predictor) tableFor(s *config.Scenario) ([]string, scenarioPrinter, error) {
	if s.About.Continuous != nil {
		return p.continuousTable()
	}
	switch {
	case p.table == "nodes":
		return []string{"scenario", "node", "name", "mean"}, p.printNodes, nil
	case p.table == "by-zealot":
		return []string{"scenario", "node", "name", "opinion", "followers"}, p.printZealots, nil
	case p.table == "edges":
		return []string{"scenario", "source", "target", "discord"}, p.printEdges, nil
	case p.table == "spread":
		return []string{"scenario", "mean_n1", "method", "sd_n1", "active_links", "consensus_time"}, p.printEquilibrium, nil
	case p.method != nil:
		return []string{"scenario", "t", "mean_n1", "active_links", "method"}, p.printCurves, nil
	case p.table == "at":
		return []string{"scenario", "t", "mean_n1"}, p.printCourse, nil
	}
	return []string{"scenario", "mean_n1", "method"}, p.printEquilibrium, nil
}

func (p *predictor) note(s *config.Scenario, note string) {
	if note != "" {
		p.notes.add(s.Name, "%s", note)
	}
}

func (p *predictor) printEquilibrium(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	equilibrium, err := s.Predict()
	if err != nil {
		return err
	}
	p.note(s, equilibrium.Note)
	if p.table != "spread" {
		return out.Row(s.Name, equilibrium.MeanN1, equilibrium.Method)
	}

	spread, err := s.Spread(ctx)
	if err != nil {
		return err
	}
	if spread.Note != "" && equilibrium.Note == "" {
		p.note(s, "the spread is not known, as "+spread.Note+"; simulate it with `zealot run`")
	}
	return out.Row(s.Name, equilibrium.MeanN1, equilibrium.Method, spread.SDN1, spread.ActiveLinks, spread.ConsensusTime)
}

func (p *predictor) printCourse(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	course, err := s.MeansAt(ctx, p.times)
	if strings.HasPrefix(course.Note, "the rule is") {
		course.Note += ", or try --method pair"
	}
	p.note(s, course.Note)
	for i := 0; err == nil && i < len(p.times); i++ {
		err = out.Row(s.Name, p.times[i], course.MeanN1[i])
	}
	return err
}

func (p *predictor) printCurves(ctx context.Context, out *output.Writer, s *config.Scenario) error {
	curves, err := s.Follow(ctx, *p.method, p.times)
	p.note(s, curves.Note)
	for i := 0; err == nil && i < len(p.times); i++ {
		err = out.Row(s.Name, p.times[i], curves.MeanN1[i], curves.ActiveLinks[i], p.method.Name)
	}
	return err
}

func (p *predictor) printNodes(_ context.Context, out *output.Writer, s *config.Scenario) error {
	equilibrium, err := s.PredictOpinion(*cmp.Or(p.opinion, new(1)))
	if err != nil {
		return err
	}
	p.note(s, equilibrium.Note)
	if equilibrium.Note == "" && equilibrium.Means == nil {
		p.note(s, "only the mean of N1 is known exactly, as some zealots are chosen and others drawn; simulate it for node_means")
	}

	return printNodeMeans(out, s, equilibrium.Means)
}

// printNodeMeans prints nulls if means is nil.
func printNodeMeans(out *output.Writer, s *config.Scenario, means []float64) error {
	g, err := s.Network.Graph()
	for node := 0; err == nil && node < s.N; node++ {
		mean := math.NaN()
		if means != nil {
			mean = means[node]
		}
		err = out.Row(s.Name, node, g.Name(node), mean)
	}
	return err
}
