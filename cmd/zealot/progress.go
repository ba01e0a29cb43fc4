package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/producer"
)

// showProgress draws a bar on a terminal, and otherwise prints a line now and then, until stop is called. state
// returns the share that is done and a description, and is called from another goroutine.
func showProgress(state func() (float64, string)) (stop func()) {
	const resolution = 1000
	done, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		pause, show := 5*time.Second, func() { _, line := state(); notice("%s", line) }
		if isTerminal(os.Stderr) {
			bars := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(24), mpb.WithRefreshRate(100*time.Millisecond))
			bar := bars.AddBar(resolution+1, mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { _, line := state(); return " " + line })))
			defer bars.Wait()
			defer bar.Abort(true)
			pause, show = 100*time.Millisecond, func() { share, _ := state(); bar.SetCurrent(int64(min(share, 1) * resolution)) }
		}
		for {
			select {
			case <-done:
				return
			case <-time.After(pause):
				if show(); pause > time.Second {
					pause = min(2*pause, 10*time.Minute)
				}
			}
		}
	}()
	return func() { close(done); <-ended }
}

func await(ctx context.Context, e *config.Experiment, tracker *producer.Tracker, submission *producer.Submission) error {
	start, total := time.Now(), e.Runs()
	notice("Running %s: %s, %s.", e.Name, count(len(e.Scenarios), "scenario"), count(total, "run"))
	stop := showProgress(func() (float64, string) {
		runs, found, events := tracker.Counts()
		line := fmt.Sprintf("%s of %s, %s", humanize.Comma(int64(runs)), count(total, "run"), count(events, "event"))
		if runs > found {
			left := time.Since(start).Seconds() * float64(total-runs) / float64(runs-found)
			line += fmt.Sprintf(", %s left", time.Duration(min(left+0.99, 1e9))*time.Second)
		}
		return float64(runs) / float64(total), line
	})
	err := tracker.Wait(ctx, submission)
	if stop(); err != nil {
		return err
	}
	kept := ""
	if _, found, _ := tracker.Counts(); found > 0 {
		kept = fmt.Sprintf(" The folder had %s already.", count(found, "run"))
	}
	notice("Finished in %.1f s.%s", time.Since(start).Seconds(), kept)
	return nil
}
