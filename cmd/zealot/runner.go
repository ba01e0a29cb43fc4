package main

import (
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/engine"
	"github.com/zealot-sim/zealot/producer"
)

func runnerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "runner",
		Short:   "Simulate the tasks of every experiment on a broker",
		Example: "  zealot runner --nats nats://127.0.0.1:4222 --metrics :9101",
		Args:    cobra.NoArgs,
	}
	runner, s, flags := new(producer.Runner), serviceFlags(cmd), connectionFlags(cmd, natsUsage)
	numberFlag(cmd, &runner.Workers, "workers", 1, 4096, "tasks to simulate at once (default: one for each core)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		nc, err := s.connect(flags)
		if err != nil {
			return err
		}
		defer nc.Close()
		s.publish(runner.Counts,
			counter{"zealot_runner_tasks_total", "Tasks finished."},
			counter{"zealot_runner_failures_total", "Tasks given back."},
			counter{"zealot_runner_events_total", "Events published."},
		)
		stop, err := s.monitor(whileConnected(nc, runner.Health))
		if err != nil {
			return err
		}
		defer stop()
		runner.Log = s.logger()
		runner.Log.Info("runner started", "engine", engine.Versions())
		defer runner.Log.Info("stopped")
		return runner.Serve(cmd.Context(), nc)
	}
	return cmd
}
