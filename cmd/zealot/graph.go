package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine/graphio"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
)

func graphCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graph FILE",
		Short: "Say how a network file is read",
		Example: `  zealot graph examples/village/edges.csv
  zealot graph examples/village/edges.csv --direction follows --weights false
  zealot graph examples/village/edges.csv --input-format edge_list --columns source=2,target=1`,
		Args: cobra.ExactArgs(1),
	}
	format := formatFlag(cmd, "table")
	direction := choiceFlag(cmd, "direction", "", "what a line \"a b\" means, in place of what the file says",
		graphio.Undirected, graphio.Influences, graphio.Follows)
	header := choiceFlag(cmd, "header", "", "whether a table's first row names its columns", "true", "false")
	weights := cmd.Flags().String("weights", "", "the column or attribute with the weights, or false to ignore them")
	nodes := cmd.Flags().String("nodes", "", "a table of node attributes")
	readOverrides := overrideFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		overrides, err := readOverrides()
		if err != nil {
			return err
		}
		options := graphio.Options{Direction: *direction, Nodes: *nodes, Unweighted: *weights == "false", Overrides: overrides}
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
		notice("Read %s (%s).", args[0], strings.TrimSuffix(s.Format+"; "+s.Columns, "; "))
		for _, warning := range s.Warnings {
			notice("warning: %s", warning)
		}
		var total any
		if s.Weighted { // twelve digits, as the rest depends on the order of the rows
			total, _ = strconv.ParseFloat(strconv.FormatFloat(s.TotalWeight, 'g', 12, 64), 64)
		}
		_, sizes := g.Components()
		columns := []string{"direction", "nodes", "edges", "self_loops", "duplicates", "weighted", "largest_component", "total_weight"}
		row := []any{s.Direction, g.Len(), g.EdgeCount(), s.SelfLoops, s.Duplicates, s.Weighted, slices.Max(sizes), total}
		if s.Times != "" {
			times, err := describeTimes(args[0], options)
			if err != nil {
				return err
			}
			columns, row = append(columns, "contacts", "span", "burstiness"), append(row, times...)
		}
		return printRows(*format, columns, func(out *output.Writer) error { return out.Row(row...) })
	}
	return cmd
}

// describeTimes reads a file again as a contact list, and returns its contacts, their span and their burstiness. Those are null
// if it is no such list, unless the user has named its times.
func describeTimes(file string, options graphio.Options) ([]any, error) {
	options.Weights, options.Weight, options.CountRepeats = "", "", false
	list, s, err := graphio.ReadContacts(file, options, graphio.Timing{})
	switch {
	case err != nil && options.Time+options.End != "":
		return nil, err
	case err != nil:
		notice("note: the key `contacts` could not play its times: %v", err)
		return make([]any, 3), nil
	}
	notice("With the key `contacts`, a spec plays its times (%s).", s.Columns)
	return []any{list.Len(), list.Span(), list.Burstiness()}, nil
}

// overrideFlags returns a function that gives the flags' values once they are parsed.
func overrideFlags(cmd *cobra.Command) func() (graphio.Overrides, error) {
	var o graphio.Overrides
	flags := cmd.Flags()
	format := choiceFlag(cmd, "input-format", "", "the file's format, which a spec calls format", graphio.Formats()...)
	separator := choiceFlag(cmd, "separator", "", "what stands between a line's fields", graphio.Separators()...)
	columns := flags.StringToString("columns", nil, "an edge list's columns by name or position from 1, as in source=2,target=3,time=sent")
	flags.StringVar(&o.Sheet, "sheet", "", "the workbook's sheet with the network")
	flags.StringVar(&o.Missing, "missing", "", "the word that stands for no node, or false")
	flags.StringVar(&o.ID, "id", "", "the node table's column with the nodes' names, by name or position from 1")
	flags.StringVar(&o.NodesSheet, "nodes-sheet", "", "the workbook's sheet with the node table")

	flags.StringVar(&o.Matrix, "matrix", "", "which network of a UCINET file with several, by label or position from 1")
	repeats := choiceFlag(cmd, "repeats", "merge", "whether a pair's rows just make one edge, or their number is its weight", "merge", "count")
	return func() (graphio.Overrides, error) {
		o.CountRepeats = *repeats == "count"
		o.Format, o.Separator = *format, *separator
		places := map[string]*string{"source": &o.Source, "target": &o.Target, "weight": &o.Weight, "time": &o.Time, "end": &o.End}
		for role, column := range *columns {
			if places[role] == nil {
				return o, problem.New("--columns has no %q; give source, target, weight, time or end, as in source=2,target=3", problem.Clip(role))
			}
			*places[role] = column
		}
		return o, nil
	}
}
