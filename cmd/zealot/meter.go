package main

import (
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/zealot-sim/zealot/internal/base/output"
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
		showing.Go(func() { m.report(done, time.Second/2, time.Second/2, (*reading).send) })
	case isTerminal(os.Stderr):
		showing.Go(func() { m.drawBar(done) })
	default:
		showing.Go(func() { m.report(done, 5*time.Second, 10*time.Minute, (*reading).print) })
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

// report gives show the latest reading after each pause. The pause doubles from the first to the longest.
func (m *meter) report(done <-chan struct{}, first, longest time.Duration, show func(*reading)) {
	for pause := first; ; pause = min(2*pause, longest) {
		select {
		case <-done:
			return
		case line := <-m.said:
			notice("%s", line)
		case <-time.After(pause):
			show(m.latest.Load())
		}
	}
}

func (r *reading) print() { notice("%s", r.line) }

func (r *reading) send() {
	message{Kind: "progress", Text: output.Printable(r.line), Share: min(r.share, 1)}.send()
}
