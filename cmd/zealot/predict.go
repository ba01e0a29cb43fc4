package main

import (
	"cmp"
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/output"
)

func predictCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "predict SPEC",
		Short: "Compute the exact equilibrium, without simulating",
		Example: `  zealot predict paper
  zealot predict examples/village/study.yaml --nodes`,
		Args: cobra.ExactArgs(1),
	}
	format, overrides := formatFlag(cmd, "table"), setFlag(cmd)
	byNode := cmd.Flags().Bool("nodes", false, "print each node's chance of holding opinion 1")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e, err := config.Load(args[0], *overrides...)
		if err != nil {
			return err
		}
		introduceInputs(e)
		columns := []string{"scenario", "mean_n1", "method"}
		if *byNode {
			columns = []string{"scenario", "node", "name", "mean"}
		}
		var notes remarks
		defer notes.print("note")
		return printRows(*format, columns, func(out *output.Writer) error {
			for _, s := range e.Scenarios {
				p, err := s.Predict()
				switch {
				case err != nil:
					return err
				case p.Note != "":
					notes.add(s.Name, "%s", p.Note)
				case *byNode && p.Means == nil:
					notes.add(s.Name, "only the mean of N1 is known exactly, as some zealots are chosen and others drawn; simulate it for node_means")
				}
				if *byNode {
					err = printNodeMeans(out, s, p.Means)
				} else {
					err = out.Row(s.Name, p.MeanN1, p.Method)
				}
				if err != nil || cmd.Context().Err() != nil {
					return cmp.Or(err, context.Cause(cmd.Context()))
				}
			}
			return nil
		})
	}
	return cmd
}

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
