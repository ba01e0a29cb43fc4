package main

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/transport/wire"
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
	flags, overrides := connectionFlags(cmd, natsUsage), setFlag(cmd)
	wait := cmd.Flags().Bool("wait", false, "show progress, and end when the experiment ends")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		e, err := loadSpec(args[0], *overrides)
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
		defer tracker.Close()
		submission, err := producer.Submit(cmd.Context(), nc, e, options)
		if err != nil {
			return err
		}
		notice("Queued %s as %s. `zealot status %s` shows how it goes.", e.Name, count(len(e.Tasks), "task"), e.Name)
		if !*wait {
			return nil
		}
		return await(cmd.Context(), e, tracker, submission)
	}
	return cmd
}

func await(ctx context.Context, e *config.Experiment, tracker *producer.Tracker, submission *producer.Submission) error {
	meter := &runMeter{experiment: e}
	defer meter.stop()
	ended := make(chan error, 1)
	go func() { ended <- tracker.Wait(ctx, submission) }()
	for {
		meter.time = tracker.Time()
		meter.update(tracker.Counts())
		meter.explain(tracker.WaitingFor())
		select {
		case <-time.After(100 * time.Millisecond):
		case err := <-ended:
			if err == nil {
				_, found, _ := tracker.Counts()
				meter.finish(found)
			}
			return err
		}
	}
}
