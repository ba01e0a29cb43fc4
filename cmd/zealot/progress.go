package main

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/internal/output"
)

// meter shows progress: as a bar on a terminal, and otherwise as a line now and then.
type meter struct {
	latest atomic.Pointer[reading]
	said   chan string
	stop   func()
}

// reading is the share of the work that is done, and its description.
type reading struct {
	share float64
	line  string
}

func startMeter(line string) *meter {
	m := &meter{said: make(chan string)}
	m.set(0, line)
	done := make(chan struct{})
	var showing sync.WaitGroup
	switch {
	case messagesAreJSON():
		showing.Go(func() { m.sendMessages(done) })
	case isTerminal(os.Stderr):
		showing.Go(func() { m.drawBar(done) })
	default:
		showing.Go(func() { m.printLines(done) })
	}
	m.stop = sync.OnceFunc(func() {
		close(done)
		showing.Wait()
	})
	return m
}

func (m *meter) set(share float64, line string) { m.latest.Store(&reading{share, line}) }

// say prints a line that stays. Call it only before stop.
func (m *meter) say(line string) { m.said <- line }

func (m *meter) drawBar(done <-chan struct{}) {
	const resolution, pause = 1000, 100 * time.Millisecond
	bars := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithWidth(24), mpb.WithRefreshRate(pause))
	line := decor.Any(func(decor.Statistics) string { return " " + m.latest.Load().line })
	bar := bars.AddBar(resolution+1, mpb.AppendDecorators(line))
	defer bars.Wait()
	defer bar.Abort(true)
	for {
		select {
		case <-done:
			return
		case line := <-m.said:
			_, _ = fmt.Fprintln(bars, output.Printable(line))
		case <-time.After(pause):
			bar.SetCurrent(int64(min(m.latest.Load().share, 1) * resolution))
		}
	}
}

func (m *meter) printLines(done <-chan struct{}) {
	for pause := 5 * time.Second; ; pause = min(2*pause, 10*time.Minute) {
		select {
		case <-done:
			return
		case line := <-m.said:
			notice("%s", line)
		case <-time.After(pause):
			notice("%s", m.latest.Load().line)
		}
	}
}

func (m *meter) sendMessages(done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case line := <-m.said:
			notice("%s", line)
		case <-time.After(500 * time.Millisecond):
			latest := m.latest.Load()
			message{Kind: "progress", Text: output.Printable(latest.line), Share: min(latest.share, 1)}.send()
		}
	}
}

// explainWait says why work that shows no progress takes long, if it does. Call the result when the work is done.
func explainWait(reason string) (done func()) {
	timer := time.AfterFunc(5*time.Second, func() { notice("This takes a while: %s.", reason) })
	return func() { timer.Stop() }
}

const whileLoading = "making the spec's graphs, and finding the zealots for its placements and targets"

func loadSpec(spec string, overrides []string) (*config.Experiment, error) {
	defer explainWait(whileLoading)()
	return config.Load(spec, overrides...)
}

// runMeter shows an experiment's progress, from the first update on.
type runMeter struct {
	experiment *config.Experiment
	meter      *meter
	start      time.Time
	waitingFor string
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
	line := fmt.Sprintf("%s of %s, %s", humanize.Comma(int64(runs)), count(total, "run"), count(events, "event"))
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
