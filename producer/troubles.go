package producer

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// What a runner can have trouble with. Each has one trouble at a time for each experiment.
const (
	aboutQueue   = "queue"
	aboutVersion = "version"
	aboutStart   = "start"
	aboutScratch = "scratch"
	aboutLoading = "loading"
	aboutWorkers = "workers"
	aboutFrames  = "frames"
	aboutSinks   = "sinks"
)

var (
	errNoSink    = errors.New("no sink")
	errSlowSinks = errors.New("no sink has answered for 5 s; they are slow or frozen, or may not reply: see their logs")
	errLoading   = errors.New("a runner is making the spec's graphs, and finding the zealots for its placements and targets")
)

// note sets the experiment's trouble with one thing, or ends it if cause is nil.
func (j *job) note(about string, severity wire.Severity, cause error) {
	j.monitor.Note(j.record.Name, about, wire.TroubleOf(severity, cause))
}

// noteIfLong notes what cause returns, from when a wait is worth telling until done is called.
func (j *job) noteIfLong(about string, cause func() error) (done func()) {
	var mutex sync.Mutex
	over := false
	var timer *time.Timer
	tell := func() {
		mutex.Lock()
		defer mutex.Unlock()
		if !over {
			j.note(about, wire.Waiting, cause())
			timer.Reset(wire.Timeout.Stall)
		}
	}
	mutex.Lock()
	defer mutex.Unlock()
	timer = time.AfterFunc(wire.Timeout.Stall, tell)
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		over = true
		timer.Stop()
		j.note(about, wire.Waiting, nil)
	}
}

// ofSinks words the failure of a request to the sinks.
func ofSinks(err error) error {
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return errNoSink
	case errors.Is(err, context.DeadlineExceeded):
		return errSlowSinks
	}
	return err
}
