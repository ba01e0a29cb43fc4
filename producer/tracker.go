package producer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/transport/wire"
)

// Tracker adds up an experiment's progress from the moment it is made, until Wait returns or it is closed.
type Tracker struct {
	nc    *nats.Conn
	name  wire.Name
	end   chan wire.End
	close func() // ends the subscriptions

	mutex         sync.Mutex
	tasks         map[int]wire.Progress
	runs, skipped int
	events        int64
	times         map[int]float64 // by task, of its run to consensus that is under way
	moved         time.Time       // when the latest progress came
	waitingFor    string
}

// Track starts to follow the named experiment. Call it before Submit, so that nothing is missed.
func Track(nc *nats.Conn, name string) (*Tracker, error) {
	t := &Tracker{nc: nc, name: wire.Name(name), tasks: map[int]wire.Progress{}, times: map[int]float64{}, end: make(chan wire.End, 1)}
	if err := t.listen(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Tracker) listen() error {
	messages := make(chan *nats.Msg, 1<<14)
	progress, err := t.nc.ChanSubscribe(t.name.Subject("progress"), messages)
	if err != nil {
		return err
	}
	end, err := t.nc.ChanSubscribe(t.name.Subject("live", "end"), messages)
	if err != nil {
		_ = progress.Unsubscribe()
		return err
	}

	var reading sync.WaitGroup
	reading.Go(func() {
		for m := <-messages; m != nil; m = <-messages {
			if m.Sub == end {
				t.onEnd(m.Data)
			} else {
				t.onProgress(m.Data)
			}
		}
	})
	t.close = func() {
		_ = progress.Unsubscribe() // it fails only if the connection is closed
		_ = end.Unsubscribe()
		messages <- nil // after those that have come, which still count
		reading.Wait()
	}
	return nil
}

func (t *Tracker) onProgress(data []byte) {
	var p wire.Progress
	if json.Unmarshal(data, &p) != nil {
		return
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.moved, t.waitingFor = time.Now(), ""
	known := t.tasks[p.Task] // a second attempt counts only where it passes the first
	p.Runs = max(p.Runs, known.Runs)
	p.Events = max(p.Events, known.Events)
	t.tasks[p.Task] = p
	t.runs += p.Runs - known.Runs
	t.events += p.Events - known.Events
	t.times[p.Task] = p.Time
	if p.Time == 0 {
		delete(t.times, p.Task)
	}
	if p.Skipped {
		t.skipped += p.Runs - known.Runs
	}
}

func (t *Tracker) onEnd(data []byte) {
	var end wire.End
	if json.Unmarshal(data, &end) == nil && len(t.end) == 0 {
		t.end <- end
	}
}

// Close ends the tracker's subscriptions. Wait does that too, so Close is needed only where Wait may not be reached.
func (t *Tracker) Close() {
	if t.close != nil {
		t.close()
		t.close = nil
	}
}

// Counts returns the runs that are complete, how many of those were found in the folder, and the events published.
func (t *Tracker) Counts() (runs, found int, events int64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.runs, t.skipped, t.events
}

// Time returns how far the longest of the runs to consensus that are under way has come, or 0.
func (t *Tracker) Time() (longest float64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, reached := range t.times {
		longest = max(longest, reached)
	}
	return longest
}

// WaitingFor says, during Wait, why the experiment has not moved for some seconds. It returns "" while it moves.
func (t *Tracker) WaitingFor() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.waitingFor
}

func (t *Tracker) lastMoved() time.Time {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.moved
}

// explainStalls finds out why nothing moves, whenever that is so. It returns when ctx ends, or with a cause that no waiting mends.
func (t *Tracker) explainStalls(ctx context.Context, s *Submission) error {
	for wire.Sleep(ctx, wire.Timeout.Stall) {
		moved := t.lastMoved()
		if time.Since(moved) < wire.Timeout.Stall {
			continue
		}
		state := State{WaitingFor: "no connection to the broker; trying again"}
		if s.js.Conn().IsConnected() {
			state = stateOf(ctx, s.js, s.call(), time.Second)
		}
		if state.barred {
			return fmt.Errorf("%s cannot go on, and stays queued: %s", s.record.Name, state.WaitingFor)
		}
		t.mutex.Lock()
		if t.moved.Equal(moved) && state.State != wire.Failed && ctx.Err() == nil {
			t.waitingFor = state.WaitingFor
		}
		t.mutex.Unlock()
	}
	return nil
}

// Wait returns nil once the dataset is finished and the broker is cleared, and an error if it ends in any other way.
// It waits through any outage of the broker, but not for a permission that it, every runner or every sink lacks.
func (t *Tracker) Wait(ctx context.Context, s *Submission) error {
	if t.close == nil { // an earlier Wait was interrupted
		if err := t.listen(); err != nil {
			return err
		}
	}
	defer t.Close()

	ctx, done := wire.Guard(ctx, t.nc)
	ctx, cancel := context.WithCancelCause(ctx)
	var explaining sync.WaitGroup
	defer explaining.Wait()
	defer cancel(nil)
	explaining.Go(func() { cancel(t.explainStalls(ctx, s)) })
	return done(t.awaitEnd(ctx, s))
}

func (t *Tracker) awaitEnd(ctx context.Context, s *Submission) error {
	var end wire.End
	for pause, unsure := time.Second, 0; ; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case end = <-t.end:
			pause = 5 * time.Millisecond
		case <-time.After(pause):
		}
		r, _, err := wire.Lookup(ctx, s.js, s.record.Name.TaskStream())
		switch gone := errors.Is(err, wire.ErrGone) || (err == nil && r.ID != s.record.ID); {
		case end.State == wire.Cancelled:
			return fmt.Errorf("%s was cancelled; submit it again to go on", s.record.Name)
		case r.Mistake && !gone:
			return problem.New("%s failed: %s", s.record.Name, r.Failure)
		case r.Failure != "" && !gone:
			return fmt.Errorf("%s failed: %s", s.record.Name, r.Failure)
		case gone && end.State == wire.Finished:
			return nil
		case gone:
			reply, err := wire.Ask(ctx, s.js.Conn(), s.record, wire.Request{Op: wire.OpDone}, wire.Timeout.Ack)
			if err == nil && reply.Whole {
				return nil
			}
			unsure++
			if unsure > 5 {
				return fmt.Errorf("%s has left the broker, and no sink has its finished dataset; submit it again to go on", s.record.Name)
			}
		}
	}
}
