package main

import (
	"context"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/internal/format"
	"github.com/zealot-sim/zealot/internal/output"
	"github.com/zealot-sim/zealot/internal/problem"
	"github.com/zealot-sim/zealot/internal/table"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/producer"
	"github.com/zealot-sim/zealot/producer/stream"
	"github.com/zealot-sim/zealot/producer/tables"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

type replay struct {
	dataset            *dataset.Dataset
	scenarios          []dataset.Scenario
	run                int
	from, to, at, pace float64
}

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay DIR",
		Short: "Print stored events in order, show every opinion at a time, or publish the events again",
		Example: `  zealot replay results/paper --scenario ba-1 --run 0 --to 1
  zealot replay results/paper --scenario ba-1 --run 0 --at 50 --format csv
  zealot replay results/paper --run 0 --nats nats://127.0.0.1:4222 --pace 10`,
		Args: cobra.ExactArgs(1),
	}
	r, format := replay{run: dataset.AllRuns, to: math.Inf(1), at: -1}, formatFlag(cmd, "jsonl")
	var names []string
	scenarioFlag(cmd, &names)
	numberFlag(cmd, &r.run, "run", 0, math.MaxInt32, "only this run")
	numberFlag(cmd, &r.from, "from", 0, math.Inf(1), "only events at or after this time")
	numberFlag(cmd, &r.to, "to", 0, math.Inf(1), "only events at or before this time")
	numberFlag(cmd, &r.at, "at", 0, math.Inf(1), "print every node's opinion at this time")
	paceFlag(cmd, &r.pace, "the replay")
	broker := connectionFlags(cmd, "publish the events to this broker")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if given := cmd.Flags().Changed; given("at") && (given("from") || given("to") || given("nats") || given("pace")) {
			return problem.New("--at shows one moment, and --from, --to, --nats and --pace concern events; give one or the other")
		} else if r.from > r.to {
			return problem.New("--from %g is after --to %g; swap them", r.from, r.to)
		}
		r.dataset, err = dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer r.dataset.Close()
		r.scenarios, err = r.dataset.Scenarios(names...)
		if err != nil {
			return err
		}
		for _, s := range r.scenarios {
			if late := max(r.at, r.from); late > s.Until {
				return problem.New("scenario %s ends at %g, before %g; give an earlier time", s.Name, s.Until, late)
			} else if r.run >= s.Runs {
				return problem.New("scenario %s has no run %d; its runs are 0 to %d", s.Name, r.run, s.Runs-1)
			}
		}
		switch {
		case broker.URL != "":
			return r.publish(cmd.Context(), broker)
		case r.at >= 0:
			return printRows(*format, []string{"scenario", "run", "node", "name", "opinion"}, func(out *output.Writer) error { return r.printOpinions(cmd.Context(), out) })
		}
		return printRows(*format, append(eventColumns(), "name", "source_name"), func(out *output.Writer) error { return r.printEvents(cmd.Context(), out) })
	}
	return cmd
}

func (r *replay) eachRun(ctx context.Context, visit func(s dataset.Scenario, names []string, run *dataset.Run) error) error {
	for _, s := range r.scenarios {
		names, err := r.dataset.Names(s)
		if err != nil {
			return err
		}
		for run, err := range r.dataset.Runs(s, r.run) {
			if err == nil && len(run.Opinion) > len(names) {
				err = problem.New("scenario %s has more nodes in its runs than in its graph; check the dataset with `zealot verify`", s.Name)
			}
			if err == nil {
				err = visit(s, names, run)
			}
			if err != nil {
				return err
			} else if ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
	}
	return nil
}

// play gives the run's events in the chosen stretch to visit, each when it is due.
func (r *replay) play(ctx context.Context, run *dataset.Run, visit func(*tables.Batch) error) error {
	if err := run.Play(math.Nextafter(r.from, -1), nil); err != nil {
		return err
	}
	start := time.Now()
	return run.Play(r.to, func(b *tables.Batch) error {
		for b.Len() > 0 && ctx.Err() == nil {
			due := b.Len()
			if r.pace > 0 {
				due = table.EventsOf(b).UpTo(r.from + time.Since(start).Seconds()*r.pace)
			}
			if due > 0 {
				if err := visit(b.Slice(0, due)); err != nil {
					return err
				}
			}
			b = b.Slice(due, b.Len())
			if b.Len() > 0 {
				wire.Sleep(ctx, 20*time.Millisecond)
			}
		}
		return context.Cause(ctx)
	})
}

func (r *replay) printOpinions(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *dataset.Run) error {
		err := run.Play(r.at, nil)
		for node, opinion := range run.Opinion {
			if err == nil && opinion != engine.None {
				err = out.Row(s.Name, run.Number, node, names[node], int(opinion))
			}
		}
		return err
	})
}

func (r *replay) printEvents(ctx context.Context, out *output.Writer) error {
	return r.eachRun(ctx, func(s dataset.Scenario, names []string, run *dataset.Run) error {
		return r.play(ctx, run, func(b *tables.Batch) (err error) {
			for row := 0; row < b.Len() && err == nil; row++ {
				e := stream.Frame{Origin: stream.Origin{Scenario: s.Name}, Batch: b}.Event(row)
				var source any
				if e.Source != engine.None {
					source = names[e.Source]
				}
				err = out.Row(append(eventRow(e), names[e.Node], source)...)
			}
			if err == nil && r.pace > 0 {
				err = out.Flush()
			}
			return err
		})
	})
}

func (r *replay) publish(ctx context.Context, broker *connection) error {
	e, err := r.dataset.Experiment()
	if err != nil {
		return err
	}
	nc, err := broker.connect()
	if err != nil {
		return err
	}
	defer nc.Close()
	out, err := producer.StartReplay(ctx, nc, e)
	if err != nil {
		return err
	}
	events := 0
	err = out.Close(r.eachRun(ctx, func(_ dataset.Scenario, _ []string, run *dataset.Run) error {
		if run.Task >= len(e.Tasks) {
			return problem.New("the dataset has files that its spec does not ask for; check it with `zealot verify`")
		}
		if err := out.Publish(run.Task, initialRows(r.dataset, run)); err != nil {
			return err
		}
		if err := r.play(ctx, run, func(b *tables.Batch) error { events += b.Len(); return out.Publish(run.Task, b) }); err != nil {
			return err
		}
		return out.Publish(run.Task, run.Summary)
	}))
	if err == nil {
		notice("Published %s under zealot.%s.live.", count(events, "event"), e.Name)
	}
	return err
}

// initialRows returns the rows of the table initial for a run that has not been played.
func initialRows(d *dataset.Dataset, run *dataset.Run) *tables.Batch {
	var initial table.InitialRows
	for node, opinion := range run.Opinion {
		if opinion != engine.None {
			initial.Run = append(initial.Run, int32(run.Number))
			initial.Node = append(initial.Node, int32(node))
			initial.Opinion = append(initial.Opinion, int32(opinion))
			initial.Stubbornness = append(initial.Stubbornness, run.Stubbornness[node])
		}
	}
	b := table.New(format.Of(d.Format).Table(table.Initial))
	initial.Store(b)
	return b
}
