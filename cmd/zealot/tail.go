package main

import (
	"cmp"
	"context"
	"errors"
	"iter"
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

func moveColumns() []string {
	return []string{"scenario", "run", "seq", "t", "node", "source", "previous", "opinion"}
}

func moveRow(scenario string, m *table.MoveRows, i int) []any {
	var previous any
	if !math.IsNaN(m.Previous[i]) {
		previous = m.Previous[i]
	}
	return []any{scenario, int(m.Run[i]), m.Seq[i], m.T[i], int(m.Node[i]), nullable(int(m.Source[i])), previous, m.Opinion[i]}
}

// columnsOfChanges has the columns of each table that tail prints.
var columnsOfChanges = map[string][]string{table.Events: eventColumns(), table.Moves: moveColumns(), table.Rewirings: rewiringColumns()}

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
	chosen := choiceFlag(cmd, "table", table.Events, "which changes to print; the default prints the moves of continuous opinions too",
		table.Events, table.Moves, table.Rewirings)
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
		if *chosen == table.Events {
			o.Tables = append(o.Tables, table.Moves)
		}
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
		return printChanges(cmd.Context(), reader, tailing{format: *format, table: *chosen, run: run, wanted: wanted, matched: scenarios == nil})
	}
	return cmd
}

// tailing says which changes to print, and how.
type tailing struct {
	format  string
	table   string // whose columns are printed if no row comes
	run     int
	wanted  func(scenario string) bool
	matched bool // a wanted scenario has been seen, or all are wanted
	gaps    int
}

// printChanges takes its columns from the first frame, as only that tells which kind of opinions the experiment has.
func printChanges(ctx context.Context, reader *stream.Reader, t tailing) error {
	frames, stop := iter.Pull2(reader.Frames(ctx))
	defer stop()
	f, more, err := t.next(frames)
	if more {
		t.table = f.Table
	}

	err = printRows(t.format, columnsOfChanges[t.table], func(out *output.Writer) error {
		for ; more; f, more, err = t.next(frames) {
			if err := printFrame(out, f, t.run); err != nil {
				return err
			}
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case t.gaps > 0:
		return errors.New("some events were missed; for all of them, follow the experiment's folder, or submit it with --retain")
	case !t.matched:
		notice("warning: no event of that --scenario came; check its name")
	}
	return nil
}

// next returns the next frame of a wanted scenario, and warns of the gaps before it.
func (t *tailing) next(frames func() (stream.Frame, error, bool)) (_ stream.Frame, found bool, _ error) {
	for {
		f, err, more := frames()
		gap, isGap := errors.AsType[*stream.Gap](err)
		switch {
		case isGap && (gap.Scenario == "" || t.wanted(gap.Scenario)):
			t.gaps++
			notice("warning: %v", gap)
		case isGap:
		case !more || err != nil:
			return f, false, err
		case t.wanted(f.Scenario):
			t.matched = true
			return f, true, nil
		}
	}
}

func printFrame(out *output.Writer, f stream.Frame, run int) error {
	valuesOf := func(row int) []any { return eventRow(f.Event(row)) }
	switch f.Table {
	case table.Moves:
		moves := table.MovesOf(f.Batch)
		valuesOf = func(row int) []any { return moveRow(f.Scenario, &moves, row) }
	case table.Rewirings:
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
