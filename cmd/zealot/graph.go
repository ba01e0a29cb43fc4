package main

import (
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/output"
)

func graphCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graph FILE",
		Short: "Say how a network file is read",
		Example: `  zealot graph examples/village/edges.csv
  zealot graph examples/village/edges.csv --direction follows --weights false`,
		Args: cobra.ExactArgs(1),
	}
	format := formatFlag(cmd, "table")
	direction := choiceFlag(cmd, "direction", "", "what a line \"a b\" means, in place of what the file says", graphio.Undirected, graphio.Influences, graphio.Follows)
	header := choiceFlag(cmd, "header", "", "whether an edge list's first row names its columns", "true", "false")
	weights := cmd.Flags().String("weights", "", "the column or attribute with the weights, or false to ignore them")
	nodes := cmd.Flags().String("nodes", "", "a table of node attributes")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		options := graphio.Options{Direction: *direction, Nodes: *nodes, Unweighted: *weights == "false"}
		if *weights != "false" && *weights != "true" {
			options.Weights = *weights
		}
		if *header != "" {
			options.Header = new(*header == "true")
		}
		g, s, err := graphio.ReadFile(args[0], options)
		if err != nil {
			return err
		}
		for _, warning := range s.Warnings {
			notice("warning: %s", warning)
		}
		var total any
		if s.Weighted { // twelve digits, as the rest depends on the order of the rows
			total, _ = strconv.ParseFloat(strconv.FormatFloat(s.TotalWeight, 'g', 12, 64), 64)
		}
		_, sizes := g.Components()
		columns := []string{"direction", "nodes", "edges", "self_loops", "duplicates", "weighted", "largest_component", "total_weight"}
		return printRows(*format, columns, func(out *output.Writer) error {
			return out.Row(s.Direction, g.Len(), g.EdgeCount(), s.SelfLoops, s.Duplicates, s.Weighted, slices.Max(sizes), total)
		})
	}
	return cmd
}
