package main

import (
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/wire"
	"github.com/zealot-sim/zealot/producer"
)

func submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "submit SPEC",
		Short:   "Queue an experiment on a broker, or resume it",
		Example: "  zealot submit paper --nats nats://127.0.0.1:4222 --wait",
		Args:    cobra.ExactArgs(1),
	}
	var options producer.Options
	carriageFlags(cmd, &options)
	flags, settings := connectionFlags(cmd, natsUsage), setFlag(cmd)
	wait := cmd.Flags().Bool("wait", false, "show progress, and end when the experiment ends")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e, err := config.Load(args[0], *settings...)
		if err != nil {
			return err
		}
		introduce(e)
		nc, err := flags.connect()
		// The broker may be starting at the same moment.
		for tries := 0; errors.Is(err, nats.ErrNoServers) && tries < 50 && wire.Sleep(cmd.Context(), 200*time.Millisecond); tries++ {
			nc, err = flags.connect()
		}
		if err != nil {
			return err
		}
		defer nc.Close()
		tracker, err := producer.Track(nc, e.Name)
		if err != nil {
			return err
		}
		submission, err := producer.Submit(cmd.Context(), nc, e, options)
		if err != nil {
			return err
		}
		if notice("Queued %s as %s. `zealot status %s` shows how it goes.", e.Name, count(len(e.Tasks), "task"), e.Name); !*wait {
			return nil
		}
		return await(cmd.Context(), e, tracker, submission)
	}
	return cmd
}
