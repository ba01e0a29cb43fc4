package producer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/zealot-sim/zealot/internal/wire"
)

// Tracker adds up an experiment's progress from the moment it is made.
type Tracker struct {
	mutex         sync.Mutex
	tasks         map[int]wire.Progress
	runs, skipped int
	events        int64
	end           chan wire.End
}

// Track starts to follow the named experiment. Call it before Submit, so that nothing is missed.
func Track(nc *nats.Conn, name string) (*Tracker, error) {
	t := &Tracker{tasks: map[int]wire.Progress{}, end: make(chan wire.End, 1)}
	_, err := nc.Subscribe(wire.Name(name).Subject("progress"), func(m *nats.Msg) {
		var p wire.Progress
		if json.Unmarshal(m.Data, &p) != nil {
			return
		}
		t.mutex.Lock()
		defer t.mutex.Unlock()
		known := t.tasks[p.Task] // a second attempt counts only where it passes the first
		p.Runs, p.Events = max(p.Runs, known.Runs), max(p.Events, known.Events)
		t.tasks[p.Task], t.runs, t.events = p, t.runs+p.Runs-known.Runs, t.events+p.Events-known.Events
		if p.Skipped {
			t.skipped += p.Runs - known.Runs
		}
	})
	if err != nil {
		return nil, err
	}
	_, err = nc.Subscribe(wire.Name(name).Subject("live", "end"), func(m *nats.Msg) {
		if end := (wire.End{}); json.Unmarshal(m.Data, &end) == nil && len(t.end) == 0 {
			t.end <- end
		}
	})
	return t, err
}

// Counts returns the runs that are complete, how many of those were found in the folder, and the events published.
func (t *Tracker) Counts() (runs, found int, events int64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.runs, t.skipped, t.events
}

// Wait returns nil once the dataset is finished and the broker is cleared, and an error if it ends in any other way.
// It waits through any outage of the broker.
func (t *Tracker) Wait(ctx context.Context, s *Submission) error {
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
		case r.Failure != "" && !gone:
			return fmt.Errorf("%s failed: %s", s.record.Name, r.Failure)
		case gone && end.State == wire.Finished:
			return nil
		case gone:
			reply, err := wire.Ask(ctx, s.js.Conn(), s.record, wire.Request{Op: wire.OpDone}, wire.AckWait)
			if err == nil && reply.Whole {
				return nil
			} else if unsure++; unsure > 5 {
				return fmt.Errorf("%s has left the broker, and no sink has its finished dataset; submit it again to go on", s.record.Name)
			}
		}
	}
}
