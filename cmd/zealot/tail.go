package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/app/source"
	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/model/scenario"
	"github.com/zealot-sim/zealot/producer/stream"
)

func eventColumns() []string {
	return []string{"scenario", "run", "seq", "t", "node", "source", "previous", "opinion", "n1"}
}

func eventRow(e stream.Event) []any {
	return append(make([]any, 0, 11), e.Scenario, e.Run, e.Seq, e.T, e.Node, nullable(e.Source), nullable(e.Previous), e.Opinion, e.N1)
}

func rewiringColumns() []string {
	return []string{"scenario", "run", "seq", "t", "node", "dropped", "added"}
}

func rewiringRow(scenario string, r *table.RewiringRows, i int) []any {
	return []any{scenario, int(r.Run[i]), r.Seq[i], r.T[i], int(r.Node[i]), int(r.Dropped[i]), int(r.Added[i])}
}

func tailCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tail SOURCE",
		Short: "Print a running experiment's events, and end when it ends",
		Long: `Print a running experiment's events, and end when it ends.

SOURCE is the experiment's folder, or its name with --nats. It may be started before the experiment.
If events were missed, it says so and exits with status 1.`,
		Example: `  zealot tail out --from-start
  zealot tail paper --nats nats://127.0.0.1:4222 --scenario ba-1 --run 0 --format csv`,
		Args: cobra.ExactArgs(1),
	}
	format, broker, run := formatFlag(cmd, "jsonl"), connectionFlags(cmd, natsUsage), -1
	var scenarios []string
	scenarioFlag(cmd, &scenarios)
	numberFlag(cmd, &run, "run", 0, math.MaxInt32, "only this run")
	fromStart := cmd.Flags().Bool("from-start", false, "also print the events that came before now")
	chosen := choiceFlag(cmd, "table", table.Events, "which changes to print", table.Events, table.Rewirings)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := broker.openSource(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		defer s.Close()
		if s.Dir != "" && scenarios != nil {
			scenarios, err = expandScenarios(cmd.Context(), s, scenarios)
			if err != nil {
				return err
			}
		}
		o := stream.Options{FromStart: *fromStart || s.Waited, Store: s.Store(), Tables: []string{*chosen}}
		if s.Conn == nil && !o.FromStart {
			notice("%s is finished; --from-start prints its events.", args[0])
		}
		reader, err := stream.Subscribe(s.Conn, s.Name, o)
		if err != nil {
			return err
		}
		if s.Dir == "" {
			notice("Waiting for events of %s.", s.Name)
		}
		wanted := func(scenario string) bool {
			return scenarios == nil || slices.Contains(scenarios, scenario) || slices.Contains(scenarios, cmp.Or(reader.Base(scenario), scenario))
		}
		gaps, matched := 0, scenarios == nil
		columns := eventColumns()
		if *chosen == table.Rewirings {
			columns = rewiringColumns()
		}
		err = printRows(*format, columns, func(out *output.Writer) error {
			for f, err := range reader.Frames(cmd.Context()) {
				if gap, ok := errors.AsType[*stream.Gap](err); ok {
					if gap.Scenario == "" || wanted(gap.Scenario) {
						gaps++
						notice("warning: %v", gap)
					}
					continue
				}
				if err == nil && wanted(f.Scenario) {
					matched, err = true, printFrame(out, f, run)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
		if err == nil && gaps > 0 {
			return fmt.Errorf("some events were missed; for all of them, follow the experiment's folder, or submit it with --retain")
		} else if err == nil && !matched {
			notice("warning: no event of that --scenario came; check its name")
		}
		return err
	}
	return cmd
}

func printFrame(out *output.Writer, f stream.Frame, run int) error {
	valuesOf := func(row int) []any { return eventRow(f.Event(row)) }
	if f.Table == table.Rewirings {
		rewirings := table.RewiringsOf(f.Batch)
		valuesOf = func(row int) []any { return rewiringRow(f.Scenario, &rewirings, row) }
	}
	for row, of := range table.RunNumbers(f.Batch) {
		if run < 0 || int(of) == run {
			if err := out.Row(valuesOf(row)...); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func expandScenarios(ctx context.Context, s *source.Source, names []string) (expanded []string, err error) {
	e, err := s.Experiment(ctx)
	if err != nil {
		return nil, err
	}
	chosen, err := scenario.Choose(s.Name, e.Scenarios, names, func(c *config.Scenario) (string, string) { return c.Name, c.About.Base })
	for _, scenario := range chosen {
		expanded = append(expanded, scenario.Name)
	}
	return expanded, err
}
