package main

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/runs/playback"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks/dataset"
)

type replay struct {
	dataset            *dataset.Dataset
	scenarios          []dataset.Scenario
	run                int
	from, to, at, pace float64
	rewirings          bool // print those too
}

func replayCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay DIR",
		Short: "Print stored events in order, show the network at a time, animate a run, or publish the events again",
		Example: `  zealot replay results/paper --scenario ba-1 --run 0 --to 1
  zealot replay results/paper --scenario ba-1 --run 0 --at 50 --format csv
  zealot replay results/paper --scenario ba-1 --run 0 --at 50 -o network.gexf
  zealot replay results/paper --scenario ba-1 --run 0 --to 20 -o run.gif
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
	cmd.Flags().BoolVar(&r.rewirings, "rewirings", false, "print the rewirings too, in their order among the events")
	paceFlag(cmd, &r.pace, "the replay")
	file := cmd.Flags().StringP("output", "o", "", "save the network --at a time as .gexf or .graphml, or animate the run as .gif")
	broker := connectionFlags(cmd, "publish the events to this broker")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := r.checkFlags(cmd.Flags().Changed); err != nil {
			return err
		}
		r.dataset, err = dataset.Open(args[0])
		if err != nil {
			return err
		}
		defer r.dataset.Close()
		if err := r.choose(names); err != nil {
			return err
		}

		switch {
		case *file != "":
			return r.save(cmd.Context(), args[0], *file)
		case broker.URL != "":
			return r.publish(cmd.Context(), broker)
		case r.at >= 0:
			columns := []string{"scenario", "run", "node", "name", "opinion"}
			return printRows(*format, columns, func(out *output.Writer) error { return r.printOpinions(cmd.Context(), out) })
		}
		return printRows(*format, r.columns(), func(out *output.Writer) error { return r.printEvents(cmd.Context(), out) })
	}
	return cmd
}

func (r *replay) checkFlags(given func(name string) bool) error {
	switch {
	case given("at") && slices.ContainsFunc([]string{"from", "to", "nats", "pace", "rewirings"}, given):
		return problem.New("--at shows one moment, and --from, --to, --nats, --pace and --rewirings concern changes; give one or the other")
	case given("output") && slices.ContainsFunc([]string{"nats", "pace", "rewirings", "format"}, given):
		return problem.New("-o saves a picture, and --nats, --pace, --rewirings and --format concern events; give one or the other")
	case r.from > r.to:
		return problem.New("--from %g is after --to %g; swap them", r.from, r.to)
	}
	return nil
}

// choose finds the scenarios, and checks that each has the run and the time that are asked for.
func (r *replay) choose(names []string) (err error) {
	r.scenarios, err = r.dataset.Scenarios(names...)
	for _, s := range r.scenarios {
		switch late := max(r.at, r.from); {
		case late > s.Until:
			return problem.New("scenario %s ends at %g, before %g; give an earlier time", s.Name, s.Until, late)
		case r.run >= s.Runs:
			return problem.New("scenario %s has no run %d; its runs are 0 to %d", s.Name, r.run, s.Runs-1)
		}
	}
	return err
}

func (r *replay) eachRun(ctx context.Context, visit func(s dataset.Scenario, names []string, run *playback.Player) error) error {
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
				err = visit(s, names, playback.PlayerOf(run))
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

// play gives the run's changes in the chosen stretch to visit, each when it is due.
func (r *replay) play(ctx context.Context, run *playback.Player, visit func(*playback.Changes) error) error {
	if err := run.PlayTo(ctx, math.Nextafter(r.from, -1), nil); err != nil {
		return err
	}
	if r.pace == 0 {
		return run.PlayTo(ctx, r.to, visit)
	}

	start := time.Now()
	return run.PlayTo(ctx, r.to, func(waiting *playback.Changes) error {
		for {
			due := waiting.TakeUpTo(r.from + time.Since(start).Seconds()*r.pace)
			if err := visit(&due); err != nil {
				return err
			}
			if waiting.Len() == 0 || !wire.Sleep(ctx, 20*time.Millisecond) {
				return context.Cause(ctx)
			}
		}
	})
}
