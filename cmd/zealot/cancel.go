package main

import (
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/producer"
)

func cancelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "cancel NAME",
		Short:   "Stop an experiment and free its place on the broker",
		Example: "  zealot cancel paper --nats nats://127.0.0.1:4222",
		Args:    cobra.ExactArgs(1),
	}
	flags := connectionFlags(cmd, natsUsage)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		nc, err := flags.connect()
		if err != nil {
			return err
		}
		defer nc.Close()
		err = producer.Cancel(cmd.Context(), nc, args[0])
		if err == nil {
			notice("Cancelled %s. Its folder stays, and submitting it again goes on from there.", args[0])
		}
		return err
	}
	return cmd
}
