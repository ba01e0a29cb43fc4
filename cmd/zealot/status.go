package main

import (
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/output"
	"github.com/zealot-sim/zealot/producer"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "status [NAME]",
		Short:   "Show the experiments on a broker: their progress, and what they wait for",
		Example: "  zealot status --nats nats://127.0.0.1:4222",
		Args:    cobra.MaximumNArgs(1),
	}
	flags, format := connectionFlags(cmd, natsUsage), formatFlag(cmd, "table")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		nc, err := flags.connect()
		if err != nil {
			return err
		}
		defer nc.Close()
		states, err := producer.Status(cmd.Context(), nc, append(args, "")[0], time.Second)
		if err != nil {
			return err
		}
		columns := []string{"name", "state", "tasks_done", "tasks", "events_per_second", "runners", "sinks", "waiting_for"}
		return printRows(*format, columns, func(out *output.Writer) error {
			for _, s := range states {
				row := []any{s.Name, s.State, s.Done, s.Tasks, math.Round(s.EventsPerSecond), s.Runners, s.Sinks, s.WaitingFor}
				if s.Tasks == 0 { // its queue is out of reach, so no figure is known
					clear(row[2:7])
				}
				_ = out.Row(row...) // Close reports a failure
			}
			return nil
		})
	}
	return cmd
}
