package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

func predictCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict SPEC",
		Short: "Compute the exact equilibrium, its spread or the way to it, without simulating",
		Example: `  zealot predict paper
  zealot predict examples/village/study.yaml --nodes
  zealot predict examples/village/study.yaml --at 0.5,1,2`,
		Args: cobra.ExactArgs(1),
	}
	format, overrides, flags := typedFormatFlag(cmd), setFlag(cmd), cmd.Flags()
	byNode := flags.Bool("nodes", false, "print each node's chance of holding opinion 1, or its mean continuous opinion")
	spread := flags.Bool("spread", false, "add the standard deviation, the active links and the time to consensus")
	at := flags.String("at", "", "print the mean at these times, as in 0.5,1,2")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		p := predictor{spread: *spread}
		columns, printScenario := []string{"scenario", "mean_n1", "method"}, p.printEquilibrium
		switch onTheWay := flags.Changed("at"); {
		case (*byNode && *spread) || (onTheWay && (*byNode || *spread)):
			return problem.New("--at, --nodes and --spread each print a table of their own; give one at a time")
		case *byNode:
			columns, printScenario = []string{"scenario", "node", "name", "mean"}, p.printNodes
		case *spread:
			columns = append(columns, "sd_n1", "active_links", "consensus_time")
		case onTheWay:
			columns, printScenario = []string{"scenario", "t", "mean_n1"}, p.printCourse
			p.times, err = parseList("at", *at, "a time from 0 to 1e15", func(x float64) bool { return x >= 0 && x <= 1e15 })
			slices.Sort(p.times)
		}
		if err != nil {
			return err
		}
		e, err := loadSpec(args[0], *overrides)
		if err != nil {
			return err
		}
		introduceInputs(e)
		if e.Scenarios[0].About.Continuous != nil {
			if *spread {
				return problem.New("--spread is for discrete opinions; without it, predict gives the variance and the disagreement of continuous ones")
			}
			columns, printScenario = p.forContinuous(*byNode)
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
	spread bool
	times  []float64
	notes  remarks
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
	if !p.spread {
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
	p.note(s, course.Note)
	for i := 0; err == nil && i < len(p.times); i++ {
		err = out.Row(s.Name, p.times[i], course.MeanN1[i])
	}
	return err
}

func (p *predictor) printNodes(_ context.Context, out *output.Writer, s *config.Scenario) error {
	equilibrium, err := s.Predict()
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
