package main

import (
	"context"
	"math"
	"runtime"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/disk"
	"github.com/zealot-sim/zealot/internal/estimate"
	"github.com/zealot-sim/zealot/internal/output"
)

func warnIfTooLarge(bytes float64, dir string) {
	if free, err := disk.Free(dir); err == nil && bytes > 0.9*float64(free) {
		notice("warning: the dataset will take about %s, and the disk of %s has %s free; lower runs or until, or choose another disk with -o",
			humanize.SIWithDigits(bytes, 1, "B"), dir, humanize.Bytes(uint64(free)))
	}
}

// warnOfFullDisk spends a pilot only where the disk could not hold an event for every ring.
func warnOfFullDisk(ctx context.Context, e *config.Experiment, dir string) {
	if free, err := disk.Free(dir); err != nil || estimate.MostBytes(e) <= float64(free) {
		return
	}
	if cost, err := estimate.Of(ctx, e, 300*time.Millisecond); err == nil {
		warnIfTooLarge(cost.Bytes, dir)
	}
}

func printEstimate(ctx context.Context, e *config.Experiment, dir string, workers int, format string) error {
	cost, err := estimate.Of(ctx, e, time.Second)
	if err != nil {
		return err
	}
	simulations := len(e.Tasks) - len(e.Networks) - 1
	seconds := cost.Seconds / float64(min(workers, runtime.GOMAXPROCS(0), simulations))
	notice("From a short pilot: about %s events and %s, in %s. Nothing was written.", humanize.Comma(int64(min(cost.Events, 1<<62))),
		humanize.SIWithDigits(cost.Bytes, 1, "B"), time.Duration(min(math.Ceil(seconds), 1e9))*time.Second)
	warnIfTooLarge(cost.Bytes, dir)
	return printRows(format, []string{"scenarios", "runs", "tasks", "events", "bytes", "seconds"}, func(out *output.Writer) error {
		return out.Row(len(e.Scenarios), e.Runs(), len(e.Tasks), math.Round(cost.Events), math.Round(cost.Bytes), math.Ceil(seconds*10)/10)
	})
}
