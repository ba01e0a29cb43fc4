package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/zealot-sim/zealot/internal/base/disk"
	"github.com/zealot-sim/zealot/internal/transport/wire"
	"github.com/zealot-sim/zealot/sinks"
)

func sinkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "sink",
		Short:   "Write every experiment on a broker to ROOT/NAME",
		Example: "  zealot sink --nats nats://127.0.0.1:4222 -o results",
		Args:    cobra.NoArgs,
	}
	sink, s, flags := new(sinks.Sink), serviceFlags(cmd), connectionFlags(cmd, natsUsage)
	cmd.Flags().StringVarP(&sink.Root, "output", "o", "", "ROOT, the folder that all sinks share")
	_ = cmd.MarkFlagRequired("output")
	numberFlag(cmd, &sink.Workers, "workers", 1, 4096, "parts to write at once (default: two for each core)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		nc, err := s.connect(flags)
		if err != nil {
			return err
		}
		defer nc.Close()
		if err := disk.MakeDir(sink.Root); err != nil {
			return err
		}
		s.publish(sink.Counts,
			counter{"zealot_sink_parts_total", "Parts stored."},
			counter{"zealot_sink_rows_total", "Rows stored, of all tables."},
			counter{"zealot_sink_failures_total", "Requests that failed or were refused."},
		)
		stopMonitor, err := s.monitor(whileConnected(nc, sink.Health))
		if err != nil {
			return err
		}
		defer stopMonitor()
		sink.Log = s.logger()
		stop, err := sink.Start(nc)
		if err != nil {
			return err
		}
		sink.Log.Info("sink started", "root", sink.Root)
		for err == nil && wire.Sleep(cmd.Context(), 100*time.Millisecond) {
			err = wire.Closed(nc)
		}
		stop()
		sink.Log.Info("stopped")
		return err
	}
	return cmd
}
