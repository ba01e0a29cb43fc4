package main

import (
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/runs/family"
)

// runMeter shows an experiment's progress, from the first update on.
type runMeter struct {
	experiment *config.Experiment
	meter      *meter
	start      time.Time
	waitingFor string
	time       float64 // of the longest run to consensus that is under way
}

func (r *runMeter) started() bool { return r.meter != nil }

// update takes the runs that are complete, those of them that the folder had already, and the events so far.
func (r *runMeter) update(runs, found int, events int64) {
	e, total := r.experiment, r.experiment.Runs()
	if !r.started() {
		notice("Running %s: %s, %s.", e.Name, count(len(e.Scenarios), "scenario"), count(total, "run"))
		r.meter = startMeter("")
		r.start = time.Now()
	}
	line := fmt.Sprintf("%s of %s, %s", humanize.Comma(int64(runs)), count(total, "run"), count(events, family.Of(e.Scenarios[0].About).Change))
	if r.time > 0 {
		line += ", one at t = " + humanize.Comma(int64(r.time))
	}
	if r.waitingFor != "" {
		line += ", waiting"
	} else if runs > found {
		left := time.Since(r.start).Seconds() * float64(total-runs) / float64(runs-found)
		line += fmt.Sprintf(", %s left", time.Duration(min(left+0.99, 1e9))*time.Second)
	}
	r.meter.set(float64(runs)/float64(total), line)
}

// explain says what the experiment waits for, whenever that is new.
func (r *runMeter) explain(waitingFor string) {
	if waitingFor != "" && waitingFor != r.waitingFor {
		r.meter.say(fmt.Sprintf("%s is waiting: %s.", r.experiment.Name, waitingFor))
	}
	r.waitingFor = waitingFor
}

func (r *runMeter) stop() {
	if r.started() {
		r.meter.stop()
	}
}

func (r *runMeter) finish(found int) {
	r.stop()
	kept := ""
	if found > 0 {
		kept = fmt.Sprintf(" The folder had %s already.", count(found, "run"))
	}
	notice("Finished in %.1f s.%s", time.Since(r.start).Seconds(), kept)
}
